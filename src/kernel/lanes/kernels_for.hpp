#pragma once

#include "kernel/lanes/blocks.hpp"
#include "kernel/lanes/one_lane.hpp"
#include "kernel/lanes/sets.hpp"
#include "kernel/lanes/strip_factor.hpp"
#include "kernel/lanes/strip_solve.hpp"

namespace lsdae::detail {

template <class Lanes>
class KernelsFor final : public Kernels {
  using Lot = Batch<Lanes>;
  static_assert(Lanes::count <= most_lanes);

 public:
  static const Kernels* get() {
    static const KernelsFor kernels;
    return &kernels;
  }

  [[nodiscard]] int lanes() const override { return Lanes::count; }
  [[nodiscard]] bool uses_lapack() const override { return Lanes::count == 1 && Lanes::tuned; }

  void assemble(const Strip& strip, const AssemblyJob& job) const override {
    Blocks<Lanes>::assemble(strip, job);
  }
  void multiply(const Strip& strip, const ProductJob& job) const override {
    Blocks<Lanes>::multiply(strip, job);
  }
  void multiply_magnitudes(const Strip& strip, const ProductJob& job) const override {
    Blocks<Lanes>::multiply_magnitudes(strip, job);
  }
  void factor(const Strip& strip, const StripWork& work, double* triangles) const override {
    StripFactor<Lanes>::run(strip, work, triangles);
  }
  void sweep_forward(const Strip& strip, const StripWork& work, const SolveJob& job) const override {
    StripSolve<Lanes>(strip, work, job).forward();
  }
  void sweep_backward(const Strip& strip, const StripWork& work, const SolveJob& job) const override {
    StripSolve<Lanes>(strip, work, job).backward();
  }

  void factor(const Front& front, FrontInput input, double* factors, double* remainder,
              double* scratch) const override {
    const typename FrontFactor<Lanes>::Input packed{Lot::packs(input.values),
                                                    Lot::packs(input.work),
                                                    Lot::packs(input.carry),
                                                    typename Lanes::Pack(1.0),
                                                    {},
                                                    {}};
    FrontFactor<Lanes>::run(front, packed, Lot::packs(factors), Lot::packs(remainder), Lot::packs(scratch));
  }
  void forward(const Front& front, const double* factors, double* rows, double* columns,
               double* scratch) const override {
    FrontSolve<Lanes>().forward(front, Lot::packs(factors), true, Lot::packs(rows), Lot::packs(columns),
                                Lot::packs(scratch));
  }
  void backward(const Front& front, const double* factors, double* rows, double* columns,
                double* scratch) const override {
    FrontSolve<Lanes>().backward(front, Lot::packs(factors), Lot::packs(rows), Lot::packs(columns),
                                 Lot::packs(scratch));
  }
  void transform(const Front& front, const double* factors, double* rows, double* columns,
                 double* scratch) const override {
    FrontSolve<Lanes>().forward(front, Lot::packs(factors), false, Lot::packs(rows), Lot::packs(columns),
                                Lot::packs(scratch));
  }
  void substitute(const Front& front, const double* factors, double* columns,
                  double* scratch) const override {
    FrontSolve<Lanes>().substitute(front, Lot::packs(factors), Lot::packs(columns), Lot::packs(scratch));
  }
};

}  // namespace lsdae::detail
