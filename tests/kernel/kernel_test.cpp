#include <boost/test/unit_test.hpp>
#include <cmath>
#include <random>

#include "kernel/blocked_front.hpp"
#include "kernel/buffer.hpp"
#include "kernel/kernels.hpp"
#include "support/matrix.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

/// Each unknown is coupled to its two neighbours.
double flops_of_chain(int unknowns) {
  BlockPattern::Incidence incidence;
  for (int u = 0; u < unknowns; ++u) {
    incidence.insert({{u, std::max(u - 1, 0)}, {u, u}, {u, std::min(u + 1, unknowns - 1)}});
  }
  const BlockPattern pattern({unknowns, 0, 3}, 4, incidence);
  return StepPlan(pattern, {}, {}, false, false).flops;
}

/// A dense block on top of a triangle. R must have the same Gram matrix.
void check_front(const Kernels& kernels, int rows, int columns, bool large) {
  std::mt19937 engine(rows);
  std::vector<double> entries(rows * columns + triangle_size(columns));
  std::ranges::generate(entries, [&] { return static_cast<double>(engine()) / 2147483648.0 - 1; });
  const std::vector<int> slots = index_range(0, columns);
  RowBlock blocks[] = {{index_range(0, rows), {}}, triangle_block(slots, rows, From::carry)};
  Matrix stacked(rows + columns, columns);
  for (int j = 0; j < columns; ++j) {
    blocks[0].pieces.push_back({j, From::values, static_cast<std::size_t>(j) * rows, rows});
    for (int i = 0; i <= rows + j; ++i) {
      stacked(i, j) =
          i < rows ? entries[j * rows + i] : entries[rows * columns + triangle_size(j) + i - rows];
    }
  }
  int next_slot = rows + columns;
  const Front front = plan_front(slots, 0, blocks, Remainder::triangle, next_slot);
  BOOST_CHECK_EQUAL(is_large(front), large);
  const Buffer factors(front.factor_size);
  const Buffer packed(front.remainder_size);
  const Buffer scratch(scratch_size(kernels, front));
  kernels.factor(front, {.values = entries.data(), .carry = &entries[rows * columns]}, factors.data(),
                 packed.data(), scratch.data());

  Matrix r(columns, columns);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i <= j; ++i) {
      r(i, j) = packed.data()[triangle_size(j) + i];
    }
  }
  const Matrix expected = transpose(stacked) * stacked;
  const Matrix gram = transpose(r) * r;
  double worst = 0;
  for (int i = 0; i < columns * columns; ++i) {
    worst = std::max(worst, std::abs(gram.data()[i] - expected.data()[i]));
  }
  BOOST_CHECK_LE(worst, 1e-14 * (rows + columns));
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_front_is_factored_orthogonally) {
  for (const Kernel kernel : {Kernel::scalar, Kernel::baseline, Kernel::avx2, Kernel::avx512}) {
    if (is_available(kernel)) {
      BOOST_TEST_INFO_SCOPE(name(kernel));
      check_front(*select_kernels(kernel).single, 1, 1, false);
      check_front(*select_kernels(kernel).single, 2, 37, false);
      check_front(*select_kernels(kernel).single, 45, 17, false);
      check_front(*select_kernels(kernel).single, 300, 70, true);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_interior_of_a_chain_costs_in_proportion_to_its_length) {
  BOOST_CHECK_LE(flops_of_chain(400), 4.2 * flops_of_chain(100));
}
