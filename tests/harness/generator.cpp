#include "harness/generator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "harness/random.hpp"
#include "harness/trial.hpp"

namespace lsdae::test {
namespace {

// The canonical form is E w' + F w = g: a lower triangular ODE, and chains w_1 = g_1, w_1' + w_2 = g_2, ...
// whose longest sets the index. With w = T(t) x and the equations mixed by P(t), the DAE is
// P E T x' + P (E T' + F T) x = q.

/// The value of a number's text in the file, which differs from the double by less than its last bit.
Precise as_written(double number) { return Precise(fmt::format("{}", number)); }

/// mean + amplitude sin(frequency t + phase).
struct Wave {
  double mean = 0;
  double amplitude = 0;
  double frequency = 0;
  double phase = 0;

  explicit operator bool() const { return mean != 0 || amplitude != 0; }
  double operator()(double t) const {
    return amplitude == 0 ? mean : mean + amplitude * std::sin(frequency * t + phase);
  }
  [[nodiscard]] double slope(double t) const {
    return amplitude * frequency * std::cos(frequency * t + phase);
  }
  /// With each number read by `read`.
  [[nodiscard]] std::function<Precise(const Precise&)> precise(Precise (*read)(double)) const {
    return [c = read(mean), a = read(amplitude), w = read(frequency), p = read(phase)](const Precise& t) {
      return c + a * sin(w * t + p);
    };
  }
  [[nodiscard]] Wave times(double factor) const {
    return {factor * mean, factor * amplitude, frequency, phase};
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{} + ({})*sin({}*t + {})", mean, amplitude, frequency, phase);
  }
};

using Waves = std::vector<std::vector<Wave>>;

struct Model {
  int m = 0;
  int k = 0;
  double length = 1;
  /// For each row of E, the column that holds `length`, or -1.
  std::vector<int> derivative_of;
  Waves f;
  Waves p;
  Waves t;
  std::vector<Wave> x;

