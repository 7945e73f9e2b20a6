#include <fmt/core.h>

#include <numbers>

#include "harness/engineering/model.hpp"

namespace lsdae::test {
namespace {

/// The equation at `row` is the body's balance of forces.
struct Body {
  Quantity position;
  Quantity velocity;
  int row;
};

Body add_body(Model& model, int number, const Decimal& kilograms, bool first_order) {
  const int x = model.add(fmt::format("x{}", number));
  if (!first_order) {
    model.equations[x] = {{kilograms, {x, 2}}};
    return {{x}, {x, 1}, x};
  }
  const int v = model.add(fmt::format("v{}", number));
  model.equations[x] = {{1, {x, 1}}, {-1, {v}}};
  model.equations[v] = {{kilograms, {v, 1}}};
  return {{x}, {v}, v};
}

/// An unknown force, which acts on `first`, and -ratio times on `second`. Returns its equation.
int add_force(Model& model, const std::string& name, const Body& first, const Body& second, double ratio) {
  const int force = model.add(name);
  model.equations[first.row].push_back({1, {force}});
  model.equations[second.row].push_back({-ratio, {force}});
  return force;
}

}  // namespace

Model draw_mechanism(Random& random, const Decimal& end, double periods, double damping) {
  Model model{.title = "A mechanism", .end = end};
  const bool first_order = random.one_in(2);
  const double kilograms = random.power_of_ten(-3, 3.5);
  const double frequency = 2 * std::numbers::pi * periods / end.rounded;
  const auto spring = [&] { return kilograms * frequency * frequency * random.power_of_ten(-1.5, 0); };
  const auto damper = [&] { return 2 * kilograms * frequency * damping * random.power_of_ten(-2, 0); };

  std::vector<Body> bodies;
  for (int number = 1, count = 1 + random.below(3); number <= count; ++number) {
    const Body body = add_body(model, number, kilograms * random.power_of_ten(-0.5, 0.5), first_order);
    if (bodies.empty() || random.one_in(2)) {
      model.equations[body.row].push_back({spring(), body.position});
      if (damping > 0) {
        model.equations[body.row].push_back({damper(), body.velocity});
      }
    }
    if (random.one_in(5)) {
      model.initial_values.emplace(body.position.unknown, random.power_of_ten(-4, -2));
    }
    if (!bodies.empty()) {
      const Body& last = bodies.back();
      const bool geared = random.one_in(3);
      const double ratio = geared ? random.power_of_ten(-1, 1) : 1;
      const int link =
          add_force(model, fmt::format("{}{}", geared ? "gear" : "link", number), last, body, ratio);
      if (geared) {
        model.equations[link] = {{1, last.position}, {-ratio, body.position}};
      } else {
        model.equations[link] = {{spring(), {last.position.unknown, 0, body.position.unknown}}, {-1, {link}}};
        if (damping > 0 && random.one_in(2)) {
          const double newton_seconds_per_metre = damper();
          model.equations[link].push_back({newton_seconds_per_metre, last.velocity});
          model.equations[link].push_back({-newton_seconds_per_metre, body.velocity});
        }
      }
    }
    bodies.push_back(body);
  }

  const int drive = model.driven = model.add("drive");
  model.equations[bodies.front().row].push_back({-1, {drive}});
  // The input is a motion in millimetres, or a force in newtons.
  model.equations[drive] = {random.one_in(3) ? Term{1000, bodies.front().position} : Term{1, {drive}}};
  return model;
}

}  // namespace lsdae::test
