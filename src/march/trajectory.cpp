#include "march/trajectory.hpp"

#include <algorithm>

#include "march/pages.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// 2 MB: small beside a long solution, and large for one message.
constexpr std::size_t block_doubles = std::size_t{1} << 18U;

}  // namespace

void Trajectory::add(std::int64_t position, const Run& run, int window) {
  if (blocks_.empty() || blocks_.back().size() + record_size() > block_doubles) {
    // A short march keeps a small first block.
    const std::size_t room = blocks_.empty() ? 0 : block_doubles;
    blocks_.emplace_back().reserve(room);
  }
  std::vector<double>& block = blocks_.back();
  const double step = run.step(window);
  const double* const c = run.coefficients(window);
  block.insert(block.end(),
               {static_cast<double>(position), pass_.is_backward ? run.end(window) : run.start(window)});
  for (int u = 0; u < basis_.unknowns; ++u) {
    const bool is_differentiated = u < basis_.differentiated;
    if (is_differentiated) {
      block.push_back((pass_.is_backward ? run.right_value(window, u).high : basis_.end_value(c, u, false)) /
                      std::abs(step));
    }
    const double* const series = c + basis_.first_column(u) + (is_differentiated ? 1 : 0);
    for (int i = 0; i < basis_.degree; ++i) {
      // Turning tau round changes the sign of the odd polynomials.
      const double term = pass_.is_backward && i % 2 == 1 ? -series[i] : series[i];
      block.push_back(is_differentiated ? term / step : term);
    }
  }
}

SolutionData Trajectory::to_solution(std::int64_t windows, double end) {
  const Comm& comm = pass_.prepared->comm;
  const Problem& problem = pass_.problem();
  const Partition partition{windows, comm.size()};
  const auto interval_of = [&](const double* record) {
    const auto position = static_cast<std::int64_t>(record[0]);
    return pass_.is_backward ? windows - 1 - position : position;
  };
  std::vector<double> left_ends;
  std::vector<double> coefficients;
  comm.together([&] {
    left_ends.resize(partition.count(comm.rank()));
    // Its pages are touched only as the blocks are freed.
    coefficients.reserve(left_ends.size() * basis_.columns());
  });
  if (pass_.is_backward) {
    std::ranges::reverse(blocks_);
  }
  std::vector<int> counts;
  std::vector<double> outgoing;
  while (comm.any(!blocks_.empty())) {
    counts.assign(comm.size(), 0);
    outgoing.clear();
    comm.together([&] {
      const std::size_t records = blocks_.empty() ? 0 : blocks_.front().size() / record_size();
      int rank = 0;
      for (std::size_t sent = 0; sent < records; ++sent) {
        const double* const record =
            &blocks_.front()[(pass_.is_backward ? records - 1 - sent : sent) * record_size()];
        while (interval_of(record) >= partition.first(rank + 1)) {
          ++rank;
        }
        counts[rank] += static_cast<int>(record_size());
        outgoing.insert(outgoing.end(), record, record + record_size());
      }
      if (records > 0) {
        give_back_pages(blocks_.front());
        blocks_.pop_front();
      }
    });
    const std::vector<double> incoming = comm.exchange(outgoing, counts);
    for (std::size_t at = 0; at < incoming.size(); at += record_size()) {
      const std::int64_t j = interval_of(&incoming[at]) - partition.first(comm.rank());
      left_ends[j] = incoming[at + 1];
      coefficients.resize(std::max<std::size_t>(coefficients.size(), (j + 1) * basis_.columns()));
      std::copy_n(&incoming[at + 2], basis_.columns(), &coefficients[j * basis_.columns()]);
    }
  }
  Mesh mesh(comm, left_ends, pass_.is_backward ? problem.end : end);
  return {std::make_shared<const Space>(std::move(mesh), problem.unknowns, problem.differentiated,
                                        ReferenceBasis(Basis::legendre, basis_.degree)),
          std::move(coefficients), names_of(problem), shown_of(problem)};
}

}  // namespace lsdae::detail
