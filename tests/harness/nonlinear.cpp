#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numbers>

#include "harness/engineering/draft.hpp"
#include "harness/random.hpp"
#include "harness/trial.hpp"

namespace lsdae::test {
namespace {

using List = std::vector<Precise>;

/// A function whose slope is at least 0.3 everywhere, so that solving for its argument has one answer.
std::string draw_monotone(Random& random) {
  constexpr std::array forms{"({0}) + 0.7*sin({0})", "({0}) + ({0})^3/3", "sinh({0})",
                             "0.3*({0}) + 2*tanh({0})", "0.5*({0}) + exp({0})"};
  return forms.at(random.below(forms.size()));
}

/// Two nonlinear ODEs at most, and a chain f(w_1) = g_1, w_1' + f(w_2) = g_2, ... whose length is the index.
/// The last of the chain and the ODEs depend on each other. The variables w are mixtures of the unknowns, the
/// equations are mixed with factors that vary, and the right-hand sides are what given sines leave.
class Canonical {
 public:
  Canonical(Random& random, int index)
      : random_(random),
        index_(index),
        odes_(index == 0 ? 1 + random.below(3) : random.below(3)),
        count_(odes_ + index),
        time_(random.power_of_ten(-3, 3)),
        end_(time_.rounded * random.between(1, 6)) {
    const bool has_units = random.one_in(2);
    for (int u = 0; u < count_; ++u) {
      units_.emplace_back(has_units ? random.power_of_ten(-4, 4) : 1);
      waves_.push_back(
          {random.between(-0.7, 0.7), random.between(0.3, 1), random.between(0.5, 3), random.between(0, 6)});
      // The last of the chain stays out of the others, since it is not differentiated.
      const int others = index > 0 && u + 1 < count_ ? count_ - 1 : count_;
      mixtures_.emplace_back((u + 1) % others,
                             others > 1 && !random.one_in(3) ? random.between(-0.5, 0.5) : 0);
    }
    has_guess_ = has_units || random.one_in(2);
  }

  Trial trial() {
    Draft draft{.comment = fmt::format("A nonlinear DAE of index {}.", index_), .end = end_};
    std::string parameters = "\n[parameters]\n";
    std::string guesses = "\n[guess]\n";
    std::vector<std::string> rows;
    const List initial = solution()(0);
    for (int u = 0; u < count_; ++u) {
      const auto& [mean, amplitude, frequency, phase] = waves_[u];
      const Equation equation = draw_equation(u);
      draft.unknowns.push_back(fmt::format("x{}", u));
      rows.push_back(fmt::format("({} - g{})", equation('x'), u));
      parameters +=
          fmt::format("s{0} = \"{1}*({2} + {3}*sin({4}*t/{5} + {6}))\"\ng{0} = \"{7}\"\n", u, units_[u].text,
                      mean.text, amplitude.text, frequency.text, time_.text, phase.text, equation('s'));
      guesses += fmt::format("x{} = {:.2e}\n", u,
                             initial[u].rounded() + units_[u].rounded * random_.between(-0.3, 0.3));
      if (u < odes_) {
        const auto& [other, share] = mixtures_[u];
        const Precise value =
            initial[u] / units_[u].value + share.value * initial[other] / units_[other].value;
        draft.conditions.push_back(fmt::format("{} = {}", variable(u, 'x', "(0)"), value.text()));
      }
    }
    for (int u = 0; u < count_; ++u) {
      const bool mixes = count_ > 1 && random_.one_in(2);
      draft.equations.push_back(
          rows[u] +
          (mixes ? fmt::format(" + 0.6*cos(t/{} + {})*{}", time_.text, u, rows[(u + 1) % count_]) : "") +
          " = 0");
    }
    return {.text = draft.text() + parameters + (has_guess_ ? guesses : ""),
            .reference = {.end = end_.rounded, .values = solution()}};
  }

 private:
  /// The left-hand side, for unknowns that are named by this letter.
  using Equation = std::function<std::string(char letter)>;

