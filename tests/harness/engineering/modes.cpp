#include "harness/engineering/modes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lsdae::test {
namespace {

using Matrix = std::vector<Vector>;

/// Between what the models hold, with their time constants over twelve orders, and the rounding errors.
constexpr double zero_decades = -48;

Complex power(const Complex& s, int exponent) {
  return exponent <= 0 ? Complex{1} : s * power(s, exponent - 1);
}

/// P(s), or its derivative.
Matrix pencil(const Model& model, const Complex& s, bool derivative = false) {
  Matrix matrix(model.names.size(), Vector(model.names.size()));
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    for (const Term& term : model.equations[row]) {
      const auto [unknown, order, minus] = term.quantity;
      const Complex entry =
          term.coefficient() * (derivative ? Precise(order) * power(s, order - 1) : power(s, order));
      matrix[row][unknown] = matrix[row][unknown] + entry;
      if (minus >= 0) {
        matrix[row][minus] = matrix[row][minus] - entry;
      }
    }
  }
  return matrix;
}

/// Gauss-Jordan elimination of the square part, after which the further columns hold the solutions. Returns
/// the determinant.
Complex eliminate(Matrix& rows) {
  Complex determinant{1};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto best = std::ranges::max_element(rows.begin() + k, rows.end(), {},
                                               [&](const Vector& row) { return decades(row[k]); });
    determinant = (best == rows.begin() + k ? 1 : -1) * (determinant * (*best)[k]);
    std::swap(rows[k], *best);
    if (std::isinf(decades(rows[k][k]))) {
      return {};
    }
    const Complex inverse = Complex{1} / rows[k][k];
    for (Complex& entry : rows[k]) {
      entry = entry * inverse;
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i != k && !std::isinf(decades(rows[i][k]))) {
        for (std::size_t j = k + 1; j < rows[i].size(); ++j) {
          rows[i][j] = rows[i][j] - rows[i][k] * rows[k][j];
        }
      }
    }
  }
  return determinant;
}

Complex determinant(const Model& model, const Complex& s) {
  Matrix matrix = pencil(model, s);
  return eliminate(matrix);
}

Vector solved(Matrix matrix, Vector right) {
  for (std::size_t i = 0; i < right.size(); ++i) {
    matrix[i].push_back(right[i]);
  }
  eliminate(matrix);
  for (std::size_t i = 0; i < right.size(); ++i) {
    right[i] = matrix[i].back();
  }
  return right;
}

Vector unit_vector(const Model& model, int position, const Complex& factor = {1}) {
  Vector vector(model.names.size());
  vector[position] = factor;
  return vector;
}

/// The coefficients of det P(s), by interpolation. None if it is zero, or has the root zero.
Vector characteristic_polynomial(const Model& model) {
  const auto size_at = [&](double s) { return decades(determinant(model, {s / model.end.rounded})); };
  const double degree = size_at(1e23) - size_at(1e22);
  const bool is_regular =
      std::abs(size_at(1e-22) - size_at(1e-23)) < 0.01 && std::abs(degree - std::round(degree)) < 0.01;
  if (!is_regular) {
    return {};
  }
  Matrix vandermonde;
  Vector values;
  for (int i = 0; i < degree + 0.5; ++i) {
    const Complex s{std::pow(10.0, i) / model.end.rounded};
    vandermonde.emplace_back();
    for (int j = 0; j < degree + 0.5; ++j) {
      vandermonde.back().push_back(power(s, j));
    }
    values.push_back(determinant(model, s));
  }
  return solved(vandermonde, values);
}

