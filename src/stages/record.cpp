#include "stages/record.hpp"

#include <algorithm>

#include "problem/validate.hpp"

namespace lsdae::detail {

Record::Record(const WindowSystem& window, const Problem& problem, bool keeps_all)
    : window_(window),
      problem_(problem),
      positions_(problem.unknowns, -1),
      shape_{.degree = window.radau.degree} {
  const std::vector<bool>& own = window.dae.is_differentiated;
  const std::vector<double> is_differentiated =
      gather_entries(window.comm, std::vector<double>(own.begin(), own.end()));
  std::vector<bool> is_kept(problem.unknowns, keeps_all);
  for (const int u : shown_of(problem)) {
    is_kept[u] = true;
  }
  for (const double kind : {1, 0}) {
    shape_.differentiated = shape_.unknowns;
    for (int u = 0; u < problem.unknowns; ++u) {
      if (is_kept[u] && is_differentiated[u] == kind) {
        positions_[u] = shape_.unknowns++;
      }
    }
  }
}

double Record::window_bytes() const { return 2.0 * sizeof(double) * shape_.columns() / window_.comm.size(); }

void Record::add() {
  const Radau& radau = window_.radau;
  left_ends_.push_back(window_.start_time());
  std::vector<double>& out = coefficients_.emplace_back();
  std::vector<double> increments(radau.degree);
  for (int u = 0; u < std::ssize(window_.start); ++u) {
    if (positions_[window_.dae.first + u] < 0) {
      continue;
    }
    for (int p = 0; p < radau.degree; ++p) {
      increments[p] = window_.increments(p, u);
    }
    const bool is_differentiated = window_.dae.is_differentiated[u];
    if (is_differentiated) {
      out.push_back(window_.start[u] / window_.length());
    }
    for (int i = 0; i < radau.degree; ++i) {
      out.push_back(is_differentiated
                        ? dot(radau.slope_series.row(i), increments) / window_.length()
                        : dot(radau.series.row(i), increments) + (i == 0 ? window_.start[u] : 0));
    }
  }
  out.shrink_to_fit();
}

SolutionData Record::to_solution(double end) {
  const Comm& comm = window_.comm;
  const Partition partition{windows(), comm.size()};
  SolutionData solution;
  // Its pages are touched only as those of the windows are freed.
  comm.together([&] { solution.coefficients.reserve(partition.count(comm.rank()) * shape_.columns()); });
  for (std::int64_t j = 0; j < partition.count(0); ++j) {
    std::vector<int> counts(comm.size());
    std::vector<double> outgoing;
    comm.together([&] {
      for (int rank = 0; rank < comm.size() && j < partition.count(rank); ++rank) {
        const std::vector<double> own = std::move(coefficients_[partition.first(rank) + j]);
        counts[rank] = static_cast<int>(own.size());
        outgoing.insert(outgoing.end(), own.begin(), own.end());
      }
    });
    const std::vector<double> incoming = comm.exchange(outgoing, counts);
    if (j < partition.count(comm.rank())) {
      solution.coefficients.resize((j + 1) * shape_.columns());
      const double* next = incoming.data();
      for (const int position : positions_) {
        if (position >= 0) {
          std::copy_n(next, shape_.width(position),
                      &solution.coefficients[j * shape_.columns() + shape_.first_column(position)]);
          next += shape_.width(position);
        }
      }
    }
  }
  Mesh mesh(comm, std::span(left_ends_).subspan(partition.first(comm.rank()), partition.count(comm.rank())),
            end);
  solution.space = std::make_shared<const Space>(std::move(mesh), shape_.unknowns, shape_.differentiated,
                                                 ReferenceBasis(Basis::legendre, shape_.degree));
  comm.together([&] {
    std::vector<std::string> names = names_of(problem_);
    solution.names.resize(shape_.unknowns);
    for (int u = 0; u < problem_.unknowns; ++u) {
      if (positions_[u] >= 0) {
        solution.names[positions_[u]] = std::move(names[u]);
      }
    }
    for (const int u : shown_of(problem_)) {
      solution.shown.push_back(positions_[u]);
    }
  });
  left_ends_.clear();
  coefficients_.clear();
  return solution;
}

}  // namespace lsdae::detail
