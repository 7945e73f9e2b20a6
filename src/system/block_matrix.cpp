#include "system/block_matrix.hpp"

#include <algorithm>

namespace lsdae::detail {
namespace {

bool uses(const Matrix& factors, int unknown) {
  for (int i = 0; i < factors.rows(); ++i) {
    if (factors(i, unknown) != 0) {
      return true;
    }
  }
  return false;
}

/// Lanes pay only while they are filled, and while the fronts of all lanes fit the cache.
const Kernels& kernels_for(const KernelSet& set, Kernel choice, const BlockPattern& pattern,
                           std::int64_t intervals) {
  const bool large = pattern.differentiated > (intervals >= 64 ? 128 : 32) ||
                     pattern.blocks.size() * pattern.nodes * pattern.degree > 40'000;
  const bool idle = 4 * intervals <= set.batched->lanes();
  return choice == Kernel::automatic && (large || idle) ? *set.single : *set.batched;
}

}  // namespace

BlockMatrix::BlockMatrix(std::shared_ptr<const Space> space, BlockPattern pattern, ConditionRows conditions,
                         Kernel choice)
    : space_(std::move(space)),
      pattern_(std::make_unique<const BlockPattern>(std::move(pattern))),
      conditions_(std::move(conditions)),
      ends_(basis_ends(space_->basis)),
      kernels_(select_kernels(choice)),
      scratch_(std::size_t{2} * most_lanes * (pattern_->rows() + pattern_->columns())) {
  const Mesh& mesh = space_->mesh;
  for (int u = space_->differentiated; u < space_->unknowns; ++u) {
    // A constant on a single interval has one value for both ends.
    for (int i = 0; i < conditions_.count() && mesh.intervals() == 1 && space_->degree == 1; ++i) {
      conditions_.at_start(i, u) += std::exchange(conditions_.at_end(i, u), 0);
    }
    for (const bool at_end : {false, true}) {
      if (uses(at_end ? conditions_.at_end : conditions_.at_start, u)) {
        end_values_.push_back({u, at_end});
      }
    }
  }

  const std::int64_t count = mesh.local_intervals();
  const bool special_start =
      mesh.owns_start() && std::ranges::count(end_values_, false, &EndValue::at_end) > 0;
  const bool special_end = mesh.owns_end() && std::ranges::count(end_values_, true, &EndValue::at_end) > 0;
  for (std::int64_t first = 0; first < count;) {
    const bool holds_start = special_start && first == 0;
    const bool holds_end = special_end && first == count - 1;
    const std::int64_t length = holds_start || holds_end ? 1 : count - first - (special_end ? 1 : 0);
    const Kernels& kernels =
        holds_start || holds_end ? *kernels_.single : kernels_for(kernels_, choice, *pattern_, length);
    parts_.push_back(
        {first, holds_start, holds_end, Strip(kernels, *pattern_, mesh.points().subspan(first, length + 1))});
    first += length;
  }
}

void BlockMatrix::multiply(std::span<const double> c, std::span<const double> s, double diagonal,
                           std::span<double> rows, std::span<double> columns) const {
  for (const Part& part : parts_) {
    const std::size_t row = part.first * pattern_->rows();
    const std::size_t column = part.first * pattern_->columns();
    part.strip.kernels->multiply(
        part.strip, {&c[column], &s[row], diagonal, &rows[row], &columns[column], scratch_.data()});
  }
  const std::size_t entries = pattern_->size * space_->mesh.local_intervals();
  check(PetscLogFlops(static_cast<double>(4 * entries + 2 * local_block_rows())));
  if (conditions_.count() > 0) {
    multiply_conditions(c, s, diagonal, rows, columns);
  }
}

void BlockMatrix::multiply_magnitudes(std::span<const double> c, std::span<double> rows) const {
  for (const Part& part : parts_) {
    part.strip.kernels->multiply_magnitudes(part.strip, {.columns = &c[part.first * pattern_->columns()],
                                                         .rows = &rows[part.first * pattern_->rows()],
                                                         .scratch = scratch_.data()});
  }
}

std::vector<double> BlockMatrix::end_factors(int unknown, bool at_end) const {
  if (unknown >= space_->differentiated) {
    return at_end ? ends_.plain_right : ends_.plain_left;
  }
  std::vector<double> factors = at_end ? ends_.integrated_right : std::vector<double>{1};
  for (double& factor : factors) {
    factor *= at_end ? space_->mesh.step(space_->mesh.local_intervals() - 1) : space_->mesh.first_step();
  }
  return factors;
}

void BlockMatrix::multiply_conditions(std::span<const double> c, std::span<const double> s, double diagonal,
                                      std::span<double> rows, std::span<double> columns) const {
  const Mesh& mesh = space_->mesh;
  const int count = conditions_.count();
  // One end's share of the rows, and what the rows give back to that end's coefficients.
  const auto share = [&](bool at_end) {
    std::vector<double> values(space_->unknowns);
    for (int u = 0; u < space_->unknowns; ++u) {
      values[u] = dot(end_factors(u, at_end), space_->piece(c, at_end ? mesh.local_intervals() - 1 : 0, u));
    }
    return (at_end ? conditions_.at_end : conditions_.at_start) * std::span<const double>(values);
  };
  const auto give_back = [&](bool at_end, std::span<const double> dual) {
    const std::vector<double> sums = transpose(at_end ? conditions_.at_end : conditions_.at_start) * dual;
    for (int u = 0; u < space_->unknowns; ++u) {
      auto out = space_->piece(columns, at_end ? mesh.local_intervals() - 1 : 0, u).begin();
      for (const double factor : end_factors(u, at_end)) {
        *out++ += factor * sums[u];
      }
    }
  };

  std::vector<double> from_start = mesh.owns_start() ? share(false) : std::vector<double>(count);
  std::vector<double> dual(count);
  if (mesh.owns_end()) {
    std::ranges::copy(s.last(count), dual.begin());
  }
  if (mesh.owns_start() != mesh.owns_end()) {
    const int other = mesh.owns_start() ? mesh.active_ranks() - 1 : 0;
    space_->comm().send_and_receive(other, mesh.owns_start() ? from_start : dual, other,
                                    mesh.owns_start() ? dual : from_start);
  }
  if (mesh.owns_start()) {
    give_back(false, dual);
  }
  if (mesh.owns_end()) {
    give_back(true, dual);
    const std::vector<double> from_end = share(true);
    for (int i = 0; i < count; ++i) {
      rows.last(count)[i] = from_start[i] + from_end[i] + diagonal * dual[i];
    }
  }
}

/// Row by row, with ascending columns. Rows are local and columns global.
template <class Visit>
void BlockMatrix::for_each_entry(const Visit& visit) const {
  const BlockPattern& pattern = *pattern_;
  for (const Part& part : parts_) {
    const Strip& strip = part.strip;
    for (int lane = 0; lane < strip.lanes; ++lane) {
      for (std::int64_t batch = 0; batch < strip.run_length[lane]; ++batch) {
        const std::int64_t j = part.first + strip.interval(batch, lane);
        const std::int64_t first_column = (space_->mesh.first_local() + j) * pattern.columns();
        double* const values = strip.values.data() + batch * pattern.size * strip.lanes + lane;
        for (int node = 0; node < pattern.nodes; ++node) {
          for (const BlockPattern::Block& block : pattern.blocks) {
            for (int i = 0; i < pattern.width(block.unknown); ++i) {
              visit(j * pattern.rows() + node * pattern.unknowns + block.equation,
                    first_column + pattern.first_column(block.unknown) + i,
                    values[(block.offset + i * pattern.nodes + node) * strip.lanes]);
            }
          }
        }
      }
    }
  }
}

void BlockMatrix::change_entries(const std::function<void(std::int64_t, std::int64_t, double&)>& change) {
  const std::int64_t first_row = space_->mesh.first_local() * pattern_->rows();
  for_each_entry(
      [&](std::int64_t row, std::int64_t column, double& value) { change(first_row + row, column, value); });
}

SparseRows BlockMatrix::sparse_rows() const {
  SparseRows rows;
  const auto advance_to = [&](std::size_t row) {
    while (rows.starts.size() <= row) {
      rows.end_row();
    }
  };
  for_each_entry([&](std::int64_t row, std::int64_t column, double value) {
    advance_to(row);
    if (value != 0) {
      rows.add(column, value);
    }
  });
  advance_to(local_block_rows());
  const Mesh& mesh = space_->mesh;
  for (int i = 0; i < conditions_.count() && mesh.owns_end(); ++i) {
    // On a single interval both ends meet in the same columns.
    const int second = mesh.intervals() > 1 ? space_->columns() : 0;
    std::vector<double> row(second + space_->columns());
    for (const bool at_end : {false, true}) {
      for (int u = 0; u < space_->unknowns; ++u) {
        auto out = row.begin() + (at_end ? second : 0) + space_->first_column(u);
        for (const double factor : end_factors(u, at_end)) {
          *out++ += factor * (at_end ? conditions_.at_end : conditions_.at_start)(i, u);
        }
      }
    }
    for (int j = 0; j < std::ssize(row); ++j) {
      if (row[j] != 0) {
        rows.add(j < second ? j : (mesh.intervals() - 1) * space_->columns() + j - second, row[j]);
      }
    }
    rows.end_row();
  }
  return rows;
}

}  // namespace lsdae::detail
