#include <fmt/core.h>

#include "harness/engineering/model.hpp"

namespace lsdae::test {
namespace {

constexpr int ground = -1;

/// Adds elements between two nodes. The equation of a node is the sum of the currents that leave it.
class Ladder {
 public:
  Ladder(Model& model, Random& random, double orders)
      : model_(model), random_(random), orders_(orders), ohms_(random.power_of_ten(0, 4)) {}

  void resistor(int from, int to) { branch({resistance(), {from, 0, to}, true}, from, to); }

  void capacitor(int from, int to) {
    const Decimal farads = time_constant() / ohms_;
    if (to != ground && random_.one_in(3)) {
      // Each voltage under a prime of its own leaves A singular only by cancellation.
      branch({farads, {from, 1}}, from, to);
      branch({-farads.rounded, {to, 1}}, from, to);
    } else {
      branch({farads, {from, 1, to}}, from, to);
    }
    if (to == ground && random_.one_in(6)) {
      model_.initial_values.emplace(from, random_.between(-5, 5));
    }
  }

  void coil(int from, int to) {
    const int current = model_.add(fmt::format("iL{}", ++coils_));
    model_.equations[current] = {{time_constant() * ohms_, {current, 1}}, {-1, {from, 0, to}}};
    if (!random_.one_in(4)) {
      model_.equations[current].push_back({ohms_ * random_.power_of_ten(-2, 0), {current}});
    }
    branch({1, {current}}, from, to);
  }

  void draw_element(int from, int to) {
    const int kind = random_.below(5);
    if (kind == 0 || kind == 1) {
      resistor(from, to);
    }
    if (kind == 1 || kind == 2 || (kind == 3 && to == ground)) {
      capacitor(from, to);
    } else if (kind >= 3) {
      coil(from, to);
    }
  }

 private:
  double resistance() { return ohms_ * random_.power_of_ten(-1, 1); }

  /// The first is among the shortest, and the second among the longest.
  double time_constant() {
    const int count = time_constants_++;
    return model_.end.rounded *
           random_.power_of_ten(count == 1 ? -1.5 : -orders_, count == 0 ? 1.5 - orders_ : 0);
  }

  void branch(Term current, int from, int to) {
    model_.equations[from].push_back(current);
    if (to != ground) {
      current.factor = -current.factor.rounded;
      model_.equations[to].push_back(current);
    }
  }

  Model& model_;
  Random& random_;
  double orders_;
  double ohms_;
  int coils_ = 0;
  int time_constants_ = 0;
};

}  // namespace

Model draw_network(Random& random, const Decimal& end, double orders) {
  Model model{.title = "A network", .end = end};
  Ladder ladder(model, random, orders);
  int node = model.add("v0");
  const int source = model.driven = model.add("isource");
  model.equations[node].push_back({-1, {source}});
  // A capacitor across a voltage source, or a coil behind a current source, gives index 2.
  if (random.one_in(3)) {
    model.equations[source].push_back({1000, {source}});
    if (random.one_in(2)) {
      ladder.draw_element(node, ground);
    }
  } else {
    model.equations[source].push_back({1, {node}});
    if (random.one_in(4)) {
      ladder.capacitor(node, ground);
    }
  }
  for (int section = 1, sections = 1 + random.below(4); section <= sections; ++section) {
    const int next = model.add(fmt::format("v{}", section));
    ladder.draw_element(node, next);
    ladder.draw_element(next, ground);
    node = next;
  }
  return model;
}

}  // namespace lsdae::test
