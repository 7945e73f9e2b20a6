#include "stages/growth_search.hpp"

#include <slepcbv.h>

#include <algorithm>
#include <cmath>

#include "stages/constants.hpp"
#include "stages/shifted_solver.hpp"
#include "support/eigenvalues.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

using namespace stages;
using Rates = std::vector<std::complex<double>>;

class Cayley {
 public:
  Cayley(const Comm& comm, const Pencil& pencil, const std::string& prefix)
      : comm_(comm), pencil_(pencil), solver_(comm, prefix) {
    check(MatGetOwnershipRange(pencil.a, &begin_, &end_));
  }

  /// The growing modes that stand out at this shift. None if the search breaks down.
  std::optional<Rates> rates_near(double shift) {
    shift_ = shift;
    if (solver_.factor(pencil_, shift) != ShiftedSolver::Outcome::factored) {
      return std::nullopt;
    }
    // Each solve removes one link of the chains that belong to infinite eigenvalues.
    constexpr int purges = 4;
    is_finite_ = true;
    Matrix start(1, static_cast<int>(end_ - begin_));
    for (int i = 0; i < start.columns(); ++i) {
      start(0, i) = RandomField(1)(begin_ + i);
    }
    for (int i = 0; i < purges; ++i) {
      start = resolve(start.row(0));
    }
    if (!is_finite_ || comm_.sum(dot(start.row(0), start.row(0))) == 0) {
      return is_finite_ ? std::optional(Rates()) : std::nullopt;
    }
    return growing_rates(arnoldi(std::move(start)));
  }

 private:
  /// s (s A + B)^-1 A x. SLEPc gets zeros in place of what is not finite.
  Matrix resolve(std::span<const double> x) {
    Matrix result(1, static_cast<int>(x.size()));
    add_product(comm_, pencil_.a, x, result.row(0));
    solver_.solve(result);
    is_finite_ = is_finite_ && std::isfinite(comm_.sum(dot(result.row(0), result.row(0))));
    for (double& entry : result.row(0)) {
      entry = is_finite_ ? shift_ * entry : 0;
    }
    return result;
  }

  /// The Hessenberg matrix of the Arnoldi method. It is smaller if the Krylov space is invariant.
  Matrix arnoldi(Matrix next) {
    Owned<BV> basis;
    check(BVCreate(comm_.get(), basis.out()));
    check(BVSetSizes(basis, end_ - begin_, PETSC_DETERMINE, arnoldi_steps + 1));
    check(BVSetType(basis, BVSVEC));
    const Owned<Vec> view = view_as_vector(comm_, next.row(0));
    Matrix columns(arnoldi_steps + 1, arnoldi_steps + 1);
    int steps = 0;
    for (;; ++steps) {
      double norm = 0;
      PetscBool is_dependent = PETSC_FALSE;
      check(BVInsertVec(basis, steps, view));
      check(BVOrthogonalizeColumn(basis, steps, columns.row(steps).data(), &norm, &is_dependent));
      if (is_dependent || (steps > 0 && norm < invariant) || steps == arnoldi_steps || !is_finite_) {
        break;
      }
      columns(steps, steps) = norm;
      check(BVScaleColumn(basis, steps, 1 / norm));
      check(BVCopyVec(basis, steps, view));
      const Matrix resolved = resolve(next.row(0));
      const WriteEntries x(view);
      std::ranges::transform(resolved.row(0), x, x.begin(), [](double y, double z) { return 2 * y - z; });
    }
    Matrix hessenberg(steps, steps);
    for (int j = 0; j < steps; ++j) {
      std::copy_n(columns.row(j + 1).begin(), steps, hessenberg.row(j).begin());
    }
    return transpose(hessenberg);
  }

