#include "space/constraints.hpp"

#include <cmath>

namespace lsdae::detail {
namespace {

/// The first local interval that owns rows.
std::int64_t first_constrained(const Space& space) { return space.mesh.owns_start() ? 1 : 0; }

/// f without its trailing zeros, which are all but two in the Legendre basis.
std::span<const double> right_end(const Space& space) {
  std::span<const double> f = space.basis.right_end;
  while (f.back() == 0) {
    f = f.first(f.size() - 1);
  }
  return f;
}

}  // namespace

std::size_t local_constraints(const Space& space) {
  return (space.mesh.local_intervals() - first_constrained(space)) * space.differentiated;
}

void multiply_constraints(const Space& space, std::span<const double> coefficients, std::span<double> jumps) {
  const Mesh& mesh = space.mesh;
  const int k = space.differentiated;
  const std::int64_t count = mesh.local_intervals();
  const std::span<const double> f = right_end(space);
  const auto at_right = [&](std::int64_t j, int u) {
    return mesh.step(j) * dot(f, space.piece(coefficients, j, u));
  };

  std::vector<double> last(k);
  std::vector<double> before(k);
  for (int u = 0; u < k && count > 0; ++u) {
    last[u] = at_right(count - 1, u);
  }
  space.comm().send_and_receive(mesh.next_rank(), last, mesh.previous_rank(), before);
  auto jump = jumps.begin();
  for (std::int64_t j = first_constrained(space); j < count; ++j) {
    for (int u = 0; u < k; ++u) {
      *jump++ = (j == 0 ? before[u] : at_right(j - 1, u)) - mesh.step(j) * space.piece(coefficients, j, u)[0];
    }
  }
}

void add_transposed_constraints(const Space& space, std::span<const double> multipliers,
                                std::span<double> coefficients) {
  const Mesh& mesh = space.mesh;
  const int k = space.differentiated;
  const std::int64_t count = mesh.local_intervals();
  const std::int64_t first = first_constrained(space);
  const std::span<const double> f = right_end(space);

  std::vector<double> after(k);
  space.comm().send_and_receive(mesh.previous_rank(), multipliers.first(mesh.previous_rank() < 0 ? 0 : k),
                                mesh.next_rank(), after);
  for (std::int64_t j = 0; j < count; ++j) {
    const double h = mesh.step(j);
    const double* const right = j + 1 < count ? multipliers.data() + (j + 1 - first) * k : after.data();
    for (int u = 0; u < k; ++u) {
      const std::span<double> piece = space.piece(coefficients, j, u);
      for (std::size_t i = 0; i < f.size(); ++i) {
        piece[i] += h * f[i] * right[u];
      }
      if (j >= first) {
        piece[0] -= h * multipliers[(j - first) * k + u];
      }
    }
  }
}

SparseRows constraint_rows(const Space& space) {
  const Mesh& mesh = space.mesh;
  const std::int64_t count = mesh.local_intervals();
  const double last_step = count > 0 ? mesh.step(count - 1) : 0;
  double step_before = 0;
  space.comm().send_and_receive(mesh.next_rank(), {&last_step, 1}, mesh.previous_rank(), {&step_before, 1});

  SparseRows rows;
  space.comm().together([&] {
    const std::span<const double> f = right_end(space);
    for (std::int64_t j = first_constrained(space); j < count; ++j) {
      const double h = j == 0 ? step_before : mesh.step(j - 1);
      for (int u = 0; u < space.differentiated; ++u) {
        const std::int64_t column = (mesh.first_local() + j) * space.columns() + space.first_column(u);
        for (int i = 0; i < std::ssize(f); ++i) {
          if (f[i] != 0) {
            rows.add(column - space.columns() + i, h * f[i]);
          }
        }
        rows.add(column, -mesh.step(j));
        rows.end_row();
      }
    }
  });
  return rows;
}

double max_jump(const Space& space, std::span<const double> coefficients) {
  std::vector<double> jumps;
  space.comm().together([&] { jumps.resize(local_constraints(space)); });
  multiply_constraints(space, coefficients, jumps);
  double largest = 0;
  for (const double jump : jumps) {
    largest = std::max(largest, std::abs(jump));
  }
  return space.comm().max(largest);
}

}  // namespace lsdae::detail