  [[nodiscard]] std::string variable(int u, char letter, const char* suffix = "") const {
    const auto term = [&](int v) { return fmt::format("{}{}{}/{}", letter, v, suffix, units_[v].text); };
    const auto& [other, share] = mixtures_[u];
    return share.rounded == 0 ? term(u) : fmt::format("{} + ({})*{}", term(u), share.text, term(other));
  }

  Equation draw_equation(int u) {
    const std::string function = draw_monotone(random_);
    const Decimal rate = random_.power_of_ten(-1, random_.one_in(4) ? 3 : 0);
    const int partner = u < odes_                      ? random_.below(count_)
                        : u + 1 == count_ && odes_ > 0 ? random_.below(odes_)
                                                       : -1;
    return [=, this](char letter) {
      const std::string value = fmt::format(fmt::runtime(function), variable(u, letter));
      const auto slope = [&](int v) { return fmt::format("{}*({})", time_.text, variable(v, letter, "'")); };
      const std::string coupling =
          partner < 0 ? "" : fmt::format(" + 0.5*sin({})", variable(partner, letter));
      if (u < odes_) {
        return fmt::format("{} + {}*({}){}", slope(u), rate.text, value, coupling);
      }
      return (u == odes_
                  ? value
                  : fmt::format("(1.5 + cos({}))*{} + {}", variable(u - 1, letter), slope(u - 1), value)) +
             coupling;
    };
  }

  [[nodiscard]] std::function<List(const Precise&)> solution() const {
    return [waves = waves_, units = units_, time = time_](const Precise& t) {
      List values;
      for (const auto& [mean, amplitude, frequency, phase] : waves) {
        values.push_back(
            units[values.size()].value *
            (mean.value + amplitude.value * sin(frequency.value * t / time.value + phase.value)));
      }
      return values;
    };
  }

