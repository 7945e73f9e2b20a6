#pragma once

#include <vector>

#include "diagnosis/reduction.hpp"

namespace lsdae::detail {

/// The linear equation row * x = value, with plain numbers for entries.
struct Relation {
  Row row;
  StochasticReal value;
};

/// Independent relations, each solved for a column that those after it do not hold.
class Echelon {
 public:
  explicit Echelon(ErrorSampler& sampler) : sampler_(&sampler) {}

  /// The constraints of a reduction, with unknown u in column `first + u`. `values` has the right-hand
  /// side of every reduced row, or is empty if only the rows matter.
  void add_constraints(const Reduction& reduction, const std::vector<StochasticReal>& values, int first = 0);
  /// What is left of a relation once those here are substituted.
  [[nodiscard]] Relation remainder(Relation relation) const;
  /// Takes in a remainder, solved for its largest entry in the columns [first, last). False if it has none.
  bool add(const Relation& remainder, int first, int last);

 private:
  ErrorSampler* sampler_;
  std::vector<Relation> relations_;
  /// For each column, the place of the relation that is solved for it, or -1.
  std::vector<int> solved_by_;

  void push(Relation relation, int column);
};

/// The values of a row's series, moved `shift` columns to the right.
Row values_of(const Row& row, int shift = 0);

}  // namespace lsdae::detail
