#include "space/norms.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "polynomial/nodes.hpp"

namespace lsdae::detail {

Matrix gram_root(const Polynomials& polynomials) {
  const Rule rule = gauss_rule(polynomials.size());
  Matrix root = polynomials.at(rule.nodes);
  for (int i = 0; i < root.rows(); ++i) {
    for (double& entry : root.row(i)) {
      entry *= std::sqrt(rule.weights[i]);
    }
  }
  return root;
}

InnerProducts::InnerProducts(const Space& space) : space_(space) {
  const auto nonzero_terms = [](const Polynomials& polynomials) {
    const Matrix root = gram_root(polynomials);
    const Matrix gram = transpose(root) * root;
    const double rounding = 4 * gram.rows() * std::numeric_limits<double>::epsilon();
    std::vector<Term> terms;
    for (int i = 0; i < gram.rows(); ++i) {
      for (int j = 0; j < gram.rows(); ++j) {
        if (std::abs(gram(i, j)) > rounding * std::sqrt(gram(i, i) * gram(j, j))) {
          terms.push_back({i, j, gram(i, j)});
        }
      }
    }
    return terms;
  };
  plain_ = nonzero_terms(space.basis.plain);
  integrated_ = nonzero_terms(space.basis.integrated);
}

std::vector<double> InnerProducts::local(std::span<const double> x, std::span<const double> y,
                                         double derivative_weight) const {
  const auto form = [](const std::vector<Term>& terms, const double* left, const double* right) {
    double sum = 0;
    for (const Term& term : terms) {
      sum += term.value * left[term.row] * right[term.column];
    }
    return sum;
  };
  std::vector<double> sums(space_.unknowns);
  for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
    const double h = space_.mesh.step(j);
    for (int u = 0; u < space_.unknowns; ++u) {
      const double* const left = space_.piece(x, j, u).data();
      const double* const right = space_.piece(y, j, u).data();
      sums[u] += h * (u < space_.differentiated ? h * h * form(integrated_, left, right) +
                                                      derivative_weight * form(plain_, left + 1, right + 1)
                                                : form(plain_, left, right));
    }
  }
  return sums;
}

double InnerProducts::operator()(Norm kind, std::span<const double> x, std::span<const double> y) const {
  const std::vector<double> sums = local(x, y, kind == Norm::h1 ? 1 : 0);
  return space_.comm().sum(std::accumulate(sums.begin(), sums.end(), 0.0));
}

}  // namespace lsdae::detail
