#pragma once

#include <cholmod.h>

#include <span>
#include <vector>

#include "case.hpp"
#include "examples.hpp"

namespace bench {

/// lsdae's least-squares problem without constraints. A differentiated unknown has a hat function for each
/// mesh point, and integrated Legendre polynomials inside the intervals. The columns go through the
/// intervals: first the interior ones, unknown by unknown, and then the hats of the left end.
class ContinuousSystem {
 public:
  /// `order` lists the unknowns as their interior columns follow one another.
  ContinuousSystem(const Example& example, const Case& mesh, std::vector<int> order);

  [[nodiscard]] std::size_t rows() const;
  [[nodiscard]] std::size_t columns() const;
  [[nodiscard]] std::size_t entries() const;

  /// Writes the compressed columns in one pass, into arrays of the sizes above.
  void assemble(cholmod_sparse& matrix, double* rhs) const;
  /// The coefficients of the same function in lsdae's Legendre basis.
  [[nodiscard]] std::vector<double> legendre_coefficients(const double* solution) const;

 private:
  /// An equation that uses an unknown, with the places of its entries in A(t) and B(t), or -1.
  struct Use {
    int equation;
    int derivative = -1;
    int value = -1;
  };
  /// A function and its derivative at the nodes, times the weights of the rows.
  struct Shape {
    std::vector<double> values;
    std::vector<double> derivatives;
  };
  struct Samples;
  struct Cursor;

  void find_uses();
  void tabulate_shapes();
  [[nodiscard]] const std::vector<Shape>& interior_shapes(int unknown) const;
  [[nodiscard]] std::int64_t first_row(std::int64_t interval) const;
  void sample(std::int64_t first, std::int64_t last, Samples& samples) const;
  void write_block(int unknown, const Shape& shape, std::int64_t interval, const Samples& samples,
                   Cursor& cursor) const;
  void write_hats(std::int64_t point, const Samples& samples, Cursor& cursor) const;
  void write_rhs(std::int64_t interval, const Samples& samples, double* rhs) const;

  const Example& example_;
  const lsdae::Problem& problem_;
  int degree_;
  int node_count_;
  std::int64_t intervals_;
  double step_;
  std::vector<int> order_;
  std::vector<std::vector<Use>> uses_;
  std::vector<double> nodes_;
  std::vector<double> weights_;
  Shape falling_;
  Shape rising_;
  std::vector<Shape> bubbles_;
  std::vector<Shape> polynomials_;
};

}  // namespace bench
