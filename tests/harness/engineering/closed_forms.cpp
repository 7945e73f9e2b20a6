#include "harness/engineering/closed_forms.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numbers>

#include "harness/engineering/draft.hpp"

namespace lsdae::test {
namespace {

using List = std::vector<Precise>;
/// Two solutions of the homogeneous equations and one of the full ones, each with all its unknowns.
using Solutions = std::function<std::array<List, 3>(const Precise& t)>;

/// Gives the first unknown a value at each end.
Trial between_ends(Draft draft, Random& random, const Solutions& solutions,
                   const std::vector<double>& layers = {}) {
  const Decimal left = random.one_in(3) ? 0 : random.between(-100, 400);
  const Decimal right = random.between(1, 400);
  draft.conditions = {fmt::format("{}({}) = {}", draft.unknowns[0], draft.start.text, left.text),
                      fmt::format("{}({}) = {}", draft.unknowns[0], draft.end.text, right.text)};
  const std::array<List, 3> a = solutions(draft.start.value);
  const std::array<List, 3> b = solutions(draft.end.value);
  const Precise determinant = a[0][0] * b[1][0] - a[1][0] * b[0][0];
  const Precise first = ((left.value - a[2][0]) * b[1][0] - (right.value - b[2][0]) * a[1][0]) / determinant;
  const Precise second = ((right.value - b[2][0]) * a[0][0] - (left.value - a[2][0]) * b[0][0]) / determinant;
  const auto values = [=](const Precise& t) {
    std::array<List, 3> x = solutions(t);
    for (std::size_t u = 0; u < x[2].size(); ++u) {
      x[2][u] = x[2][u] + first * x[0][u] + second * x[1][u];
    }
    return x[2];
  };
  return {.text = draft.text(), .reference = {draft.start.rounded, draft.end.rounded, values, {}, layers}};
}

/// The even and the odd start of y'' = z y, by their series. |z| <= 25 cancels at most 75 digits between
/// them.
std::array<List, 3> airy_solutions(const Precise& z) {
  const Precise cube = z * z * z;
  std::array<List, 3> sums{List{1}, List{z}, List{0}};
  for (int start = 0; start < 2; ++start) {
    Precise term = sums[start][0];
    for (int n = start + 3; decades({term}) > -50; n += 3) {
      term = term * cube / (n * (n - 1));
      sums[start][0] = sums[start][0] + term;
    }
  }
  return sums;
}

}  // namespace

Trial draw_regrowth(Random& random) {
  const Decimal end = random.power_of_ten(-3, 3);
  const Decimal initial = random.power_of_ten(-3, 3);
  const double depth = random.power_of_ten(1, 2.5);
  // The rate of growth, as a formula and in double, and its integral.
  std::string rate;
  std::function<double(double)> rate_in_double;
  std::function<Precise(const Precise&)> exponent;
  if (random.one_in(2)) {
    const Decimal turn = end.rounded * random.between(0.49, 0.51);
    const Decimal k = 2 * depth / (turn.rounded * turn.rounded);
    rate = fmt::format("{}*(t - {})", k.text, turn.text);
    rate_in_double = [=](double t) { return k.rounded * (t - turn.rounded); };
    exponent = [=](const Precise& t) { return k.value * t * (t / 2 - turn.value); };
  } else {
    const Decimal w = random.between(6.3, 20) / end.rounded;
    const Decimal k = depth * w.rounded / 2;
    rate = fmt::format("-{}*sin({}*t)", k.text, w.text);
    rate_in_double = [=](double t) { return -k.rounded * std::sin(w.rounded * t); };
    exponent = [=](const Precise& t) { return k.value / w.value * (cos(w.value * t) - 1); };
  }

  Draft draft{"Decay, then growth.",     0, end, {"x"}, {fmt::format("x' = {}*x", rate)},
              {"x(0) = " + initial.text}};
  Trial trial{.reference = {.end = end.rounded}};
  if (random.one_in(2)) {
    trial.reference.values = [=](const Precise& t) { return List{initial.value * exp(exponent(t))}; };
    trial.callbacks = {.end = end.rounded,
                       .unknowns = 1,
                       .differentiated = 1,
                       .derivative_matrix = {{1}},
                       .value_matrix = [=](double t, Values b) { b(0, 0) = -rate_in_double(t); },
                       .conditions = {{{1}, {}, initial.rounded}}};
  } else {
    const Decimal spin = random.between(5, 100) / end.rounded;
    draft.unknowns = {"x", "y", "sum"};
    draft.equations = {fmt::format("x' = {}*x - {}*y", rate, spin.text),
                       fmt::format("y' = {}*y + {}*x", rate, spin.text), "sum = x + y"};
    draft.conditions.emplace_back("y(0) = 0");
    trial.reference.values = [=](const Precise& t) {
      const Complex z = initial.value * exp(Complex{exponent(t), spin.value * t});
      return List{z.re, z.im, z.re + z.im};
    };
  }
  trial.text = draft.text();
  return trial;
}

Trial draw_boundary_layer(Random& random) {
  const Decimal length = random.power_of_ten(-3, 2);
  const Decimal diffusion = random.power_of_ten(-9, 2);
  const int kind = random.below(3);
  // Doubles are dense near zero, so a layer there may be thinner than one at the far end.
  const double width = length.rounded * random.power_of_ten(kind == 0 ? -10 : -6, -1);
  const Decimal flow = kind == 2 ? 0 : (kind == 0 ? -1 : 1) * diffusion.rounded / width;
  const Decimal loss = kind == 2 ? diffusion.rounded / (width * width)
                                 : std::abs(flow.rounded) / length.rounded * random.power_of_ten(-1, 1);
  const Decimal ambient = random.between(0, 300);
  const bool with_flux = random.one_in(2);

  const std::string transport = fmt::format("{}*T' + {}*(T - {})", flow.text, loss.text, ambient.text);
  Draft draft{"Boundary layers.", 0, length, {"T"}, {fmt::format("{} = {}*T''", transport, diffusion.text)}};
  if (with_flux) {
    draft.unknowns.emplace_back("flux");
    draft.equations = {transport + " = -flux'", fmt::format("flux = -{}*T'", diffusion.text)};
  }
  const Precise root = sqrt(flow.value * flow.value + 4 * diffusion.value * loss.value);
  const Precise falling = (flow.value - root) / (2 * diffusion.value);
  const Precise rising = (flow.value + root) / (2 * diffusion.value);
  return between_ends(draft, random, [=](const Precise& t) {
    const auto with_rate = [&](const Precise& rate, const Precise& value) {
      return with_flux ? List{value, -diffusion.value * rate * value} : List{value};
    };
    return std::array{with_rate(falling, exp(falling * t)),
                      with_rate(rising, exp(rising * (t - length.value))), with_rate(0, ambient.value)};
  });
}

Trial draw_turning_point(Random& random) {
  const Decimal length = random.power_of_ten(-2, 2);
  const Decimal turn = length.rounded * random.between(0.2, 0.8);
  const int kind = random.below(3);
  Draft draft{"A turning point.", 0, length, {"y"}};
  if (kind == 0) {
    const Decimal scale = length.rounded / random.between(5, 30);
    draft.equations = {fmt::format("{}^3*y'' = (t - {})*y", scale.text, turn.text)};
    return between_ends(draft, random,
                        [=](const Precise& t) { return airy_solutions((t - turn.value) / scale.value); });
  }
  const Decimal eps = length.rounded * length.rounded * random.power_of_ten(-10, -2);
  const Precise width = sqrt(2 * eps.value);
  const Precise root_of_pi = sqrt(pi());
  draft.equations = {fmt::format("{}*y'' + (t - {})*y' = {}", eps.text, turn.text, kind == 1 ? "0" : "y")};
  const Solutions solutions = [=](const Precise& t) {
    const Precise z = (t - turn.value) / width;
    return kind == 1 ? std::array{List{1}, List{erf(z)}, List{0}}
                     : std::array{List{z}, List{z * erf(z) + exp(-z * z) / root_of_pi}, List{0}};
  };
  return between_ends(draft, random, solutions, {turn.rounded});
}

Trial draw_resonant_string(Random& random) {
  const Decimal length = random.power_of_ten(-1, 2);
  const int half_waves = 1 + random.below(30);
  const double side = random.sign();
  const double detuning = side * random.power_of_ten(-5.5, -1);
  const Decimal k(fmt::format("{:.9g}", (half_waves + detuning) * std::numbers::pi / length.rounded));
  const Decimal load = k.rounded * k.rounded / length.rounded * random.power_of_ten(0, 2);
  const Draft draft{
      "A string near resonance.", 0, length, {"y"}, {fmt::format("y'' + {}^2*y = {}*t", k.text, load.text)}};
  return between_ends(draft, random, [=](const Precise& t) {
    const Complex wave = exp(Complex{0, k.value * t});
    return std::array{List{wave.re}, List{wave.im}, List{load.value * t / (k.value * k.value)}};
  });
}

}  // namespace lsdae::test
