#include "space/mesh.hpp"

#include <fmt/core.h>

#include <cmath>
#include <lsdae/error.hpp>
#include <map>
#include <ranges>

#include "parallel/memory.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// The points of a given mesh with the breakpoints among them, without storing a uniform one.
class GivenPoints {
 public:
  GivenPoints(const Problem& problem, const Options& options)
      : start_(problem.start),
        end_(problem.end),
        listed_(options.mesh),
        plain_intervals_(listed_.empty() ? options.intervals.value_or(1) : std::ssize(listed_) - 1) {
    if (!listed_.empty()) {
      check_ends(options.prefix);
    }
    for (const double t : breakpoints_of(problem)) {
      add(t);
    }
  }

  [[nodiscard]] std::int64_t intervals() const { return plain_intervals_ + std::ssize(inserted_); }

  [[nodiscard]] double operator[](std::int64_t i) const {
    const auto next = std::ranges::lower_bound(inserted_, i, {}, &Inserted::position);
    if (next != inserted_.end() && next->position == i) {
      return next->time;
    }
    const std::int64_t position = i - (next - inserted_.begin());
    const auto moved = moved_.find(position);
    return moved != moved_.end() ? moved->second : plain(position);
  }

 private:
  struct Inserted {
    std::int64_t position;
    double time;
  };

  [[nodiscard]] double plain(std::int64_t i) const {
    if (i == 0 || i == plain_intervals_) {
      return i == 0 ? start_ : end_;
    }
    const double fraction = static_cast<double>(i) / static_cast<double>(plain_intervals_);
    return listed_.empty() ? start_ + (end_ - start_) * fraction : listed_[i];
  }

  /// Ends such as 2*pi are typed with fewer digits, so near is good enough.
  void check_ends(const std::string& prefix) const {
    const double slack = 1e-9 * (end_ - start_);
    if (std::abs(listed_.front() - start_) > slack || std::abs(listed_.back() - end_) > slack) {
      throw InvalidInput(
          fmt::format("-{}lsdae_mesh runs from {} to {}, but must run from {} to {} like the problem", prefix,
                      listed_.front(), listed_.back(), start_, end_));
    }
  }

  /// A point that only rounding separates from the breakpoint moves there, which avoids a sliver.
  void add(double t) {
    const std::int64_t right = *std::ranges::partition_point(
        std::views::iota(std::int64_t{1}, plain_intervals_), [&](std::int64_t i) { return plain(i) < t; });
    const double slack = 1e-8 * (plain(right) - plain(right - 1));
    for (const std::int64_t i : {right - 1, right}) {
      if (i > 0 && i < plain_intervals_ && std::abs(plain(i) - t) <= slack && moved_.emplace(i, t).second) {
        return;
      }
    }
    inserted_.push_back({right + (moved_.contains(right) ? 1 : 0) + std::ssize(inserted_), t});
  }

  double start_;
  double end_;
  std::span<const double> listed_;
  std::int64_t plain_intervals_;
  std::vector<Inserted> inserted_;
  std::map<std::int64_t, double> moved_;
};

}  // namespace

Mesh Mesh::given(const Comm& comm, const Problem& problem, const Options& options) {
  const GivenPoints points(problem, options);
  const Partition partition{points.intervals(), comm.size()};
  require_memory(comm, 3.0 * sizeof(double) * static_cast<double>(partition.count(0)));
  std::vector<double> left_ends;
  comm.together([&] {
    left_ends.resize(partition.count(comm.rank()));
    std::int64_t i = partition.first(comm.rank());
    for (double& t : left_ends) {
      t = points[i++];
    }
  });
  return {comm, left_ends, problem.end};
}

Mesh::Mesh(const Comm& comm, std::span<const double> left_ends, double end)
    : comm_(comm),
      partition_{comm.count(std::ssize(left_ends)), comm.size()},
      end_(end),
      points_(rebalance(comm, left_ends)),
      rank_starts_(comm.gather_all(points_.empty() ? end : points_.front())) {
  rank_starts_.resize(active_ranks());
  comm.together([&] {
    if (!points_.empty()) {
      points_.push_back(owns_end() ? end : rank_starts_[comm.rank() + 1]);
    }
    const auto stall =
        std::ranges::adjacent_find(points_, [](double a, double b) { return !std::isless(a, b); });
    if (stall != points_.end()) {
      throw InvalidInput(
          fmt::format("the mesh does not increase at t = {}: its points are closer than rounding", *stall));
    }
  });
  first_step_ = comm.max(owns_start() ? step(0) : 0);
}

void Mesh::times(std::int64_t first, std::int64_t count, std::span<const double> taus,
                 std::vector<double>& out) const {
  out.resize(count * taus.size());
  auto next = out.begin();
  for (std::int64_t j = first; j < first + count; ++j) {
    for (const double tau : taus) {
      *next++ = time(j, tau);
    }
  }
}

double Mesh::inner_end(std::int64_t j, bool right) const {
  return right ? just_inside(points_[j + 1], points_[j]) : just_inside(points_[j], points_[j + 1]);
}

int Mesh::owner(double t) const {
  return static_cast<int>(std::upper_bound(rank_starts_.begin() + 1, rank_starts_.end(), t) -
                          rank_starts_.begin()) -
         1;
}

std::int64_t Mesh::locate(double t) const {
  return std::upper_bound(points_.begin() + 1, points_.end() - 1, t) - points_.begin() - 1;
}

std::vector<double> rebalance(const Comm& comm, std::span<const double> values) {
  const std::int64_t held = std::ssize(values);
  const Partition partition{comm.count(held), comm.size()};
  // An exchange takes time in proportion to the number of ranks.
  if (!comm.any(held != partition.count(comm.rank()))) {
    std::vector<double> copy;
    comm.together([&] { copy.assign(values.begin(), values.end()); });
    return copy;
  }
  const std::int64_t first = comm.count_before(held);
  std::vector<int> counts(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank) {
    const std::int64_t overlap =
        std::min(first + held, partition.first(rank + 1)) - std::max(first, partition.first(rank));
    counts[rank] = static_cast<int>(std::max<std::int64_t>(overlap, 0));
  }
  return comm.exchange(values, counts);
}

}  // namespace lsdae::detail
