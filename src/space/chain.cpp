#include "space/chain.hpp"

#include <cmath>

namespace lsdae::detail {
namespace {

/// The records of all ranks that own intervals, in their order. A record is three numbers.
template <class Record>
std::vector<Record> gather(const Mesh& mesh, std::span<const Record> own) {
  std::vector<double> numbers(3 * own.size() * mesh.active_ranks());
  if (mesh.local_intervals() > 0) {
    double* next = numbers.data() + 3 * own.size() * mesh.comm().rank();
    for (const auto& [first, second, third] : own) {
      *next++ = first;
      *next++ = second;
      *next++ = third;
    }
  }
  mesh.comm().sum(numbers);
  std::vector<Record> records(numbers.size() / 3);
  for (std::size_t i = 0; i < records.size(); ++i) {
    records[i] = {numbers[3 * i], numbers[3 * i + 1], numbers[3 * i + 2]};
  }
  return records;
}

}  // namespace

Strand::Strand(std::span<const Link> links) : merged_(links.front()) {
  joints_.reserve(links.size() - 1);
  for (const Link& next : links.subspan(1)) {
    const double own = merged_.right + next.left;
    const double total = merged_.coupling + own + next.coupling;
    const Joint joint{own, total, merged_.coupling / total, next.coupling / total};
    joints_.push_back(joint);
    merged_ = {merged_.left + joint.to_first * own, next.right + joint.to_next * own,
               joint.to_first * next.coupling};
    // It decays geometrically, and would end as a subnormal number, which is slow.
    if (std::abs(merged_.coupling) < 1e-40 * std::min(merged_.left, merged_.right)) {
      merged_.coupling = 0;
    }
  }
}

void Strand::reduce(std::span<const Load> loads, std::span<double> values, std::span<Load> merged) const {
  const std::size_t width = merged.size();
  std::ranges::copy(loads.first(width), merged.begin());
  std::size_t place = width;
  for (const Joint& joint : joints_) {
    for (Load& sum : merged) {
      const Load& next = loads[place];
      const double force = sum.right_force + next.left_force;
      values[place++] = force / joint.total + joint.to_first * sum.offset - joint.to_next * next.offset;
      sum = {sum.left_force + joint.to_first * (force - joint.own * sum.offset),
             next.right_force + joint.to_next * (force + joint.own * next.offset), sum.offset + next.offset};
    }
  }
}

void Strand::substitute(std::span<double> values, std::size_t width) const {
  for (std::size_t point = joints_.size(); point >= 1; --point) {
    const Joint& joint = joints_[point - 1];
    for (std::size_t i = 0; i < width; ++i) {
      values[point * width + i] +=
          joint.to_first * values[i] + joint.to_next * values[(point + 1) * width + i];
    }
  }
}

Chain::Chain(const Mesh& mesh, std::span<const Link> links, Ends ends) : mesh_(mesh), ends_(ends) {
  mesh.comm().together([&] {
    if (!links.empty()) {
      local_ = Strand(links);
    }
  });
  ranks_ = Strand(gather<Link>(mesh, {&local_.merged(), 1}));
}

void Chain::solve(std::span<const Load> loads, std::span<double> values, std::size_t width) const {
  std::vector<Load> merged(width);
  if (!loads.empty()) {
    local_.reduce(loads, values, merged);
  }
  const std::vector<double> between_ranks = solve_ranks(merged);
  if (!loads.empty()) {
    const double* const own = between_ranks.data() + mesh_.comm().rank() * width;
    std::copy_n(own, width, values.begin());
    std::copy_n(own + width, width, values.last(width).begin());
    local_.substitute(values, width);
  }
}

std::vector<double> Chain::solve_ranks(std::span<const Load> local) const {
  const std::size_t width = local.size();
  const std::vector<Load> loads = gather(mesh_, local);
  std::vector<double> values(loads.size() + width);
  std::vector<Load> whole(width);
  ranks_.reduce(loads, values, whole);
  if (ends_ == Ends::free) {
    const auto [left, right, coupling] = ranks_.merged();
    const double determinant = left * right + coupling * (left + right);
    for (std::size_t i = 0; i < width; ++i) {
      const auto [left_force, right_force, offset] = whole[i];
      const double force = left_force + right_force;
      values[i] = (right * left_force + coupling * (force - right * offset)) / determinant;
      values[loads.size() + i] = (left * right_force + coupling * (force + left * offset)) / determinant;
    }
  }
  ranks_.substitute(values, width);
  return values;
}

}  // namespace lsdae::detail