/// By the Aberth-Ehrlich iteration. None if it does not converge fast, as at a repeated root.
Vector roots_of(const Vector& coefficients) {
  const int degree = static_cast<int>(coefficients.size()) - 1;
  Vector roots;
  for (int k = 0; k < degree; ++k) {
    // Neighbouring coefficients give the roots' sizes. Without damping, every other one is zero.
    const int low = k - k % 2;
    const int high = std::min(low + 2, degree);
    const double size =
        std::pow(10.0, (decades(coefficients[low]) - decades(coefficients[high])) / (high - low));
    roots.push_back({size * std::cos(2 + 2.3 * k), size * std::sin(2 + 2.3 * k)});
  }
  for (int iteration = 0; iteration < 60; ++iteration) {
    bool converged = true;
    for (Complex& root : roots) {
      Complex value;
      Complex slope;
      for (int j = degree; j >= 0; --j) {
        slope = slope * root + value;
        value = value * root + coefficients[j];
      }
      Complex repulsion;
      for (const Complex& other : roots) {
        repulsion = &other == &root ? repulsion : repulsion + Complex{1} / (root - other);
      }
      const Complex change = value / (slope - value * repulsion);
      converged = converged && decades(change) - decades(root) < -60;
      root = root - change;
    }
    if (converged) {
      return roots;
    }
  }
  return {};
}

/// By one step of inverse iteration. The largest amplitude is 1.
Mode mode_of(const Model& model, Complex rate) {
  if (decades({rate.im}) - decades(rate) < zero_decades) {
    rate.im = 0;
  }
  Vector generic;
  for (std::size_t i = 0; i < model.names.size(); ++i) {
    generic.push_back({std::sqrt(2.0 + i)});
  }
  Mode mode{rate, solved(pencil(model, (1 + Precise(1e-85)) * rate), generic)};
  const Complex scale = Complex{1} / *std::ranges::max_element(mode.amplitudes, {}, decades);
  for (Complex& amplitude : mode.amplitudes) {
    amplitude = amplitude * scale;
  }
  return mode;
}

std::vector<Quantity> states_of(const Model& model) {
  std::vector<Quantity> states;
  for (const std::vector<Term>& equation : model.equations) {
    for (const Term& term : equation) {
      for (Quantity state{term.quantity.unknown, 0, term.quantity.minus}; state.order < term.quantity.order;
           ++state.order) {
        if (std::ranges::find(states, state) == states.end()) {
          states.push_back(state);
        }
      }
    }
  }
  return states;
}

/// A state is free unless its values in the modes are a combination of those of the earlier states.
void sort_states(const std::vector<Quantity>& states, Spectrum& spectrum) {
  std::vector<std::pair<Vector, std::ptrdiff_t>> echelon;
  for (const Quantity& state : states) {
    Vector row;
    for (const Mode& mode : spectrum.modes) {
      row.push_back(mode.value(state));
    }
    for (const auto& [earlier, pivot] : echelon) {
      const Complex factor = row[pivot] / earlier[pivot];
      std::ranges::transform(row, earlier, row.begin(),
                             [&](const Complex& x, const Complex& y) { return x - factor * y; });
    }
    const auto largest = std::ranges::max_element(row, {}, decades);
    const bool is_free = decades(*largest) > zero_decades;
    (is_free ? spectrum.free : spectrum.dependent).push_back(state);
    if (is_free) {
      echelon.emplace_back(row, largest - row.begin());
    }
  }
}

/// The highest derivative of the right-hand side of `equation` that one of the quantities holds, or -1. It is
/// the power of s by which their response grows. Rounding errors follow no power law.
int derivatives_held(const Model& model, int equation, const std::vector<Quantity>& quantities, double far) {
  std::vector<Mode> responses;
  for (const double s : {far, 10 * far, 100 * far}) {
    responses.push_back({{s}, solved(pencil(model, {s}), unit_vector(model, equation))});
  }
  int highest = -1;
  for (const Quantity& quantity : quantities) {
    const auto size = [&](int k) { return decades(responses[k].value(quantity)); };
    const double growth = std::round(size(1) - size(0));
    if (std::abs(size(1) - size(0) - growth) + std::abs(size(2) - size(1) - growth) < 1e-3) {
      highest = std::max(highest, static_cast<int>(growth));
    }
  }
  return highest;
}

}  // namespace

Complex Mode::value(const Quantity& quantity) const {
  const Complex& first = amplitudes[quantity.unknown];
  const Complex plain = quantity.minus < 0 ? first : first - amplitudes[quantity.minus];
  return quantity.order == 0 ? plain : power(rate, quantity.order) * plain;
}

