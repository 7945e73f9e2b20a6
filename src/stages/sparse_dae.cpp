#include "stages/sparse_dae.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "problem/conditions.hpp"
#include "problem/equations.hpp"
#include "problem/validate.hpp"
#include "support/decompositions.hpp"
#include "support/index_range.hpp"
#include "support/partition.hpp"

namespace lsdae::detail {
namespace {

/// The entries at the first time.
std::vector<SparseEntry> entries_of(const Samples& samples) {
  std::vector<SparseEntry> entries;
  entries.reserve(samples.entries.size());
  std::size_t next = 0;
  for (const Entry& entry : samples.entries) {
    entries.push_back({entry.row, entry.column, entry.constant ? *entry.constant : samples.values[next]});
    next += entry.constant ? 0 : samples.times;
  }
  return entries;
}

/// For each equation, the unknown in whose row it goes: the one that it differentiates, else one that it
/// holds, else any. Equations are written in any order, but solvers and proofs look at the diagonal.
std::vector<int> match_equations(const Jacobians& jacobians, int unknowns) {
  constexpr int none = -1;
  std::vector<int> places(unknowns, none);
  std::vector<bool> is_taken(unknowns);
  for (const Samples* samples : {&jacobians.by_derivatives, &jacobians.by_values}) {
    std::vector<SparseEntry> best(unknowns);
    const auto merit = [](const SparseEntry& e) {
      return std::pair(e.row == e.column && e.value != 0, std::abs(e.value));
    };
    for (const SparseEntry& entry : entries_of(*samples)) {
      if (!is_taken[entry.column] && merit(entry) > merit(best[entry.row])) {
        best[entry.row] = entry;
      }
    }
    // Equations that are in order so far stay so, since a constraint need not hold its own unknown.
    const auto is_in_order = [&](int row) { return places[row] == none || places[row] == row; };
    if (samples == &jacobians.by_values && std::ranges::all_of(index_range(0, unknowns), is_in_order)) {
      break;
    }
    for (const auto& [row, column, value] : best) {
      if (value != 0 && places[row] == none && !is_taken[column]) {
        places[row] = column;
        is_taken[column] = true;
      }
    }
  }
  for (int row = 0, free = 0; row < unknowns; ++row) {
    for (; places[row] == none; ++free) {
      places[row] = is_taken[free] ? none : free;
    }
  }
  return places;
}

/// Names that differ only inside their brackets belong to one array.
SizeGroups groups_by_name(const Problem& problem) {
  SizeGroups groups;
  std::unordered_map<std::string, int> arrays;
  for (int u = 0; u < problem.unknowns; ++u) {
    const std::string_view name = problem.names.empty() ? std::string_view() : problem.names[u];
    int group = groups.count;
    if (const std::size_t open = name.find('['); open != std::string_view::npos && name.rfind(']') > open &&
                                                 name.rfind(']') != std::string_view::npos) {
      group =
          arrays.try_emplace(std::string(name.substr(0, open)).append(name.substr(name.rfind(']'))), group)
              .first->second;
    }
    groups.count += group == groups.count ? 1 : 0;
    groups.of_unknown.push_back(group);
  }
  return groups;
}

/// Every rank holds the whole Problem, and evaluates all of its functions.
class ReplicatedDae final : public SparseDae {
 public:
  ReplicatedDae(Comm comm, const Problem& problem)
      : comm_(std::move(comm)), problem_(problem), equations_(equations_of(problem)) {
    const Partition partition{problem.unknowns, comm_.size()};
    first = static_cast<int>(partition.first(comm_.rank()));
    count_ = static_cast<int>(partition.count(comm_.rank()));
    groups = groups_by_name(problem);
    is_linear = equations_->is_linear();
    has_constant_coefficients = is_linear && !equations_->jacobians_vary();
    depends_on_time = equations_->depends_on_time();

    const double time = just_inside(problem.start, problem.end);
    Samples guess;
    Coefficient{problem.guess, problem.unknowns, 1, "guess"}.sample(std::span(&time, 1), guess);
    values_.resize(problem.unknowns);
    for (const SparseEntry& entry : entries_of(guess)) {
      values_[entry.row] = entry.value;
    }
    std::ranges::copy(*initial_values_of(problem), values_.begin());
    start.assign(values_.begin() + first, values_.begin() + first + count_);
    for (int u = first; u < first + count_; ++u) {
      is_differentiated.push_back(u < problem.differentiated);
    }
    slopes_.resize(problem.differentiated);
    equations_->set_times(std::span(&time, 1));
    places_ = match_equations(equations_->jacobians({values_, slopes_}), problem.unknowns);
    if (has_constant_coefficients) {
      values_ = slopes_ = {};
    }
  }

