#include <cmath>
#include <lsdae/solution.hpp>

#include "space/constraints.hpp"
#include "space/norms.hpp"
#include "space/solution_data.hpp"

namespace lsdae {

Solution detail::SolutionData::wrap(SolutionData data) {
  return Solution(std::make_shared<const SolutionData>(std::move(data)));
}

Solution::Solution(std::shared_ptr<const detail::SolutionData> data) : data_(std::move(data)) {}

std::vector<double> Solution::values(std::span<const double> times) const {
  return evaluate(*data_, data_->shown, times, false);
}

std::vector<double> Solution::derivatives(std::span<const double> times) const {
  return evaluate(*data_, data_->shown, times, true);
}

std::vector<double> Solution::operator()(double t) const { return values({&t, 1}); }

Errors Solution::errors(const Problem& problem) const { return measure_errors(*data_, problem); }

double Solution::norm(Norm kind) const {
  return std::sqrt(detail::InnerProducts(*data_->space)(kind, data_->coefficients, data_->coefficients));
}

double Solution::max_jump() const { return detail::max_jump(*data_->space, data_->coefficients); }

const Summary& Solution::summary() const { return data_->summary; }

std::vector<std::string> Solution::names() const {
  std::vector<std::string> names;
  names.reserve(data_->shown.size());
  for (const int unknown : data_->shown) {
    names.push_back(data_->names[unknown]);
  }
  return names;
}

double Solution::start() const { return data_->space->mesh.start(); }
double Solution::end() const { return data_->space->mesh.end(); }
int Solution::degree() const { return data_->space->degree; }
Basis Solution::basis() const { return data_->space->basis.kind; }
std::int64_t Solution::intervals() const { return data_->space->mesh.intervals(); }
std::int64_t Solution::first_local_interval() const { return data_->space->mesh.first_local(); }
std::span<const double> Solution::local_mesh() const { return data_->space->mesh.points(); }
std::span<const double> Solution::local_coefficients() const { return data_->coefficients; }
MPI_Comm Solution::comm() const { return data_->space->comm().get(); }

}  // namespace lsdae