  /// The factors on x_u' and on x_u in canonical row j.
  [[nodiscard]] double on_derivative(int j, int u, double time) const {
    return derivative_of[j] < 0 ? 0 : length * t[derivative_of[j]][u](time);
  }
  [[nodiscard]] double on_value(int j, int u, double time) const {
    double sum = derivative_of[j] < 0 ? 0 : length * t[derivative_of[j]][u].slope(time);
    for (int i = 0; i < m; ++i) {
      sum += f[j][i] ? f[j][i](time) * t[i][u](time) : 0;
    }
    return sum;
  }
  [[nodiscard]] double forcing(int j, double time) const {
    double sum = 0;
    for (int u = 0; u < m; ++u) {
      sum += on_derivative(j, u, time) * x[u].slope(time) + on_value(j, u, time) * x[u](time);
    }
    return sum;
  }
};

Wave random_wave(Random& random, double mean, double amplitude, double length) {
  return {mean, amplitude, random.between(0.5, 4) / length, random.between(0, 6)};
}

/// Regular at all times, since its diagonal dominates. The first `k` rows use only the first `k` columns.
Waves random_transformation(Random& random, int m, int k, double length) {
  Waves matrix(m, std::vector<Wave>(m));
  const double density = random.between(0.3, 1.3);
  for (int i = 0; i < m; ++i) {
    const int columns = i < k ? k : m;
    const double room = 1.0 / std::max(1, columns - 1);
    for (int j = 0; j < columns; ++j) {
      if (j != i && random.between(0, 1) < density) {
        const double share = random.between(0.2, 0.8);
        matrix[i][j] = random_wave(random, random.sign() * room * share, room * (1 - share), length);
      }
    }
    matrix[i][i] = random_wave(random, 1.5 * random.sign(), 0.3, length);
  }
  return matrix;
}

/// The ODE's variables come first, and the last variable of each chain, which is not differentiated, last.
void add_canonical_form(Model& model, Random& random, int index, int free_parameters) {
  std::vector<int> chains;
  for (int count = index == 0 ? 0 : 1 + random.below(3); count > 0; --count) {
    chains.push_back(chains.empty() ? index : 1 + random.below(std::min(index, 2)));
  }
  model.k = free_parameters;
  for (const int chain : chains) {
    model.k += chain - 1;
  }
  model.m = model.k + static_cast<int>(chains.size());
  model.derivative_of.assign(model.m, -1);
  model.f.assign(model.m, std::vector<Wave>(model.m));
  for (int i = 0; i < free_parameters; ++i) {
    model.derivative_of[i] = i;
    for (int j = 0; j <= i; ++j) {
      model.f[i][j] = random_wave(random, random.between(-1, 1), 0.5, model.length);
    }
  }
  int inner = free_parameters;
  int last = model.k;
  for (const int chain : chains) {
    for (int link = 0, previous = -1; link < chain; ++link) {
      const int variable = link + 1 < chain ? inner++ : last++;
      model.f[variable][variable].mean = 1;
      model.derivative_of[variable] = std::exchange(previous, variable);
    }
  }
}

Model random_model(Random& random, const Generated& known, double decades) {
  const auto unit = [&] { return std::pow(10.0, decades * random.between(-0.5, 0.5)); };
  Model model{.length = unit()};
  add_canonical_form(model, random, known.index, known.free_parameters);
  // Mixing in the undifferentiated variables too leaves A singular only by cancellation.
  if (random.below(4) == 0 && model.k > 0) {
    model.k = model.m;
  }
  model.t = random_transformation(random, model.m, model.k, model.length);
  model.p = random_transformation(random, model.m, model.m, model.length);
  for (int i = 0; i < model.m; ++i) {
    std::swap(model.p[i], model.p[random.below(i + 1)]);
  }
  for (int i = 0; i < model.m; ++i) {
    const double size = unit();
    const double weight = unit();
    model.x.push_back(random_wave(random, random.between(-1, 1), 1, model.length).times(size));
    for (int j = 0; j < model.m; ++j) {
      model.t[j][i] = model.t[j][i].times(1 / size);
      model.p[i][j] = model.p[i][j].times(weight);
    }
  }
  return model;
}

/// P times the canonical matrix whose entries `canonical(j, column, t)` gives.
template <class Canonical>
MatrixFunction mixed(const std::shared_ptr<const Model>& model, Canonical canonical) {
  return [model, canonical](double t, Values out) {
    std::vector<double> row(out.columns());
    for (int j = 0; j < model->m; ++j) {
      for (int column = 0; column < out.columns(); ++column) {
        row[column] = canonical(*model, j, column, t);
      }
      for (int i = 0; i < model->m; ++i) {
        const double factor = model->p[i][j](t);
        for (int column = 0; column < out.columns(); ++column) {
          out(i, column) += factor * row[column];
        }
      }
    }
  };
}

void add_functions(Problem& problem, const std::shared_ptr<const Model>& model) {
  problem.unknowns = model->m;
  problem.differentiated = model->k;
  problem.derivative_matrix =
      mixed(model, [](const Model& m, int j, int u, double t) { return m.on_derivative(j, u, t); });
  problem.value_matrix =
      mixed(model, [](const Model& m, int j, int u, double t) { return m.on_value(j, u, t); });
  problem.forcing = mixed(model, [](const Model& m, int j, int, double t) { return m.forcing(j, t); });
  problem.exact = [model](double t, Values out) {
    for (int u = 0; u < out.rows(); ++u) {
      out[u] = model->x[u](t);
    }
  };
  problem.exact_derivative = [model](double t, Values out) {
    for (int u = 0; u < out.rows(); ++u) {
      out[u] = model->x[u].slope(t);
    }
  };
}

/// Gives a condition the value that the solution has, and its text.
void add_condition(Problem& problem, const Model& model, Condition condition) {
  Precise value;
  for (const auto& [factors, t] :
       {std::pair(&condition.at_start, problem.start), {&condition.at_end, problem.end}}) {
    for (int u = 0; u < std::ssize(*factors); ++u) {
      if ((*factors)[u] != 0) {
        condition.value += (*factors)[u] * model.x[u](t);
        value = value + as_written((*factors)[u]) * model.x[u].precise(as_written)(as_written(t));
        condition.text +=
            fmt::format("{}({})*x{}({})", condition.text.empty() ? "" : " + ", (*factors)[u], u + 1, t);
      }
    }
  }
  condition.text += " = " + value.text();
  problem.conditions.push_back(std::move(condition));
}

/// Each variable of the triangular ODE is fixed by its value at either end, or by the sum of the two.
void add_conditions(Problem& problem, const Model& model, Random& random, int free_parameters) {
  const int kind = random.below(4);
  for (int i = 0; i < (kind == 0 ? model.k : free_parameters); ++i) {
    const int place = kind == 1 ? random.below(3) : 0;
    Condition condition;
    for (int u = 0; u < model.m; ++u) {
      const double at_start = kind == 0 ? static_cast<double>(u == i) : model.t[i][u](problem.start);
      condition.at_start.push_back(place == 1 ? 0 : at_start);
      condition.at_end.push_back(place == 0 ? 0 : model.t[i][u](problem.end));
    }
    add_condition(problem, model, std::move(condition));
  }
}

/// The left-hand side of canonical row j, for unknowns named `letter`1, `letter`2, ...
std::string canonical_text(const Model& model, int j, char letter) {
  std::string sum;
  for (int u = 0; u < model.m; ++u) {
    if (const int i = model.derivative_of[j]; i >= 0 && model.t[i][u]) {
      sum += fmt::format(" + span*(t{0}_{1}*{2}{3}' + t{0}_{1}'*{2}{3})", i, u, letter, u + 1);
    }
    for (int i = 0; i < model.m; ++i) {
      if (model.f[j][i] && model.t[i][u]) {
        sum += fmt::format(" + f{}_{}*t{}_{}*{}{}", j, i, i, u, letter, u + 1);
      }
    }
  }
  return sum.substr(3);
}

std::string text_of(const Generated& generated, const Model& model) {
  const Problem& problem = generated.problem;
  std::string unknowns;
  std::string equations;
  std::string parameters = fmt::format("span = {:.17e}\n", model.length);
  std::string exact;
  for (int i = 0; i < model.m; ++i) {
    unknowns += fmt::format("\"x{}\", ", i + 1);
    exact += fmt::format("x{0} = \"s{0}\"\n", i + 1);
    parameters += fmt::format("s{} = \"{}\"\ng{} = \"{}\"\n", i + 1, model.x[i].text(), i,
                              canonical_text(model, i, 's'));
    std::string left;
    std::string right;
    for (int j = 0; j < model.m; ++j) {
      for (const auto& [letter, waves] : {std::pair('f', &model.f), {'p', &model.p}, {'t', &model.t}}) {
        if ((*waves)[i][j]) {
          parameters += fmt::format("{}{}_{} = \"{}\"\n", letter, i, j, (*waves)[i][j].text());
        }
      }
      if (model.p[i][j]) {
        left += fmt::format(" + p{}_{}*({})", i, j, canonical_text(model, j, 'x'));
        right += fmt::format(" + p{0}_{1}*g{1}", i, j);
      }
    }
    equations += fmt::format("  \"{} = {}\",\n", left.substr(3), right.substr(3));
  }
  std::string conditions;
  for (const Condition& condition : problem.conditions) {
    conditions += fmt::format("  \"{}\",\n", condition.text);
  }
  return fmt::format(
      "# Index {}, {} free parameters.\ninterval = [\"{}\", \"{}\"]\nunknowns = [{}]\nequations = [\n{}]\n"
      "conditions = [\n{}]\n\n[parameters]\n{}\n[exact]\n{}",
      generated.index, generated.free_parameters, problem.start, problem.end, unknowns, equations, conditions,
      parameters, exact);
}

std::pair<Generated, std::shared_ptr<const Model>> generate_with_model(std::uint64_t seed, double decades) {
  Random random(seed);
  Generated generated{.index = static_cast<int>(seed % 6)};
  generated.free_parameters = random.below(4) + (generated.index == 0 ? 1 : 0);
  const auto model = std::make_shared<const Model>(random_model(random, generated, decades));
  Problem& problem = generated.problem;
  problem.name = fmt::format("seed {}", seed);
  problem.start = random.below(2) == 0 ? 0 : random.between(-2, 2) * model->length;
  problem.end = problem.start + model->length;
  add_functions(problem, model);
  add_conditions(problem, *model, random, generated.free_parameters);
  generated.text = text_of(generated, *model);
  return {generated, model};
}

}  // namespace

Generated generate(std::uint64_t seed, double decades) { return generate_with_model(seed, decades).first; }

Trial canonical_trial(std::uint64_t seed) {
  const auto [generated, model] = generate_with_model(seed, default_decades);
  Trial trial{.family = fmt::format("index_{}", generated.index), .text = generated.text};
  Precise (*read)(double) = as_written;
  if (seed % 12 < 6) {
    trial.callbacks = generated.problem;
    read = [](double number) { return Precise(number); };
  }
  std::vector<std::function<Precise(const Precise&)>> waves;
  for (const Wave& wave : model->x) {
    waves.push_back(wave.precise(read));
  }
  trial.reference = {generated.problem.start, generated.problem.end, [waves](const Precise& t) {
                       std::vector<Precise> values(waves.size());
                       std::ranges::transform(waves, values.begin(),
                                              [&](const auto& wave) { return wave(t); });
                       return values;
                     }};
  return trial;
}

}  // namespace lsdae::test
