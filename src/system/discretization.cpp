#include "system/discretization.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/error.hpp>

#include "space/constraints.hpp"

namespace lsdae::detail {

Discretization::Discretization(const std::shared_ptr<const Space>& space, const Problem& problem,
                               const Options& options)
    : Discretization(space, problem, options, RowWeights::plain(problem, options.condition_weight)) {}

Discretization::Discretization(std::shared_ptr<const Space> space, const Problem& problem,
                               const Options& options, RowWeights weights)
    : space_(std::move(space)),
      collocation_(make_collocation(options, space_->degree)),
      weights_(std::move(weights)) {
  {
    const Timed timed("LSDAEAssemble", seconds_);
    matrix_ = std::make_unique<BlockMatrix>(
        assemble_matrix(space_, problem, collocation_, weights_, options.kernel));
  }
  set_data(problem);
}

void Discretization::set_data(const Problem& problem) {
  set_forcing(problem.forcing);
  std::vector<double> values;
  values.reserve(problem.conditions.size());
  for (const Condition& condition : problem.conditions) {
    values.push_back(condition.value);
  }
  set_condition_values(values);
}

void Discretization::set_forcing(const MatrixFunction& forcing) {
  const Timed timed("LSDAEAssemble", seconds_);
  const std::size_t block_rows = matrix_->local_block_rows();
  Buffer rows;
  space_->comm().together([&] {
    rows = Buffer(matrix_->local_rows());
    assemble_forcing(*space_, forcing, collocation_, weights_, {rows.data(), block_rows});
  });
  if (rhs_.data() != nullptr) {
    std::ranges::copy(rhs().subspan(block_rows), rows.data() + block_rows);
  }
  rhs_ = std::move(rows);
}

void Discretization::set_condition_values(std::span<const double> values) {
  space_->comm().together([&] {
    if (values.size() != weights_.conditions.size()) {
      throw InvalidInput(
          fmt::format("there are {} values for {} conditions", values.size(), weights_.conditions.size()));
    }
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
      throw InvalidInput("the value of a condition is not finite");
    }
  });
  for (std::size_t i = 0; i < values.size() && space_->mesh.owns_end(); ++i) {
    rhs_.data()[matrix_->local_block_rows() + i] = weights_.conditions[i] * values[i];
  }
}

Owned<Mat> copy_matrix(const BlockMatrix& matrix) {
  const Space& space = matrix.space();
  SparseRows rows;
  space.comm().together([&] { rows = matrix.sparse_rows(); });
  return create_aij(space.comm(), rows, space.local_size());
}

Owned<Mat> copy_constraints(const Space& space) {
  return create_aij(space.comm(), constraint_rows(space), space.local_size());
}

Owned<Vec> copy_rhs(const Discretization& discretization) {
  Owned<Vec> copy = create_vector(discretization.space()->comm(), discretization.rhs().size());
  std::ranges::copy(discretization.rhs(), WriteEntries(copy).begin());
  return copy;
}

}  // namespace lsdae::detail
