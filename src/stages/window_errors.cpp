#include "stages/window_errors.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "march/window_array.hpp"
#include "stages/constants.hpp"
#include "support/random.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

/// Entries with the same digits were rounded alike, so on a uniform grid their errors add up. One that ends
/// in a byte of zeros is exact.
Owned<Mat> rounding_of_entries(const Comm& comm, Mat matrix) {
  return combined(comm, matrix, matrix, [](const EntryPair& entry) {
    const std::uint64_t digits = std::bit_cast<std::uint64_t>(entry.first) << 12U >> 12U;
    return digits % 256 == 0 ? 0 : 2 * double_rounding * entry.first * RandomField(2)(digits);
  });
}

}  // namespace

std::vector<double> group_peaks(const WindowSystem& window, std::span<const double> values) {
  const SizeGroups& groups = window.dae.groups;
  std::vector<double> peaks(groups.count);
  for (std::size_t u = 0; u < values.size(); ++u) {
    raise_to(peaks[groups.of_unknown[window.dae.first + u]], std::abs(values[u]));
  }
  window.comm.max(peaks);
  return peaks;
}

std::vector<double> scales_of(const SparseDae& dae, std::span<const double> sizes) {
  std::vector<double> scales(dae.start.size());
  for (std::size_t u = 0; u < scales.size(); ++u) {
    const double size = sizes[dae.groups.of_unknown[dae.first + u]];
    scales[u] = std::isnormal(size) ? size : 1;
  }
  return scales;
}

std::vector<double> ErrorMeter::peaks_of(const Matrix& error) const {
  std::vector<double> peaks = column_peaks(error);
  const Matrix at_start = window_.radau.to_start * error;
  for (int u = 0; u < error.columns(); ++u) {
    raise_to(peaks[u], std::abs(at_start(0, u)));
  }
  return group_peaks(window_, peaks);
}

std::vector<double> ErrorMeter::rounded_terms(const Matrix& values) const {
  // The times are rounded too, and differentiating multiplies the increments by up to N^2.
  const double lateness = std::abs(window_.start_time()) / window_.length();
  const double steepness = (window_.radau.degree * window_.radau.degree + lateness) / window_.length();
  std::vector<double> slopes = column_peaks(window_.increments);
  std::vector<double> levels = column_peaks(values);
  for (std::size_t u = 0; u < slopes.size(); ++u) {
    const auto column = static_cast<int>(u);
    levels[u] += lateness * std::abs(values(values.rows() - 1, column) - values(0, column));
    slopes[u] *= steepness;
  }
  return window_.terms(slopes, levels);
}

Matrix ErrorMeter::rounding_errors(const Matrix& values, std::span<const double> terms,
                                   std::int64_t position) {
  const SparseDae& dae = window_.dae;
  Matrix errors(values.rows(), values.columns());
  const RandomField lasting(3);
  for (int p = 0; p < errors.rows(); ++p) {
    const RandomField passing = RandomField(1).part(position).part(p);
    for (int e = 0; e < errors.columns(); ++e) {
      errors(p, e) = double_rounding * terms[e] *
                     (passing(dae.first + e) + (dae.is_linear ? 0 : lasting(dae.first + e)));
    }
  }
  if (dae.is_linear) {
    if (!entry_errors_ || !dae.has_constant_coefficients) {
      entry_errors_ = {rounding_of_entries(window_.comm, window_.pencil().a),
                       rounding_of_entries(window_.comm, window_.pencil().b)};
    }
    const Matrix slopes = window_.slopes(window_.radau.nodes);
    for (int p = 0; p < errors.rows(); ++p) {
      add_product(window_.comm, entry_errors_->a, slopes.row(p), errors.row(p));
      add_product(window_.comm, entry_errors_->b, values.row(p), errors.row(p));
    }
  }
  return errors;
}

std::vector<double> ErrorMeter::defects(const Matrix& at_nodes, std::span<const double> terms) const {
  SparseDae& dae = window_.dae;
  const Radau& radau = window_.radau;
  std::vector<double> largest(terms.size());
  if (dae.has_constant_coefficients && !dae.depends_on_time) {
    return largest;
  }
  // With constant coefficients, all but the forcing is a polynomial.
  const auto forcing = [&](std::span<const double> taus) { return dae.forcing(window_.times(taus)); };
  const Matrix known = dae.has_constant_coefficients ? forcing(radau.gauss.taus) : at_nodes;
  std::vector<double> taus{0};
  const double count = std::floor(stages::fewest_times * window_.length() / duration_);
  for (int i = 0; dae.depends_on_time && count > radau.degree && i < count; ++i) {
    taus.push_back((i + 0.5) / count);
  }
  for (std::size_t first = 0; first < taus.size(); first += stages::probes_at_once) {
    const auto some =
        std::span(taus).subspan(first, std::min<std::size_t>(stages::probes_at_once, taus.size() - first));
    const Matrix expected = radau.from_gauss(some) * known;
    const Matrix surprise = dae.has_constant_coefficients ? expected - forcing(some)
                                                          : window_.residual(radau.at(some)) - expected;
    for (int p = 0; p < surprise.rows(); ++p) {
      for (int e = 0; e < surprise.columns(); ++e) {
        const double noise = stages::probe_noise * double_rounding * terms[e];
        if (!(std::abs(surprise(p, e)) <= std::max(noise, std::abs(largest[e]))) && !std::isnan(largest[e])) {
          largest[e] = surprise(p, e);
        }
      }
    }
  }
  return largest;
}

WindowErrors ErrorMeter::measure(const Gaps& gaps, std::int64_t position, std::span<const double> sizes) {
  const Radau& radau = window_.radau;
  const int last = radau.degree - 1;
  const std::vector<double> scales = scales_of(window_.dae, sizes);
  const Matrix values = window_.values(radau.nodes);
  const std::vector<double> terms = rounded_terms(values);
  WindowErrors errors;

  std::array<Matrix, 3> sides;
  auto& [local, drift, noise] = sides;
  {
    const Matrix residual = window_.residual(radau.gauss);
    const std::vector<double> unexplained = defects(residual, terms);
    const std::vector<double> row_sizes = window_.row_sizes(scales);
    local = radau.projection * residual;
    for (int p = 0; p < residual.rows(); ++p) {
      for (int e = 0; e < residual.columns(); ++e) {
        const double relative = ratio_of(std::abs(residual(p, e)) + std::abs(unexplained[e]), row_sizes[e]);
        raise_to(errors.residual, relative);
        errors.squared_residual += radau.gauss_weights[p] * relative * relative;
      }
    }
    for (int p = 0; p < local.rows(); ++p) {
      for (int e = 0; e < local.columns(); ++e) {
        local(p, e) += radau.highest[p] * unexplained[e];
      }
    }
  }
  drift = window_.side_of_start(gaps.truncation);
  noise = window_.side_of_start(gaps.rounding) - rounding_errors(values, terms, position);
  window_.solve(sides, scales);

  errors.local = peaks_of(local);
  errors.local_end = group_peaks(window_, local.row(last));
  errors.drift = peaks_of(drift);
  errors.noise = peaks_of(noise);
  errors.residual = window_.comm.max(errors.residual);
  errors.squared_residual = window_.comm.sum(errors.squared_residual);
  const RandomField stored = RandomField(4).part(position);
  for (int u = 0; u < values.columns(); ++u) {
    errors.gaps.truncation.push_back(drift(last, u) + local(last, u));
    errors.gaps.rounding.push_back(noise(last, u) +
                                   double_rounding * values(last, u) * stored(window_.dae.first + u));
  }
  return errors;
}

}  // namespace lsdae::detail
