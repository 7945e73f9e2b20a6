#include "stages/growth_proof.hpp"

#include <algorithm>
#include <cmath>

#include "stages/constants.hpp"

namespace lsdae::detail {
namespace {

using namespace stages;

Owned<Mat> transposed(Mat matrix) {
  Owned<Mat> result;
  check(MatTranspose(matrix, MAT_INITIAL_MATRIX, result.out()));
  return result;
}

Owned<Mat> scaled(const Comm& comm, Mat matrix, std::span<const double> rows,
                  std::span<const double> columns) {
  Owned<Mat> result;
  check(MatDuplicate(matrix, MAT_COPY_VALUES, result.out()));
  check(MatDiagonalScale(result, view_as_vector(comm, rows), view_as_vector(comm, columns)));
  return result;
}

double diagonal_of_first(const EntryPair& entry) { return entry.is_diagonal ? entry.first : 0; }
double rest_of_first(const EntryPair& entry) { return entry.is_diagonal ? 0 : std::abs(entry.first); }

bool are_equal(const Comm& comm, Mat first, Mat second) {
  const std::vector<double> excess = row_sums(first, second, [](const EntryPair& entry) {
    return std::abs(entry.first - entry.second) - row_slack * std::abs(entry.first);
  });
  return !comm.any(!std::ranges::all_of(excess, [](double x) { return x <= 0; }));
}

/// By the inertia of a symmetric factorization.
bool is_definite(const Comm& comm, Mat matrix) {
  check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
  Owned<Mat> factors;
  Owned<IS> rows;
  Owned<IS> columns;
#ifdef PETSC_HAVE_MUMPS
  // The inertia would miss the pivots of a root that ScaLAPACK factors.
  constexpr int serial_root = 13;
  check(MatGetFactor(matrix, MATSOLVERMUMPS, MAT_FACTOR_CHOLESKY, factors.out()));
  check(MatMumpsSetIcntl(factors, serial_root, 1));
  // A definite matrix needs no pivoting.
  constexpr int pivot_threshold = 1;
  check(MatMumpsSetCntl(factors, pivot_threshold, 0));
#else
  if (comm.size() > 1) {
    return false;
  }
  check(MatGetFactor(matrix, MATSOLVERPETSC, MAT_FACTOR_CHOLESKY, factors.out()));
  check(MatGetOrdering(matrix, MATORDERINGND, rows.out(), columns.out()));
#endif
  MatFactorInfo info;
  check(MatFactorInfoInitialize(&info));
  info.fill = 1;
  check(MatCholeskyFactorSymbolic(factors, matrix, rows, &info));
  check(MatCholeskyFactorNumeric(factors, matrix, &info));
  MatFactorError error = MAT_FACTOR_NOERROR;
  check(MatFactorGetError(factors, &error));
  if (comm.any(error != MAT_FACTOR_NOERROR)) {
    return false;
  }
  PetscInt negative = 0;
  check(MatGetInertia(factors, &negative, nullptr, nullptr));
  return !comm.any(negative > 0);
}

/// Of a symmetric matrix. Diagonal dominance spares the factorization.
bool is_semidefinite(const Comm& comm, Mat matrix) {
  std::vector<double> diagonal = row_sums(matrix, matrix, diagonal_of_first);
  const std::vector<double> rest = row_sums(matrix, matrix, rest_of_first);
  bool is_dominant = true;
  bool is_possible = true;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    is_dominant = is_dominant && diagonal[i] >= (1 - row_slack) * rest[i];
    is_possible = is_possible && std::isfinite(diagonal[i] + rest[i]) &&
                  (diagonal[i] > 0 || (diagonal[i] == 0 && rest[i] == 0));
    diagonal[i] = diagonal[i] > 0 ? 1 / std::sqrt(diagonal[i]) : 1;
  }
  if (comm.any(!is_possible)) {
    return false;
  }
  if (!comm.any(!is_dominant)) {
    return true;
  }
  const Owned<Mat> unit = scaled(comm, matrix, diagonal, diagonal);
  return is_definite(comm, combined(comm, unit, unit, [](const EntryPair& entry) {
                       return entry.is_diagonal ? 1 + definite_slack : entry.first;
                     }));
}

/// 0 for each algebraic unknown that is prescribed or is a mere output, since it takes part in no mode.
std::vector<double> coupled_unknowns(const Comm& comm, const Pencil& pencil,
                                     std::span<const double> inertia) {
  const std::vector<bool> is_differentiated = used_columns(comm, pencil.a);
  const std::vector<double> diagonal = row_sums(pencil.b, pencil.b, diagonal_of_first);
  const std::vector<double> in_row = row_sums(pencil.b, pencil.b, rest_of_first);
  const std::vector<bool> is_used = used_columns(comm, combined(comm, pencil.b, pencil.b, rest_of_first));
  std::vector<double> mask(diagonal.size());
  for (std::size_t i = 0; i < mask.size(); ++i) {
    const bool is_algebraic = inertia[i] == 0 && !is_differentiated[i] && diagonal[i] != 0;
    mask[i] = is_algebraic && (in_row[i] == 0 || !is_used[i]) ? 0 : 1;
  }
  return mask;
}

}  // namespace

std::optional<GrowthBound> prove_growth_bound(const Comm& comm, const Pencil& pencil, double rate) {
  const std::vector<double> inertia =
      row_sums(pencil.a, pencil.a, [](const EntryPair& entry) { return std::abs(entry.first); });
  const std::vector<double> mask = coupled_unknowns(comm, pencil, inertia);
  const std::vector<double> leading = row_sums(pencil.a, pencil.b, [&](const EntryPair& entry) {
    return !entry.is_diagonal ? 0 : inertia[entry.row] > 0 ? entry.first : entry.second;
  });
  const auto signs = [&](double of_constraints) {
    std::vector<double> result(mask.size());
    for (std::size_t i = 0; i < mask.size(); ++i) {
      result[i] = mask[i] * (leading[i] == 0 ? of_constraints : std::copysign(1.0, leading[i]));
    }
    return result;
  };
  const Owned<Mat> a = scaled(comm, pencil.a, signs(1), mask);
  if (!are_equal(comm, a, transposed(a)) || !is_semidefinite(comm, a)) {
    return std::nullopt;
  }
  // A constraint has no diagonal entry to tell its sign.
  for (const double sign : {1, -1}) {
    const Owned<Mat> b = scaled(comm, pencil.b, signs(sign), mask);
    const Owned<Mat> mirrored = transposed(b);
    const Owned<Mat> symmetric = combined(comm, b, mirrored, [](const EntryPair& entry) {
      const double sum = entry.first + entry.second;
      return std::abs(sum) <= row_slack * std::abs(entry.first) ? 0 : sum;
    });
    const auto holds = [&](double bound) {
      return is_semidefinite(comm, combined(comm, a, symmetric, [&](const EntryPair& entry) {
                               return 2 * bound * entry.first + entry.second;
                             }));
    };
    const bool is_real = are_equal(comm, b, mirrored);
    if (holds(rate)) {
      return GrowthBound{rate, is_real};
    }
    // Beyond this, a solution overflows.
    constexpr double largest_exponent = 1024;
    if (is_real && holds(largest_exponent * rate)) {
      double bound = bound_ratio * rate;
      while (bound < largest_exponent * rate && !holds(bound)) {
        bound *= bound_ratio;
      }
      return GrowthBound{bound, true};
    }
    if (!comm.any(std::ranges::count(leading, 0.0) > 0)) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace lsdae::detail