  Matrix forcing(std::span<const double> times) override {
    Matrix result;
    comm_.together([&] {
      result = Matrix(static_cast<int>(times.size()), count_);
      forcing_of(problem_).sample(times, samples_);
      const double* varying = samples_.values.data();
      for (const Entry& entry : samples_.entries) {
        for (int p = 0; p < result.rows() && is_own(entry.row); ++p) {
          result(p, places_[entry.row] - first) = entry.constant ? *entry.constant : varying[p];
        }
        varying += entry.constant ? 0 : times.size();
      }
    });
    return result;
  }

  Matrix residual(std::span<const double> times, const Matrix& values, const Matrix& slopes) override {
    const int count = values.rows();
    const Matrix own_values = transpose(values);
    const Matrix own_slopes = transpose(slopes);
    const std::size_t size = static_cast<std::size_t>(count) * count_;
    gather({own_values.data(), size}, {own_slopes.data(), size}, count);
    Matrix result;
    comm_.together([&] {
      std::vector<double> all(values_.size());
      equations_->set_times(times);
      equations_->residual(States<double>{values_, slopes_}, all);
      result = Matrix(count, count_);
      for (int e = 0; e < problem_.unknowns; ++e) {
        for (int p = 0; p < count && is_own(e); ++p) {
          result(p, places_[e] - first) = all[static_cast<std::size_t>(e) * count + p];
        }
      }
    });
    return result;
  }

  Pencil jacobians(double time, std::span<const double> values, std::span<const double> slopes) override {
    gather(values, slopes, 1);
    SparseRows a;
    SparseRows b;
    comm_.together([&] {
      equations_->set_times(std::span<const double>(&time, 1));
      const Jacobians& both = equations_->jacobians({values_, slopes_});
      a = own_rows(both.by_derivatives);
      b = own_rows(both.by_values);
    });
    return {create_aij(comm_, a, count_), create_aij(comm_, b, count_)};
  }

 private:
  [[nodiscard]] bool is_own(int equation) const {
    return places_[equation] >= first && places_[equation] < first + count_;
  }

  void gather(std::span<const double> values, std::span<const double> slopes, std::size_t times) {
    values_ = gather_entries(comm_, values);
    slopes_ = gather_entries(comm_, slopes);
    slopes_.resize(problem_.differentiated * times);
  }

  /// By a counting sort.
  [[nodiscard]] SparseRows own_rows(const Samples& samples) const {
    std::vector<SparseEntry> entries = entries_of(samples);
    std::erase_if(entries, [&](const SparseEntry& entry) { return !is_own(entry.row); });
    std::vector<std::size_t> next(count_ + 1);
    for (const SparseEntry& entry : entries) {
      ++next[places_[entry.row] - first + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<SparseEntry> sorted(entries.size());
    for (const SparseEntry& entry : entries) {
      sorted[next[places_[entry.row] - first]++] = entry;
    }
    SparseRows rows;
    for (std::size_t i = 0, begin = 0; std::cmp_less(i, count_); begin = next[i++]) {
      const std::span<SparseEntry> row(sorted.data() + begin, next[i] - begin);
      std::ranges::sort(row, {}, &SparseEntry::column);
      for (const SparseEntry& entry : row) {
        rows.add(entry.column, entry.value);
      }
      rows.end_row();
    }
    return rows;
  }

  Comm comm_;
  const Problem& problem_;
  std::unique_ptr<Equations> equations_;
  int count_ = 0;
  std::vector<int> places_;
  /// Of all unknowns, as Equations takes them.
  std::vector<double> values_;
  std::vector<double> slopes_;
  Samples samples_;
};

}  // namespace

std::optional<std::vector<double>> initial_values_of(const Problem& problem) {
  if (!problem.initial_values.empty()) {
    return problem.initial_values;
  }
  return initial_values_in(sparse_conditions(problem), problem);
}

std::unique_ptr<SparseDae> distribute(const Comm& comm, const Problem& problem) {
  std::unique_ptr<SparseDae> dae;
  comm.together([&] { dae = std::make_unique<ReplicatedDae>(comm, problem); });
  return dae;
}

std::vector<double> gather_entries(const Comm& comm, std::span<const double> entries) {
  std::vector<int> counts;
  std::vector<int> offsets{0};
  for (const double count : comm.gather_all(static_cast<double>(entries.size()))) {
    counts.push_back(static_cast<int>(count));
    offsets.push_back(offsets.back() + counts.back());
  }
  std::vector<double> all;
  comm.together([&] { all.resize(offsets.back()); });
  MPI_Allgatherv(entries.data(), counts[comm.rank()], MPI_DOUBLE, all.data(), counts.data(), offsets.data(),
                 MPI_DOUBLE, comm.get());
  return all;
}

}  // namespace lsdae::detail
