#include "system/assembly.hpp"

#include <algorithm>
#include <cmath>
#include <lsdae/error.hpp>
#include <optional>

#include "parallel/memory.hpp"
#include "problem/validate.hpp"
#include "problem/vector_samples.hpp"

namespace lsdae::detail {
namespace {

/// The intervals that are sampled at once: enough to amortize a call, and few enough to stay in the cache.
std::int64_t chunk_for(std::size_t entries, int nodes) {
  constexpr std::size_t samples_in_cache = 32'768;
  return std::clamp<std::int64_t>(samples_in_cache / (nodes * std::max<std::size_t>(entries, 1)), 1, 128);
}

ConditionRows condition_rows(const Problem& problem, const RowWeights& weights) {
  const int count = static_cast<int>(problem.conditions.size());
  ConditionRows rows{Matrix(count, problem.unknowns), Matrix(count, problem.unknowns)};
  for (int i = 0; i < count; ++i) {
    const auto weighted = [&](double factor) { return factor * weights.conditions[i]; };
    std::ranges::transform(problem.conditions[i].at_start, rows.at_start.row(i).begin(), weighted);
    std::ranges::transform(problem.conditions[i].at_end, rows.at_end.row(i).begin(), weighted);
  }
  return rows;
}

/// Adds the blocks that are not zero at the nodes of every `stride`-th local interval.
void find_blocks(const Mesh& mesh, const Problem& problem, const Collocation& collocation,
                 std::int64_t stride, BlockPattern::Incidence& incidence) {
  std::vector<double> times;
  Samples samples;
  for (const Coefficient& coefficient : {derivative_matrix_of(problem), value_matrix_of(problem)}) {
    for (std::int64_t j = 0; j < mesh.local_intervals(); j += stride) {
      mesh.times(j, 1, collocation.nodes, times);
      coefficient.sample(times, samples);
      for (const Entry& entry : samples.entries) {
        incidence.emplace(entry.row, entry.column);
      }
      if (Source::of(coefficient.function).has_fixed_entries()) {
        break;
      }
    }
  }
}

class BlockFiller {
 public:
  BlockFiller(const BlockMatrix& matrix, const Problem& problem, const Collocation& collocation,
              const RowWeights& weights)
      : mesh_(matrix.space().mesh),
        pattern_(matrix.pattern()),
        problem_(problem),
        collocation_(collocation),
        weights_(weights),
        plain_(transpose(matrix.space().basis.plain.at(collocation.nodes))),
        integrated_(transpose(matrix.space().basis.integrated.at(collocation.nodes))) {}

  /// False if the data have an entry outside the pattern.
  bool fill(const BlockMatrix::Part& part) {
    const Strip& strip = part.strip;
    const std::int64_t chunk =
        std::max<std::int64_t>(1, chunk_for(pattern_.blocks.size(), pattern_.nodes) / strip.lanes);
    for (std::int64_t first = 0; first < strip.batches; first += chunk) {
      const std::int64_t batches = std::min(chunk, strip.batches - first);
      list_times(part, first, batches);
      derivative_matrix_of(problem_).sample(times_, derivative_.samples);
      value_matrix_of(problem_).sample(times_, value_.samples);
      if (!match(derivative_) || !match(value_)) {
        return false;
      }
      strip.kernels->assemble(
          strip, {first, batches, derivative_.sources.data(), value_.sources.data(), plain_.data(),
                  integrated_.data(), collocation_.scales.data(), scales_.data(),
                  collocation_.mixes() ? collocation_.mixing.data() : nullptr});
    }
    return true;
  }

 private:
  struct Sampled {
    Samples samples;
    std::vector<EntrySource> sources;
  };

  void list_times(const BlockMatrix::Part& part, std::int64_t first, std::int64_t batches) {
    const int lanes = part.strip.lanes;
    times_.resize(batches * pattern_.nodes * lanes);
    scales_.resize(batches * pattern_.unknowns * lanes);
    for (std::int64_t b = 0; b < batches; ++b) {
      for (int lane = 0; lane < lanes; ++lane) {
        const std::int64_t j = part.first + part.strip.interval(first + b, lane);
        const double root_step = std::sqrt(mesh_.step(j));
        for (int e = 0; e < pattern_.unknowns; ++e) {
          scales_[(b * pattern_.unknowns + e) * lanes + lane] = root_step * weights_.of(j, e);
        }
        for (int i = 0; i < pattern_.nodes; ++i) {
          times_[(b * pattern_.nodes + i) * lanes + lane] = mesh_.time(j, collocation_.nodes[i]);
        }
      }
    }
  }

  bool match(Sampled& sampled) const {
    const auto position = [](const BlockPattern::Block& block) {
      return std::pair(block.equation, block.unknown);
    };
    sampled.sources.assign(pattern_.blocks.size(), {});
    const double* next = sampled.samples.values.data();
    for (const Entry& entry : sampled.samples.entries) {
      const std::pair wanted(entry.row, entry.column);
      const auto block = std::ranges::lower_bound(pattern_.blocks, wanted, {}, position);
      if (block == pattern_.blocks.end() || position(*block) != wanted) {
        return false;
      }
      sampled.sources[block - pattern_.blocks.begin()] =
          entry.constant ? EntrySource{nullptr, *entry.constant}
                         : EntrySource{std::exchange(next, next + times_.size())};
    }
    return true;
  }

