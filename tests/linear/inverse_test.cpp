// The structured QR against a dense solve, on random problems of every shape.
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <random>

#include "linear/kkt_solver.hpp"
#include "space/constraints.hpp"
#include "support/decompositions.hpp"
#include "system/discretization.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  int integer(int least, int most) { return least + static_cast<int>(engine_() % (most - least + 1)); }
  double real() { return static_cast<double>(engine_()) / 2147483648.0 - 1; }
  std::vector<double> reals(std::size_t count) {
    std::vector<double> values(count);
    std::ranges::generate(values, [&] { return real(); });
    return values;
  }

 private:
  std::mt19937 engine_;
};

/// Entries a + b t, some of them zero. A strong diagonal from `first_diagonal` on keeps the DAE at index 1.
MatrixFunction random_matrix(Dice& dice, int rows, int columns, int first_diagonal, double density) {
  std::vector<double> offsets(rows * columns);
  std::vector<double> slopes(rows * columns);
  for (int i = 0; i < rows * columns; ++i) {
    const bool present = std::abs(dice.real()) < density;
    const bool diagonal = i / columns == i % columns && i / columns >= first_diagonal;
    offsets[i] = (present ? dice.real() / rows : 0) + (diagonal ? 3 : 0);
    slopes[i] = present ? dice.real() / rows : 0;
  }
  return [=](double t, Values out) {
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      out.data()[i] = offsets[i] + slopes[i] * t;
    }
  };
}

Problem random_problem(Dice& dice, int m, int k, double density) {
  Problem problem{.unknowns = m, .differentiated = k};
  problem.derivative_matrix = random_matrix(dice, m, k, 0, density);
  problem.value_matrix = random_matrix(dice, m, m, k, density);
  // 0: initial values; 1: both ends; from 2: undifferentiated unknowns at the start, the end, or both.
  const int kind = dice.integer(0, 4);
  for (int i = 0, count = k + dice.integer(0, 2); i < count; ++i) {
    Condition condition{dice.reals(m), kind > 0 ? dice.reals(m) : std::vector<double>(m)};
    std::fill(condition.at_start.begin() + (kind == 2 || kind == 4 ? m : k), condition.at_start.end(), 0);
    std::fill(condition.at_end.begin() + (kind >= 3 ? m : k), condition.at_end.end(), 0);
    condition.at_start[i % m] += i < k ? 2.0 * m : 0;
    problem.conditions.push_back(condition);
  }
  return problem;
}

Options random_options(Dice& dice, int intervals, int degree) {
  Options options{.degree = degree, .mesh = {0}};
  for (int j = 1; j < intervals; ++j) {
    options.mesh.push_back((j + 0.3 * dice.real()) / intervals);
  }
  options.mesh.push_back(1);
  // Equally spaced points lose digits at a high degree.
  const int families = degree > 4 ? 3 : 4;
  options.basis = static_cast<Basis>(dice.integer(0, families));
  options.nodes = static_cast<Nodes>(dice.integer(0, families));
  options.node_count = degree + dice.integer(1, 3);
  options.functional = dice.integer(0, 1) == 0 ? Functional::interpolation : Functional::collocation;
  options.kkt_alpha = dice.integer(0, 1) == 0 ? 1 : 0.1;
  options.condition_weight = 1.5;
  return options;
}

/// The three parts of a KKT vector, each in its global order, one after the other, on every rank.
class GlobalLayout {
 public:
  explicit GlobalLayout(const BlockMatrix& matrix) : comm_(matrix.space().comm()) {
    const Space& space = matrix.space();
    int part = 0;
    for (const std::size_t local : {matrix.local_rows(), space.local_size(), local_constraints(space)}) {
      starts[part] = size;
      firsts[part] = size + static_cast<int>(comm_.count_before(static_cast<std::int64_t>(local)));
      counts[part++] = local;
      size += static_cast<int>(comm_.count(static_cast<std::int64_t>(local)));
    }
  }

  [[nodiscard]] KktInput local(std::span<const double> x) const {
    return {x.subspan(firsts[0], counts[0]), x.subspan(firsts[1], counts[1]),
            x.subspan(firsts[2], counts[2])};
  }

  [[nodiscard]] std::vector<double> global(KktInput x) const {
    std::vector<double> result(size);
    std::ranges::copy(x.residual, result.begin() + firsts[0]);
    std::ranges::copy(x.coefficients, result.begin() + firsts[1]);
    std::ranges::copy(x.multipliers, result.begin() + firsts[2]);
    comm_.sum(result);
    return result;
  }

