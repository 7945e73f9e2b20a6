#include "linear/structured_qr.hpp"

#include <algorithm>

#include "parallel/memory.hpp"

namespace lsdae::detail {
namespace {

/// Null for zeros, which save the kernels a part of their work.
const double* unless_zero(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return value == 0; }) ? nullptr : values.data();
}

/// For one interval. A solve applies each reflector twice, and solves with R, and with its transpose unless
/// the right-hand side has no part for the coefficients.
double solve_flops(const StepPlan& plan, bool with_transpose) {
  std::size_t reflectors = plan.extend.reflector_size;
  for (const auto& stage : plan.interior) {
    reflectors += stage.front.reflector_size;
  }
  return static_cast<double>(8 * reflectors + (with_transpose ? 4 : 2) * (plan.factor_size - reflectors));
}

}  // namespace

StructuredQr::StructuredQr(const BlockMatrix& matrix) : matrix_(matrix) {
  const Comm& comm = matrix.space().comm();
  std::vector<StepPlan> plans;
  double bytes = 0;
  comm.together([&] {
    for (const BlockMatrix::Part& part : matrix.parts()) {
      const bool special = part.holds_start || part.holds_end;
      plans.emplace_back(matrix.pattern(), matrix.ends(),
                         std::span(matrix.end_values()).first(special ? matrix.end_values().size() : 0),
                         part.holds_start, part.holds_end);
      bytes += StripFactors::bytes_needed(part.strip, plans.back());
    }
  });
  require_memory(comm, bytes);

  std::vector<double> triangles;
  comm.together([&] {
    const std::size_t size = 2 * matrix.space().differentiated + matrix.end_values().size();
    int segments = 0;
    for (std::size_t p = 0; p < plans.size(); ++p) {
      StripFactors& factors = factors_.emplace_back(matrix.parts()[p].strip, std::move(plans[p]));
      const std::vector<double> own = factors.factor();
      const std::size_t own_size = triangle_size(factors.segment_size());
      for (int lane = 0; lane < matrix.parts()[p].strip.filled_lanes; ++lane) {
        triangles.insert(triangles.end(), own.data() + lane * own_size, own.data() + (lane + 1) * own_size);
        triangles.resize(++segments * triangle_size(size));
      }
    }
    if (segments > 0) {
      tree_.emplace(matrix, segments);
      segments_.resize(2 * size * segments);
      strip_segments_.resize(2 * size * most_lanes);
    }
  });
  if (tree_) {
    tree_->factor(triangles);
  }
  check(PetscLogFlops(flops()));
}

void StructuredQr::solve(double alpha, KktInput rhs, KktOutput result) {
  if (!tree_) {
    return;
  }
  const BlockPattern& pattern = matrix_.pattern();
  const double* const g = unless_zero(rhs.coefficients);
  const double* const jumps = unless_zero(rhs.multipliers);
  const auto job_for = [&](const BlockMatrix::Part& part) {
    const std::int64_t skipped = matrix_.space().mesh.owns_start() ? 1 : 0;
    const std::size_t row = part.first * pattern.rows();
    const std::size_t column = part.first * pattern.columns();
    const std::size_t jump = std::max<std::int64_t>(part.first - skipped, 0) * pattern.differentiated;
    return SolveJob{alpha,
                    part.first >= skipped,
                    rhs.residual.data() + row,
                    g != nullptr ? g + column : nullptr,
                    jumps != nullptr ? jumps + jump : nullptr,
                    result.residual.data() + row,
                    result.coefficients.data() + column,
                    result.multipliers.data() + jump,
                    strip_segments_.data()};
  };

  std::size_t next_vector = 0;
  for (std::size_t p = 0; p < factors_.size(); ++p) {
    factors_[p].sweep_forward(job_for(matrix_.parts()[p]));
    collect(p, next_vector);
  }
  const std::span<double> condition_rows = result.residual.subspan(matrix_.local_block_rows());
  std::ranges::copy(rhs.residual.subspan(matrix_.local_block_rows()), condition_rows.begin());
  tree_->solve(segments_, condition_rows);
  for (double& row : condition_rows) {
    row /= alpha;
  }
  next_vector = 0;
  for (std::size_t p = 0; p < factors_.size(); ++p) {
    distribute(p, next_vector);
    factors_[p].sweep_backward(job_for(matrix_.parts()[p]));
    check(PetscLogFlops(solve_flops(factors_[p].plan(), g != nullptr) *
                        static_cast<double>(matrix_.parts()[p].strip.intervals)));
  }
}

void StructuredQr::collect(std::size_t part, std::size_t& next_vector) {
  const std::size_t own = factors_[part].segment_size();
  const std::size_t size = tree_->segment_size();
  for (int vector = 0; vector < 2 * matrix_.parts()[part].strip.filled_lanes; ++vector) {
    double* const out = segments_.data() + size * next_vector++;
    std::fill(std::copy_n(strip_segments_.data() + own * vector, own, out), out + size, 0.0);
  }
}

void StructuredQr::distribute(std::size_t part, std::size_t& next_vector) {
  const std::size_t own = factors_[part].segment_size();
  for (int vector = 0; vector < 2 * matrix_.parts()[part].strip.filled_lanes; ++vector) {
    std::copy_n(segments_.data() + tree_->segment_size() * next_vector++, own,
                strip_segments_.data() + own * vector);
  }
}

double StructuredQr::flops() const {
  double sum = 0;
  for (std::size_t p = 0; p < factors_.size(); ++p) {
    sum += factors_[p].plan().flops * static_cast<double>(matrix_.parts()[p].strip.intervals);
  }
  return sum;
}

double StructuredQr::factor_bytes() const {
  std::size_t entries = 0;
  for (std::size_t p = 0; p < factors_.size(); ++p) {
    entries += factors_[p].plan().factor_size * matrix_.parts()[p].strip.intervals;
  }
  return static_cast<double>(entries * sizeof(double));
}

}  // namespace lsdae::detail
