#include "harness/engineering/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "harness/engineering/modes.hpp"

namespace lsdae::test {
namespace {

std::string text_of(const Model& model, const Quantity& quantity) {
  const std::string& name = model.names[quantity.unknown];
  return (quantity.minus < 0 ? name : fmt::format("({} - {})", name, model.names[quantity.minus])) +
         std::string(quantity.order, '\'');
}

std::string text_of(const Model& model, const std::vector<Term>& terms) {
  std::string sum;
  for (const Term& term : terms) {
    const bool negative = term.factor.rounded < 0;
    const std::string factor = term.factor.text.substr(negative ? 1 : 0);
    const std::string quantity = text_of(model, term.quantity);
    sum += sum.empty() ? (negative ? "-" : "") : (negative ? " - " : " + ");
    sum += factor == "1"  ? quantity
           : term.divides ? fmt::format("{}/{}", quantity, factor)
                          : fmt::format("{}*{}", factor, quantity);
  }
  return sum;
}

bool within(const Demands& demands, const Model& model, const Spectrum& spectrum, const Input& input) {
  return std::ranges::all_of(spectrum.modes, [&](const Mode& mode) {
    const double decay = std::abs(mode.rate.re.rounded());
    const double frequency = std::abs(mode.rate.im.rounded());
    // After 30 time constants, no tolerance sees a mode.
    const double ringing = std::min(model.end.rounded, 30 * std::ssize(input.pieces) / decay);
    return std::hypot(decay, frequency) * model.end.rounded <= demands.stiffness &&
           ringing * frequency <= 2 * std::numbers::pi * demands.periods;
  });
}

Reference reference_of(const Model& model, const Spectrum& spectrum, const Input& input,
                       std::vector<Precise> states) {
  Reference reference{.end = model.end.rounded};
  std::vector<Stretch> stretches;
  for (const Input::Piece& piece : input.pieces) {
    if (!stretches.empty()) {
      states = stretches.back().values(spectrum.free, piece.start);
      reference.switches.push_back(piece.start.rounded());
    }
    stretches.push_back(respond(model, spectrum, piece, states));
  }
  std::vector<Quantity> unknowns(model.names.size());
  for (int u = 0; u < std::ssize(unknowns); ++u) {
    unknowns[u].unknown = u;
  }
  reference.values = [stretches, unknowns](const Precise& t) {
    const auto after = std::partition_point(stretches.begin() + 1, stretches.end(),
                                            [&](const Stretch& s) { return s.start < t; });
    return std::prev(after)->values(unknowns, t);
  };
  return reference;
}

std::function<double(double)> in_double(const Input& input) {
  struct Piece {
    double start, offset, slope, cosine, sine, frequency;
  };
  std::vector<Piece> pieces;
  pieces.reserve(input.pieces.size());
  for (const auto& [start, offset, slope, phasor, frequency] : input.pieces) {
    pieces.push_back({start.rounded(), offset.rounded(), slope.rounded(), phasor.re.rounded(),
                      -phasor.im.rounded(), frequency.rounded()});
  }
  return [pieces](double t) {
    const Piece& piece = *std::prev(
        std::partition_point(pieces.begin() + 1, pieces.end(), [&](const Piece& p) { return p.start <= t; }));
    const double s = t - piece.start;
    return piece.offset + piece.slope * s + piece.cosine * std::cos(piece.frequency * s) +
           piece.sine * std::sin(piece.frequency * s);
  };
}

/// None unless all states are plain unknowns.
std::optional<Problem> as_callbacks(const Model& model, const Spectrum& spectrum, const Input& input,
                                    const std::vector<Precise>& initial) {
  const int m = static_cast<int>(model.names.size());
  Problem problem{.end = model.end.rounded, .unknowns = m, .names = model.names};
  std::vector<int>& column = problem.shown;
  column.assign(m, -1);
  for (const std::vector<Quantity>* states : {&spectrum.free, &spectrum.dependent}) {
    for (const Quantity& state : *states) {
      if (state.order > 0 || state.minus >= 0) {
        return {};
      }
      column[state.unknown] = problem.differentiated++;
    }
  }
  const int k = problem.differentiated;
  for (int u = 0, next = k; u < m; ++u) {
    column[u] = column[u] < 0 ? next++ : column[u];
    problem.names[column[u]] = model.names[u];
  }
  std::vector<double> a(m * k);
  std::vector<double> b(m * m);
  for (int row = 0; row < m; ++row) {
    for (const Term& term : model.equations[row]) {
      double* const entries = term.quantity.order == 1 ? &a[row * k] : &b[row * m];
      entries[column[term.quantity.unknown]] += term.coefficient().rounded();
      if (term.quantity.minus >= 0) {
        entries[column[term.quantity.minus]] -= term.coefficient().rounded();
      }
    }
  }
  problem.derivative_matrix = MatrixFunction::constant(a);
  problem.value_matrix = MatrixFunction::constant(b);
  problem.forcing = [u = in_double(input), row = model.driven](double t, Values q) { q[row] = u(t); };
  for (int i = 0; i < std::ssize(initial); ++i) {
    problem.conditions.push_back({.at_start = std::vector<double>(m), .value = initial[i].rounded()});
    problem.conditions.back().at_start[i] = 1;
  }
  for (const Input::Piece& piece : input.pieces) {
    if (const double t = piece.start.rounded(); 0 < t && t < problem.end) {
      problem.breakpoints.push_back(t);
    }
  }
  return problem;
}

}  // namespace

std::optional<Trial> make_trial(const Model& model, const Input& input, Random& random,
                                const Demands& demands) {
  const std::optional<Spectrum> spectrum = spectrum_of(model);
  if (!spectrum || spectrum->continuity > input.continuity || !within(demands, model, *spectrum, input)) {
    return {};
  }
  Draft draft{.comment = fmt::format("{} of index {}.", model.title, spectrum->index),
              .end = model.end,
              .unknowns = model.names};
  for (int row = 0; row < std::ssize(model.equations); ++row) {
    draft.equations.push_back(text_of(model, model.equations[row]) + " = " +
                              (row == model.driven ? input.text : "0"));
  }
  std::vector<Precise> initial;
  for (const Quantity& state : spectrum->free) {
    const bool given = state == Quantity{state.unknown} && model.initial_values.contains(state.unknown);
    const Decimal value = given ? model.initial_values.at(state.unknown) : 0;
    draft.conditions.push_back(text_of(model, state) + "(0) = " + value.text);
    initial.push_back(value.value);
  }
  // Many users state every value that is zero at the start, whether or not it is free.
  if (random.one_in(2)) {
    const std::vector<Precise> implied =
        respond(model, *spectrum, input.pieces.front(), initial).values(spectrum->dependent, 0);
    for (std::size_t i = 0; i < implied.size(); ++i) {
      if (implied[i].rounded() == 0) {
        draft.conditions.push_back(text_of(model, spectrum->dependent[i]) + "(0) = 0");
      }
    }
  }
  return Trial{.text = draft.text(),
               .callbacks = as_callbacks(model, *spectrum, input, initial),
               .reference = reference_of(model, *spectrum, input, initial)};
}

}  // namespace lsdae::test