  int size = 0;
  int starts[3]{};
  int firsts[3]{};
  std::size_t counts[3]{};

 private:
  Comm comm_;
};

Matrix dense_kkt(const BlockMatrix& matrix, const GlobalLayout& layout, double alpha) {
  Matrix kkt(layout.size, layout.size);
  for (const auto& [rows, first] : {std::pair{matrix.sparse_rows(), layout.firsts[0]},
                                    {constraint_rows(matrix.space()), layout.firsts[2]}}) {
    for (int i = 0; i + 1 < std::ssize(rows.starts); ++i) {
      for (PetscInt entry = rows.starts[i]; entry < rows.starts[i + 1]; ++entry) {
        const int column = layout.starts[1] + static_cast<int>(rows.columns[entry]);
        kkt(first + i, column) = kkt(column, first + i) = rows.values[entry];
      }
    }
  }
  matrix.space().comm().sum({kkt.data(), static_cast<std::size_t>(layout.size) * layout.size});
  for (int i = 0; i < layout.starts[1]; ++i) {
    kkt(i, i) = alpha;
  }
  return kkt;
}

double relative_distance(const std::vector<double>& x, const std::vector<double>& reference) {
  double square = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    square += (x[i] - reference[i]) * (x[i] - reference[i]);
  }
  return std::sqrt(square / dot(reference, reference));
}

/// One unrefined solve for a random right-hand side in all three blocks, with every kernel of this machine.
void compare_kernels(const Problem& problem, Options options, Dice& dice, bool with_dense) {
  const Comm comm(MPI_COMM_WORLD);
  const PetscScope scope(comm);
  const auto space = make_space(comm, problem, options);
  std::vector<double> rhs;
  std::vector<double> reference;
  for (const Kernel kernel :
       {Kernel::scalar, Kernel::baseline, Kernel::avx2, Kernel::avx512, Kernel::lapack}) {
    if (!is_available(kernel)) {
      continue;
    }
    BOOST_TEST_INFO_SCOPE("kernel " << name(kernel));
    options.kernel = kernel;
    const Discretization discretization(space, problem, options);
    const GlobalLayout layout(discretization.matrix());
    rhs = rhs.empty() ? dice.reals(layout.size) : rhs;
    KktSolver solver(discretization.matrix(), options);
    const std::vector<double> x = layout.global(solver.solve_roughly(layout.local(rhs)));
    if (reference.empty() && with_dense) {
      const Matrix kkt = dense_kkt(discretization.matrix(), layout, options.kkt_alpha);
      if (comm.rank() == 0) {
        // The KKT matrix has a condition number of up to 1e6 here.
        BOOST_CHECK_SMALL(relative_distance(x, inverse(kkt) * std::span<const double>(rhs)), 1e-9);
      }
    }
    reference = reference.empty() ? x : reference;
    BOOST_CHECK_SMALL(relative_distance(x, reference), 1e-10);
    // Refinement multiplies by the shell operator, and would move away if that differed.
    BOOST_CHECK_SMALL(relative_distance(layout.global(solver.solve(layout.local(rhs))), reference), 1e-10);
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_preconditioner_inverts_the_kkt_matrix) {
  const unsigned first_seed = 1000 * Comm(MPI_COMM_WORLD).size();
  for (unsigned seed = first_seed; seed < first_seed + 40; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    Dice dice(seed);
    const int m = dice.integer(1, 5);
    const int degree = dice.integer(1, 4);
    const Problem problem = random_problem(dice, m, dice.integer(0, m), 0.2 * dice.integer(0, 5));
    const int intervals = seed % 8 == 0 ? 1 : dice.integer(2, std::max(3, 110 / (m * (degree + 1))));
    compare_kernels(problem, random_options(dice, intervals, degree), dice, true);
  }
}

BOOST_AUTO_TEST_CASE(all_kernels_agree_on_long_runs_and_large_blocks) {
  Dice dice(7);
  compare_kernels(random_problem(dice, 4, 3, 0.5), random_options(dice, 203, 3), dice, false);
  compare_kernels(random_problem(dice, 30, 20, 1), random_options(dice, 5, 4), dice, false);
  // Large enough for LAPACK.
  compare_kernels(random_problem(dice, 40, 8, 1), random_options(dice, 2, 13), dice, false);
  compare_kernels(random_problem(dice, 70, 60, 0.03), random_options(dice, 9, 2), dice, false);
}