std::optional<Spectrum> spectrum_of(const Model& model) {
  Spectrum spectrum;
  double fastest = 0;
  for (const Complex& root : roots_of(characteristic_polynomial(model))) {
    spectrum.modes.push_back(mode_of(model, root));
    fastest = std::max(fastest, std::pow(10.0, decades(root)));
  }
  if (spectrum.modes.empty()) {
    return {};
  }
  const std::vector<Quantity> states = states_of(model);
  sort_states(states, spectrum);
  if (spectrum.free.size() != spectrum.modes.size()) {
    return {};
  }
  const double far = 1e10 * fastest;
  spectrum.continuity = derivatives_held(model, model.driven, states, far);
  std::vector<Quantity> all = states;
  for (int u = 0; u < std::ssize(model.names); ++u) {
    all.push_back({u});
  }
  for (int equation = 0; equation < std::ssize(model.names); ++equation) {
    spectrum.index = std::max(spectrum.index, 1 + derivatives_held(model, equation, all, far));
  }
  return spectrum;
}

std::vector<Precise> Stretch::values(const std::vector<Quantity>& quantities, const Precise& t) const {
  const Precise s = t - start;
  std::vector<Precise> sums;
  for (const auto& [unknown, order, minus] : quantities) {
    const auto part = [&, u = unknown, v = minus](const Vector& x) {
      return v < 0 ? x[u].re : x[u].re - x[v].re;
    };
    sums.push_back(order == 0 ? part(offset) + part(slope) * s : part(slope));
  }
  for (const Mode& mode : modes) {
    if ((mode.rate.re * s).rounded() > -200) {
      const Complex factor = exp(s * mode.rate);
      for (std::size_t i = 0; i < sums.size(); ++i) {
        sums[i] = sums[i] + (factor * mode.value(quantities[i])).re;
      }
    }
  }
  for (Precise& sum : sums) {
    sum = decades({sum}) < zero_decades ? 0 : sum;
  }
  return sums;
}

Stretch respond(const Model& model, const Spectrum& spectrum, const Input::Piece& piece,
                const std::vector<Precise>& initial) {
  // P(0) slope = f u', and P(0) offset = f u(0) - P'(0) slope.
  const Matrix steady = pencil(model, {});
  const Matrix derivative = pencil(model, {}, true);
  Stretch stretch{.start = piece.start,
                  .slope = solved(steady, unit_vector(model, model.driven, {piece.slope}))};
  Vector right = unit_vector(model, model.driven, {piece.offset});
  for (std::size_t i = 0; i < right.size(); ++i) {
    for (std::size_t j = 0; j < right.size(); ++j) {
      right[i] = right[i] - derivative[i][j] * stretch.slope[j];
    }
  }
  stretch.offset = solved(steady, right);
  if (0 < piece.frequency) {
    const Complex rate{0, piece.frequency};
    stretch.modes.push_back(
        {rate, solved(pencil(model, rate), unit_vector(model, model.driven, piece.phasor))});
  }

  const std::vector<Precise> forced = stretch.values(spectrum.free, piece.start);
  Matrix states(forced.size());
  Vector missing;
  for (std::size_t i = 0; i < forced.size(); ++i) {
    for (const Mode& mode : spectrum.modes) {
      states[i].push_back(mode.value(spectrum.free[i]));
    }
    missing.push_back({initial[i] - forced[i]});
  }
  const Vector weights = solved(states, missing);
  for (std::size_t j = 0; j < weights.size(); ++j) {
    // One of a conjugate pair stands for both.
    if (Mode mode = spectrum.modes[j]; !(mode.rate.im < 0)) {
      for (Complex& amplitude : mode.amplitudes) {
        amplitude = (0 < mode.rate.im ? 2 : 1) * (weights[j] * amplitude);
      }
      stretch.modes.push_back(std::move(mode));
    }
  }
  return stretch;
}

}  // namespace lsdae::test
