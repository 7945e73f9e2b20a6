#include "diagnosis/modes.hpp"

#include <algorithm>
#include <array>

#include "diagnosis/echelon.hpp"
#include "support/eigenvalues.hpp"

namespace lsdae::detail {
namespace {

Relation unit_relation(int column) {
  Relation relation;
  relation.row.append(column, std::array{StochasticReal{1}});
  return relation;
}

}  // namespace

std::shared_ptr<const Reduction> reduce_frozen(std::vector<SparseEntry>& entries, int unknowns,
                                               ErrorSampler& sampler) {
  std::ranges::sort(entries, {}, [](const SparseEntry& entry) { return std::pair(entry.row, entry.column); });
  std::vector<Row> rows(unknowns);
  for (const auto& [row, column, value] : entries) {
    if (!std::isfinite(value)) {
      return nullptr;
    }
    rows[row].append(column, std::array{sampler.rounded(value)});
  }
  return std::make_shared<const Reduction>(*reduce(std::move(rows), sampler));
}

std::optional<std::vector<std::complex<double>>> mode_rates(const Reduction& reduction,
                                                            ErrorSampler& sampler) {
  const int m = static_cast<int>(reduction.rows.size());
  Echelon ode(sampler);
  std::vector<int> places(m, -1);
  int size = 0;
  for (const auto& [equation, unknown] : reduction.differential) {
    ode.add({values_of(reduction.rows[equation]), {}}, m + unknown, m + unknown + 1);
    places[unknown] = size++;
  }
  Matrix matrix(size, size);
  for (const Pivot& pivot : reduction.differential) {
    const Row rest = ode.remainder(unit_relation(m + pivot.unknown)).row;
    for (int i = 0; i < rest.size() && rest.column(i) < m; ++i) {
      if (const int place = places[rest.column(i)]; place >= 0 && rest.value(i).significant(4)) {
        matrix(places[pivot.unknown], place) = rest.value(i).value;
      }
    }
  }
  return eigenvalues(std::move(matrix));
}

std::vector<bool> free_unknowns(const Reduction& reduction, int differentiated, ErrorSampler& sampler) {
  const int m = static_cast<int>(reduction.rows.size());
  int missing = reduction.free_parameters();
  std::vector<bool> is_free(differentiated);
  if (missing < differentiated) {
    Echelon echelon(sampler);
    echelon.add_constraints(reduction, {});
    // An unknown that is nearly decided already would fix its parameter poorly, so it waits for better ones.
    for (const double share : {0.5, 0.1, 1e-2, 1e-4, 1e-8, 0.0}) {
      for (int u = 0; u < differentiated && missing > 0; ++u) {
        const Relation rest = echelon.remainder(unit_relation(u));
        double largest = 0;
        for (int i = 0; i < rest.row.size(); ++i) {
          largest = std::max(largest, std::abs(rest.row.value(i).value));
        }
        if (largest >= share && echelon.add(rest, 0, m)) {
          is_free[u] = true;
          --missing;
        }
      }
    }
  }
  if (missing > 0) {
    is_free.assign(differentiated, true);
  }
  return is_free;
}

}  // namespace lsdae::detail