  /// From the Ritz values outside the unit circle that have settled.
  std::optional<Rates> growing_rates(const Matrix& hessenberg) const {
    const int fewer = hessenberg.rows() < arnoldi_steps ? hessenberg.rows() : arnoldi_steps - settling_steps;
    Matrix earlier(fewer, fewer);
    for (int i = 0; i < fewer; ++i) {
      std::copy_n(hessenberg.row(i).begin(), fewer, earlier.row(i).begin());
    }
    const std::optional<Rates> values = eigenvalues(hessenberg);
    const std::optional<Rates> before = eigenvalues(earlier);
    if (!values || !before || !is_finite_) {
      return std::nullopt;
    }
    Rates rates;
    for (const std::complex<double> value : *values) {
      const auto agrees = [&](std::complex<double> other) {
        return std::abs(other - value) < clear_of_circle * (std::abs(value) - 1);
      };
      if (std::ranges::any_of(*before, agrees)) {
        rates.push_back(shift_ * (value - 1.0) / (value + 1.0));
      }
    }
    return rates;
  }

  const Comm& comm_;
  const Pencil& pencil_;
  ShiftedSolver solver_;
  PetscInt begin_ = 0;
  PetscInt end_ = 0;
  double shift_ = 0;
  bool is_finite_ = true;
};

Owned<Mat> perturbed(const Comm& comm, Mat matrix, int seed) {
  PetscInt begin = 0;
  check(MatGetOwnershipRange(matrix, &begin, nullptr));
  return combined(comm, matrix, matrix, [&](const EntryPair& entry) {
    return entry.first * (1 + entry_change * RandomField(seed).part(begin + entry.row)(entry.column));
  });
}

std::vector<double> shifts_for(const Comm& comm, const Pencil& pencil, double duration) {
  const std::vector<double> a = row_sums(pencil.a, pencil.b, [](const auto& e) { return std::abs(e.first); });
  const std::vector<double> b =
      row_sums(pencil.a, pencil.b, [](const auto& e) { return std::abs(e.second); });
  double fastest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    fastest = std::max(fastest, a[i] > 0 ? b[i] / a[i] : 0);
  }
  fastest = comm.max(fastest);
  std::vector<double> shifts{first_shift / duration};
  for (int far = 0; far < far_shifts && shifts.back() * duration < last_shift;) {
    far += shifts.back() > fastest ? 1 : 0;
    shifts.push_back(shifts.back() * (far > 0 ? far_ratio : shift_ratio));
  }
  return shifts;
}

}  // namespace

Modes search_growing_modes(const Comm& comm, const Pencil& pencil, double duration,
                           const std::string& prefix) {
  Modes modes;
  Cayley transform(comm, pencil, prefix);
  for (const double shift : shifts_for(comm, pencil, duration)) {
    std::optional<Rates> rates = transform.rates_near(shift);
    if (!rates) {
      return {.is_known = false};
    }
    std::erase_if(*rates, [&](std::complex<double> rate) {
      const double speed = Modes::of({&rate, 1}, duration).fastest_growing;
      return speed <= (1 + mode_change) * modes.fastest_growing || speed > shift * sight ||
             speed < shift / sight;
    });
    // Ritz values that come of rounding move with the entries, and those of a non-normal operator with the
    // shift.
    for (int trial = 1; trial <= confirmations && !rates->empty(); ++trial) {
      const Pencil changed{perturbed(comm, pencil.a, 2 * trial), perturbed(comm, pencil.b, 2 * trial + 1)};
      const double nearer =
          shift *
          std::pow(confirming_ratio, Modes::of(*rates, duration).fastest_growing > shift ? trial : -trial);
      const Rates again = Cayley(comm, changed, prefix).rates_near(nearer).value_or(*rates);
      std::erase_if(*rates, [&](std::complex<double> rate) {
        return std::ranges::none_of(again, [&](std::complex<double> other) {
          return std::abs(other - rate) <= mode_change * std::abs(rate) && other.real() > rate.real() / 2;
        });
      });
    }
    modes.merge(Modes::of(*rates, duration));
  }
  return modes;
}

}  // namespace lsdae::detail