  const Mesh& mesh_;
  const BlockPattern& pattern_;
  const Problem& problem_;
  const Collocation& collocation_;
  const RowWeights& weights_;
  Matrix plain_;
  Matrix integrated_;
  std::vector<double> times_;
  std::vector<double> scales_;
  Sampled derivative_;
  Sampled value_;
};

/// Applies the functional's square root across the nodes of one interval's rows.
void mix(const Matrix& mixing, int equations, std::span<double> rows) {
  Matrix by_node(mixing.columns(), equations);
  std::ranges::copy(rows, by_node.data());
  std::copy_n((mixing * by_node).data(), rows.size(), rows.begin());
}

/// A, its factors and the solver's vectors together, so that a mesh which cannot fit is refused before A is
/// filled.
void require_memory_for_solve(const Space& space, const BlockPattern& pattern) {
  constexpr double kkt_vectors = 4;
  const double height = pattern.rows() + pattern.columns() + space.differentiated;
  const auto bytes_with = [&](double factor_entries) {
    return sizeof(double) * static_cast<double>(space.mesh.local_intervals()) *
           (static_cast<double>(pattern.size) + pattern.rows() + kkt_vectors * height + factor_entries);
  };
  // Planning the factors takes time, which is spared where even dense ones would fit.
  if (!fits_memory(space.comm(), bytes_with(height * height))) {
    std::size_t factor_entries = 0;
    space.comm().together([&] {
      const StepPlan plan(pattern, basis_ends(space.basis), {}, false, false);
      factor_entries = plan.factor_size + state_size(plan);
    });
    require_memory(space.comm(), bytes_with(static_cast<double>(factor_entries)));
  }
}

}  // namespace

RowWeights RowWeights::plain(const Problem& problem, double condition_weight) {
  return {std::vector<double>(problem.unknowns, 1),
          {},
          std::vector<double>(problem.conditions.size(), condition_weight)};
}

BlockMatrix assemble_matrix(const std::shared_ptr<const Space>& space, const Problem& problem,
                            const Collocation& collocation, const RowWeights& weights, Kernel kernel) {
  const Mesh& mesh = space->mesh;
  BlockPattern::Incidence incidence;
  // A pointwise callback shows its nonzero entries only where it is called. A few intervals mostly find all.
  mesh.comm().together(
      [&] { find_blocks(mesh, problem, collocation, mesh.local_intervals() / 4 + 4, incidence); });
  require_memory_for_solve(*space, BlockPattern(*space, collocation.count(), incidence));
  std::optional<BlockMatrix> matrix;
  mesh.comm().together([&] {
    while (true) {
      matrix.emplace(space, BlockPattern(*space, collocation.count(), incidence),
                     condition_rows(problem, weights), kernel);
      BlockFiller filler(*matrix, problem, collocation, weights);
      if (std::ranges::all_of(matrix->parts(),
                              [&](const BlockMatrix::Part& part) { return filler.fill(part); })) {
        return;
      }
      const std::size_t known = incidence.size();
      find_blocks(mesh, problem, collocation, 1, incidence);
      if (incidence.size() == known) {
        throw InvalidInput("a callback for A(t) or B(t) gives different values for the same time");
      }
    }
  });
  return std::move(*matrix);
}

void assemble_forcing(const Space& space, const MatrixFunction& forcing, const Collocation& collocation,
                      const RowWeights& weights, std::span<double> rows) {
  const Mesh& mesh = space.mesh;
  const int m = space.unknowns;
  const int nodes = collocation.count();
  const std::int64_t chunk = chunk_for(m, nodes);
  std::vector<double> times;
  VectorSamples samples;
  for (std::int64_t first = 0; first < mesh.local_intervals(); first += chunk) {
    const std::int64_t count = std::min(chunk, mesh.local_intervals() - first);
    mesh.times(first, count, collocation.nodes, times);
    samples.take({forcing, m, 1, "q"}, times);
    for (std::int64_t j = 0; j < count; ++j) {
      const std::span<double> out = rows.subspan((first + j) * m * nodes, m * nodes);
      const double root_step = std::sqrt(mesh.step(first + j));
      for (int e = 0; e < m; ++e) {
        // The same products in the same order as in A, so that their rounding cancels.
        const double block_scale = root_step * weights.of(first + j, e);
        const double* const values = samples.of(e) + j * nodes;
        for (int i = 0; i < nodes; ++i) {
          out[i * m + e] = block_scale * collocation.scales[i] * values[i];
        }
      }
      if (collocation.mixes()) {
        mix(collocation.mixing, m, out);
      }
    }
  }
}

}  // namespace lsdae::detail
