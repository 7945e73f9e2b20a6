#include "diagnosis/echelon.hpp"

#include <climits>

namespace lsdae::detail {

Row values_of(const Row& row, int shift) {
  Row values;
  for (int place = 0; place < row.size(); ++place) {
    values.append(row.column(place) + shift, row.series(place));
  }
  return values;
}

void Echelon::push(Relation relation, int column) {
  solved_by_.resize(std::max<std::size_t>(solved_by_.size(), column + 1), -1);
  solved_by_[column] = static_cast<int>(relations_.size());
  relations_.push_back(std::move(relation));
}

void Echelon::add_constraints(const Reduction& reduction, const std::vector<StochasticReal>& values,
                              int first) {
  for (const auto& [equation, unknown] : reduction.constraints) {
    push({values_of(reduction.rows[equation], first), values.empty() ? StochasticReal{} : values[equation]},
         first + unknown);
  }
}

Relation Echelon::remainder(Relation relation) const {
  Row scratch;
  Row& row = relation.row;
  while (true) {
    int earliest = INT_MAX;
    int place = -1;
    for (int i = 0; i < row.size() && row.column(i) < std::ssize(solved_by_); ++i) {
      if (const int solver = solved_by_[row.column(i)]; solver >= 0 && solver < earliest) {
        earliest = solver;
        place = i;
      }
    }
    if (place < 0) {
      return relation;
    }
    const Relation& source = relations_[earliest];
    const int column = row.column(place);
    std::array<StochasticReal, 1> factor;
    negative_quotient(factor, row.series(place), source.row.series(source.row.find(column)), *sampler_);
    row.cancel(column, factor, source.row, *sampler_, scratch);
    add_product({&relation.value, 1}, factor, {&source.value, 1}, *sampler_);
  }
}

bool Echelon::add(const Relation& remainder, int first, int last) {
  const Row& row = remainder.row;
  const std::vector<int> columns = row.significant_columns(first, last);
  if (!columns.empty()) {
    push(remainder,
         std::ranges::max(columns, {}, [&](int c) { return std::abs(row.value(row.find(c)).value); }));
  }
  return !columns.empty();
}

}  // namespace lsdae::detail
