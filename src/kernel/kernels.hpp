#pragma once

#include <cstdint>
#include <lsdae/options.hpp>

#include "kernel/step_plan.hpp"

namespace lsdae::detail {

struct Strip;

/// Where an entry of A(t) or B(t) comes from: samples by batch, node and lane, or else a constant.
struct EntrySource {
  const double* samples = nullptr;
  double constant = 0;
};

/// Fills some batches of a strip. The tables have one row for each polynomial and one column for each node.
struct AssemblyJob {
  std::int64_t first_batch;
  std::int64_t batches;
  /// For each block of the pattern.
  const EntrySource* derivative_entries;
  const EntrySource* value_entries;
  const double* plain_table;
  const double* integrated_table;
  /// A row is multiplied by both: that of its node, and that of its batch, equation and lane.
  const double* node_scales;
  const double* equation_scales;
  /// Then applied across the nodes, row by row. May be null.
  const double* mixing;
};

/// rows = A columns + diagonal * dual_rows, and dual_columns = A^T dual_rows. All point at the strip's first
/// interval.
struct ProductJob {
  const double* columns;
  const double* dual_rows;
  double diagonal;
  double* rows;
  double* dual_columns;
  double* scratch;
};

/// The memory of one strip's factorization.
struct StripWork {
  const StepPlan* plan;
  double* factors;
  /// What a solve keeps between its two sweeps.
  double* state;
  double* scratch;
};

/// One solve of the KKT system on a strip. All arrays begin at its first interval, except that the
/// multipliers and jumps begin at the second if the first has none.
struct SolveJob {
  double alpha;
  bool first_has_jump;
  const double* f;
  /// Null where they are zero.
  const double* g;
  const double* jumps;
  double* s;
  double* c;
  double* multipliers;
  /// For each lane, the row vector and then the column vector of its segment. The forward sweep writes them,
  /// and the backward sweep reads their solved values.
  double* segments;
};

/// The arrays of From, as one front sees them.
struct FrontInput {
  const double* values = nullptr;
  const double* work = nullptr;
  const double* carry = nullptr;
};

/// The numerical work, for one instruction set and one number of lanes. Each lane runs through its own
/// intervals, and an array entry is one double for each lane.
class Kernels {
 public:
  [[nodiscard]] virtual int lanes() const = 0;
  /// Whether large fronts go to LAPACK. Only with one lane.
  [[nodiscard]] virtual bool uses_lapack() const = 0;

  virtual void assemble(const Strip& strip, const AssemblyJob& job) const = 0;
  virtual void multiply(const Strip& strip, const ProductJob& job) const = 0;
  /// Only rows = |A| |columns|: the size of the terms that each row adds up.
  virtual void multiply_magnitudes(const Strip& strip, const ProductJob& job) const = 0;
  /// Writes each lane's segment as a packed triangle.
  virtual void factor(const Strip& strip, const StripWork& work, double* triangles) const = 0;
  virtual void sweep_forward(const Strip& strip, const StripWork& work, const SolveJob& job) const = 0;
  virtual void sweep_backward(const Strip& strip, const StripWork& work, const SolveJob& job) const = 0;

  /// The same for a single front.
  virtual void factor(const Front& front, FrontInput input, double* factors, double* remainder,
                      double* scratch) const = 0;
  virtual void forward(const Front& front, const double* factors, double* rows, double* columns,
                       double* scratch) const = 0;
  virtual void backward(const Front& front, const double* factors, double* rows, double* columns,
                        double* scratch) const = 0;
  /// A plain least-squares solve: Q^T on the way forward, and back substitution on the way back.
  virtual void transform(const Front& front, const double* factors, double* rows, double* columns,
                         double* scratch) const = 0;
  virtual void substitute(const Front& front, const double* factors, double* columns,
                          double* scratch) const = 0;

 protected:
  ~Kernels() = default;
};

/// The most columns that a front kernel works on at once. They stay in the first-level cache.
inline constexpr int widest_panel = 16;

/// The entries of scratch that the kernels need for a front.
std::size_t scratch_size(const Kernels& kernels, const Front& front);

/// The kernels of one instruction set.
struct KernelSet {
  /// avx512, avx2 or baseline.
  Kernel instructions;
  const Kernels* batched;
  const Kernels* single;
};

bool is_available(Kernel choice);
/// Throws InvalidInput if this processor lacks the choice.
KernelSet select_kernels(Kernel choice);

}  // namespace lsdae::detail
