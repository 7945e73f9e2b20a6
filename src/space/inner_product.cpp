#include <cmath>
#include <lsdae/error.hpp>
#include <lsdae/representation.hpp>

#include "polynomial/nodes.hpp"
#include "space/solution_data.hpp"

namespace lsdae {
namespace detail {
namespace {

void require_alike(const Space& x, const Space& y) {
  x.comm().together([&] {
    if (x.unknowns != y.unknowns || x.differentiated != y.differentiated || x.degree != y.degree) {
      throw InvalidInput("the two functions differ in their unknowns or their degree");
    }
    if (x.comm().size() != y.comm().size() || !std::ranges::equal(x.mesh.points(), y.mesh.points())) {
      throw InvalidInput("the two functions differ in their mesh or their ranks");
    }
  });
}

/// The integral of integrand(x, y) over all unknowns, and for H1 over the derivatives too. Gauss's rule is
/// exact, and unlike a Gram matrix it neither needs a common basis nor squares the condition of one.
template <class Integrand>
double integrate(const SolutionData& x, const SolutionData& y, Norm kind, const Integrand& integrand) {
  const Space& space = *x.space;
  require_alike(space, *y.space);
  const Rule rule = gauss_rule(space.degree + 1);
  const Tabulation x_table(space, rule.nodes);
  const Tabulation y_table(*y.space, rule.nodes);
  std::vector<double> xs(rule.nodes.size());
  std::vector<double> ys(rule.nodes.size());
  const auto mean = [&] {
    double sum = 0;
    for (std::size_t p = 0; p < xs.size(); ++p) {
      sum += rule.weights[p] * integrand(xs[p], ys[p]);
    }
    return sum;
  };
  double sum = 0;
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    for (int u = 0; u < space.unknowns; ++u) {
      x_table.values(x.coefficients, j, u, xs);
      y_table.values(y.coefficients, j, u, ys);
      sum += space.mesh.step(j) * mean();
      if (kind == Norm::h1 && u < space.differentiated) {
        x_table.derivatives(x.coefficients, j, u, xs);
        y_table.derivatives(y.coefficients, j, u, ys);
        sum += space.mesh.step(j) * mean();
      }
    }
  }
  return space.comm().sum(sum);
}

}  // namespace
}  // namespace detail

double inner_product(const Solution& x, const Solution& y, Norm kind) {
  return detail::integrate(detail::SolutionData::of(x), detail::SolutionData::of(y), kind,
                           [](double a, double b) { return a * b; });
}

double distance(const Solution& x, const Solution& y, Norm kind) {
  return std::sqrt(detail::integrate(detail::SolutionData::of(x), detail::SolutionData::of(y), kind,
                                     [](double a, double b) { return (a - b) * (a - b); }));
}

}  // namespace lsdae
