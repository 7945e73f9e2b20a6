#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numbers>

#include "harness/engineering/closed_forms.hpp"
#include "harness/engineering/model.hpp"
#include "harness/engineering/modes.hpp"

namespace lsdae::test {
namespace {

/// A family may fail to draw a usable problem, and is then asked again.
using Drawn = std::optional<Trial>;
using DrawInput = Input (*)(Random&, const Decimal& height, const Decimal& end);

Model some_network(Random& random, double least_orders, double most_orders) {
  const Decimal end = random.power_of_ten(-6, 1);
  return draw_network(random, end, random.between(least_orders, most_orders));
}

Model some_mechanism(Random& random, double periods, double damping) {
  return draw_mechanism(random, random.power_of_ten(-2, 2), periods, damping);
}

Drawn driven(const Model& model, DrawInput draw_input, Random& random, const Demands& demands = {}) {
  const Input input = draw_input(random, random.power_of_ten(-1, 2.5), model.end);
  return make_trial(model, input, random, demands);
}

Drawn network(Random& random) { return driven(some_network(random, 1.5, 4), draw_smooth, random); }

Drawn mechanism(Random& random) {
  return driven(some_mechanism(random, random.power_of_ten(0, 1.5), 1), draw_smooth, random);
}

template <DrawInput draw_input>
Drawn switched(Random& random) {
  const Model model = random.one_in(2) ? some_network(random, 1.5, 6)
                                       : some_mechanism(random, random.power_of_ten(0, 1.5), 1);
  return driven(model, draw_input, random);
}

Drawn stiff(Random& random) {
  return driven(some_network(random, 8, 12), draw_smooth, random, {.stiffness = 1e13});
}

Drawn sharp_switch(Random& random) {
  const Model model = some_network(random, 7, 12);
  Drawn trial = driven(model, random.one_in(2) ? draw_step : draw_pulse, random, {.stiffness = 1e13});
  if (trial) {
    trial->sensible_in_double = false;
  }
  return trial;
}

Drawn many_periods(Random& random) {
  const double periods = random.between(100, 600);
  if (random.one_in(2)) {
    return driven(some_mechanism(random, periods, random.one_in(2) ? 0 : 1e-3), draw_smooth, random);
  }
  const Model model = some_network(random, 2, 4);
  return make_trial(model, sine_input(random.power_of_ten(0, 2.5), periods / model.end.rounded), random);
}

Drawn near_resonance(Random& random) {
  if (random.one_in(2)) {
    return draw_resonant_string(random);
  }
  const double damping = random.one_in(2) ? 0 : 1e-4;
  const Model model = some_mechanism(random, random.between(20, 200), damping);
  const std::optional<Spectrum> spectrum = spectrum_of(model);
  if (!spectrum) {
    return {};
  }
  const double own = std::abs(spectrum->modes.front().rate.im.rounded()) / (2 * std::numbers::pi);
  const Decimal hertz(fmt::format("{:.10g}", own * (1 + random.power_of_ten(-8, -2))));
  return make_trial(model, sine_input(random.power_of_ten(-1, 2), hertz), random);
}

/// An unstable mode that starts far below the tolerance, and ends near or above the rest.
Drawn faint_growth(Random& random) {
  const int kind = random.below(3);
  // A start just off the equilibrium loses as many digits as it is faint. A weak coupling loses none.
  const double faintness = random.power_of_ten(kind == 0 ? -6 : -20, -3);
  const Decimal end = random.power_of_ten(-3, 2);
  const double rate = (random.between(-3, 10) - std::log(faintness)) / end.rounded;
  Model model{.title = "A faint growing mode", .end = end};
  const int x = model.add("x");
  if (kind == 0) {
    model.equations[x] = {{1, {x}}, {-rate, {x, 1}, true}};
    model.initial_values.emplace(x, Decimal(fmt::format("{:.8f}", 1 + faintness)));
    return make_trial(model, constant_input(1), random);
  }
  model.equations[x] = {{1, {x}}, {end.rounded * random.power_of_ten(-3, -1), {x, 1}}};
  const int y = model.add("y");
  if (kind == 1) {
    model.equations[y] = {{1, {y, 1}}, {-rate, {y}}, {-faintness * rate, {x}}};
  } else {
    const double square = rate * rate * random.power_of_ten(0.3, 2.5);
    model.equations[y] = {{1, {y, 2}}, {-2 * rate, {y, 1}}, {square, {y}}, {-faintness * square, {x}}};
  }
  const int total = model.add("total");
  model.equations[total] = {{1, {x}}, {1, {y}}, {-1, {total}}};
  return driven(model, draw_smooth, random);
}

struct Family {
  const char* name;
  std::function<Drawn(Random&)> draw;
};

const std::array<Family, 14> families{{{"network", network},
                                       {"mechanism", mechanism},
                                       {"step", switched<draw_step>},
                                       {"ramp", switched<draw_ramp>},
                                       {"pulse", switched<draw_pulse>},
                                       {"square_wave", switched<draw_square_wave>},
                                       {"stiff", stiff},
                                       {"many_periods", many_periods},
                                       {"faint_growth", faint_growth},
                                       {"regrowth", draw_regrowth},
                                       {"boundary_layer", draw_boundary_layer},
                                       {"turning_point", draw_turning_point},
                                       {"near_resonance", near_resonance},
                                       {"sharp_switch", sharp_switch}}};

}  // namespace

Trial engineering_trial(std::uint64_t seed) {
  const Family& family = families[seed % families.size()];
  Random random(seed);
  Drawn trial;
  while (!trial) {
    trial = family.draw(random);
  }
  trial->family = family.name;
  if (!random.one_in(3)) {
    trial->callbacks.reset();
  }
  return *trial;
}

}  // namespace lsdae::test