  Random& random_;
  int index_;
  int odes_;
  int count_;
  Decimal time_;
  Decimal end_;
  bool has_guess_ = false;
  std::vector<Decimal> units_;
  std::vector<std::array<Decimal, 4>> waves_;
  /// w_u is unknown u plus this share of that other one, each in its unit.
  std::vector<std::pair<int, Decimal>> mixtures_;
};

template <int Index>
Trial canonical(Random& random) {
  return Canonical(random, Index).trial();
}

/// The complete elliptic integral K, from the complementary modulus, by the arithmetic-geometric mean.
Precise quarter_period(Precise geometric) {
  Precise arithmetic = 1;
  for (int step = 0; step < 12; ++step) {
    const Precise product = arithmetic * geometric;
    arithmetic = (arithmetic + geometric) / 2;
    geometric = sqrt(product);
  }
  return pi() / (2 * arithmetic);
}

/// Index 3, pushed from the bottom. With the modulus k, sin(angle / 2) = k sn(w t), and the speed is in
/// proportion to cn.
Trial pendulum(Random& random) {
  const Decimal length = random.power_of_ten(-2, 1.5);
  const Decimal mass = random.power_of_ten(-2, 3);
  const Decimal g = 9.81;
  const Decimal speed = 2 * std::sqrt(g.rounded * length.rounded) * random.between(0.05, 0.95);
  const Precise w = sqrt(g.value / length.value);
  const Decimal end = 2 * std::numbers::pi / w.rounded() * random.power_of_ten(0, 1.3);
  const Precise k = speed.value / (2 * w * length.value);
  const Precise quarter = quarter_period(sqrt(1 - k * k));
  const Precise root_of_nome = exp(-pi() * quarter_period(k) / (2 * quarter));
  const Draft draft{"A pendulum.",
                    0,
                    end,
                    {"x", "y", "pull"},
                    {fmt::format("{}*x'' = -pull*x", mass.text),
                     fmt::format("{0}*y'' = -{0}*{1} - pull*y", mass.text, g.text),
                     fmt::format("x^2 + y^2 = {}^2", length.text)},
                    {"x(0) = 0", "y(0) = -" + length.text, "x'(0) = " + speed.text, "y'(0) = 0"}};
  const auto values = [=](const Precise& t) {
    // The Fourier series of sn: Abramowitz and Stegun, 16.23.1.
    Complex wave = exp(Complex{0, pi() * w * t / (2 * quarter)});
    const Complex twice = wave * wave;
    Precise sum;
    for (Precise power = root_of_nome; power.rounded() > 1e-32; power = power * root_of_nome * root_of_nome) {
      sum = sum + power / (1 - power * power) * wave.im;
      wave = wave * twice;
    }
    const Precise half_sine = 2 * pi() / quarter * sum;
    const Precise cosine = 1 - 2 * half_sine * half_sine;
    return List{2 * length.value * half_sine * sqrt(1 - half_sine * half_sine), -length.value * cosine,
                mass.value * w * w * (4 * k * k - 2 + 3 * cosine)};
  };
  return {.text = draft.text(), .reference = {.end = end.rounded, .values = values}};
}

/// Kepler's problem from the nearest point, with the distance as an algebraic unknown.
Trial orbit(Random& random) {
  const Decimal mu = random.power_of_ten(0, 20);
  const Decimal nearest = random.power_of_ten(0, 11);
  const Decimal speed = std::sqrt(mu.rounded / nearest.rounded * random.between(1.05, 1.85));
  const Precise e = nearest.value * speed.value * speed.value / mu.value - 1;
  const Precise a = nearest.value / (1 - e);
  const Precise motion = sqrt(mu.value / (a * a * a));
  const Decimal end = 2 * std::numbers::pi / motion.rounded() * random.power_of_ten(0, 1);
  const Draft draft{"An orbit.",
                    0,
                    end,
                    {"x", "y", "r"},
                    {fmt::format("x'' = -{}*x/r^3", mu.text), fmt::format("y'' = -{}*y/r^3", mu.text),
                     "r = sqrt(x^2 + y^2)"},
                    {"x(0) = " + nearest.text, "y(0) = 0", "x'(0) = 0", "y'(0) = " + speed.text}};
  const auto values = [=](const Precise& t) {
    const Precise mean = motion * t;
    // A contraction in double, and then two of Newton's steps.
    double rough = 0;
    for (int step = 0; step < 400; ++step) {
      rough = mean.rounded() + e.rounded() * std::sin(rough);
    }
    Precise anomaly = rough;
    Complex wave = exp(Complex{0, anomaly});
    for (int step = 0; step < 2; ++step) {
      anomaly = anomaly - (anomaly - e * wave.im - mean) / (1 - e * wave.re);
      wave = exp(Complex{0, anomaly});
    }
    return List{a * (wave.re - e), a * sqrt(1 - e * e) * wave.im, a * (1 - e * wave.re)};
  };
  return {.text = draft.text(), .reference = {.end = end.rounded, .values = values}};
}

/// A + A -> B over up to twelve decades of time, or A + B -> 2 B from a faint trace of B, each with its
/// conservation law.
Trial reaction(Random& random) {
  const Decimal k = random.power_of_ten(-3, 9);
  const Decimal total = random.power_of_ten(-6, 1);
  const double time = 1 / (k.rounded * total.rounded);
  if (random.one_in(2)) {
    const Draft draft{"A reaction of second order.",
                      0,
                      time * random.power_of_ten(1, 12),
                      {"a", "b"},
                      {fmt::format("a' = -{}*a^2", k.text), "a + 2*b = " + total.text},
                      {"a(0) = " + total.text}};
    return {.text = draft.text(), .reference = {.end = draft.end.rounded, .values = [=](const Precise& t) {
                                                  const Precise a =
                                                      total.value / (1 + k.value * total.value * t);
                                                  return List{a, (total.value - a) / 2};
                                                }}};
  }
  const Decimal trace = total.rounded * random.power_of_ten(-25, -2);
  const double ignition = time * std::log(total.rounded / trace.rounded);
  const Draft draft{"An autocatalytic reaction.",
                    0,
                    ignition * random.power_of_ten(0.05, 2),
                    {"a", "b"},
                    {fmt::format("b' = {}*a*b", k.text), "a + b = " + total.text},
                    {"b(0) = " + trace.text}};
  const auto values = [=](const Precise& t) {
    const Precise b = total.value / (1 + (total.value / trace.value - 1) * exp(-k.value * total.value * t));
    return List{total.value - b, b};
  };
  return {.text = draft.text(),
          .reference = {.end = draft.end.rounded, .values = values, .layers = {ignition}}};
}

/// An oscillator that starts from noise and saturates, and the current that it drives through a capacitor:
/// index 2.
Trial limit_cycle(Random& random) {
  const Decimal w = random.power_of_ten(0, 7);
  const Decimal gain = w.rounded * random.power_of_ten(-1.3, 0.5);
  const Decimal noise = random.power_of_ten(-9, -1);
  const Decimal farads = random.power_of_ten(-12, -3);
  const Decimal end = (random.between(2, 20) - std::log(noise.rounded)) / gain.rounded;
  const std::string growth = gain.text + "*(1 - x^2 - y^2)";
  const Draft draft{
      "A limit cycle.",
      0,
      end,
      {"x", "y", "q", "i"},
      {fmt::format("x' = {}*x - {}*y", growth, w.text), fmt::format("y' = {}*y + {}*x", growth, w.text),
       fmt::format("q = {}*(x + x^3/3)", farads.text), "i = q'"},
      {"x(0) = " + noise.text, "y(0) = 0"}};
  const auto values = [=](const Precise& t) {
    const Precise square = 1 / (1 + (1 / (noise.value * noise.value) - 1) * exp(-2 * gain.value * t));
    const auto [x, y] = sqrt(square) * exp(Complex{0, w.value * t});
    return List{x, y, farads.value * (x + x * x * x / 3),
                farads.value * (1 + x * x) * (gain.value * (1 - square) * x - w.value * y)};
  };
  return {.text = draft.text(), .reference = {.end = end.rounded, .values = values}};
}

/// Half of a viscous shock, or a reaction of second order in a slab, between two boundary values.
Trial boundary_values(Random& random) {
  const Decimal length = random.power_of_ten(-3, 1);
  const Decimal height = random.power_of_ten(-1, 2);
  const Decimal width = length.rounded * random.power_of_ten(-2, 0);
  const bool is_shock = random.one_in(2);
  const auto values = [=](const Precise& t) {
    const Precise z = t / width.value;
    return List{height.value * (is_shock ? 2 / (1 + exp(-2 * z)) - 1 : 1 / ((1 + z) * (1 + z)))};
  };
  const Draft draft{"A boundary-value problem.",
                    0,
                    length,
                    {"u"},
                    {is_shock ? fmt::format("{}*{}/2*u'' + u*u' = 0", height.text, width.text)
                              : fmt::format("{}*{}^2/6*u'' = u^2", height.text, width.text)},
                    {"u(0) = " + (is_shock ? "0" : height.text),
                     fmt::format("u({}) = {}", length.text, values(length.value)[0].text())}};
  return {.text = draft.text(), .reference = {.end = length.rounded, .values = values}};
}

}  // namespace

Trial nonlinear_trial(std::uint64_t seed) {
  constexpr std::array<std::pair<const char*, Trial (*)(Random&)>, 10> families{
      {{"index_0", canonical<0>},
       {"index_1", canonical<1>},
       {"index_2", canonical<2>},
       {"index_3", canonical<3>},
       {"index_4", canonical<4>},
       {"pendulum", pendulum},
       {"orbit", orbit},
       {"reaction", reaction},
       {"limit_cycle", limit_cycle},
       {"boundary_values", boundary_values}}};
  const auto& [name, draw] = families.at(seed % families.size());
  Random random(seed);
  Trial trial = draw(random);
  trial.family = name;
  return trial;
}

}  // namespace lsdae::test
