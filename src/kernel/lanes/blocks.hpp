#pragma once

#include "kernel/lanes/batch.hpp"
#include "kernel/lanes/prefetch.hpp"
#include "support/limits.hpp"

namespace lsdae::detail {

/// Assembling the blocks of A, and multiplying by them.
template <class Lanes>
struct Blocks {
  using Pack = typename Lanes::Pack;
  using Lot = Batch<Lanes>;

  static void assemble(const Strip& strip, const AssemblyJob& job) {
    const BlockPattern& pattern = *strip.pattern;
    const int nodes = pattern.nodes;
    Pack on_derivative[limits::node_count];
    Pack on_value[limits::node_count];
    for (std::int64_t b = 0; b < job.batches; ++b) {
      const Lot batch(strip, job.first_batch + b);

      for (std::size_t index = 0; index < pattern.blocks.size(); ++index) {
        const BlockPattern::Block block = pattern.blocks[index];
        const bool differentiated = block.unknown < pattern.differentiated;
        const Pack block_scale =
            Lanes::load(job.equation_scales + (b * pattern.unknowns + block.equation) * Lanes::count);
        const Pack step = differentiated ? batch.step() : Pack(1.0);
        for (int i = 0; i < nodes; ++i) {
          const Pack scale = block_scale * job.node_scales[i];
          on_derivative[i] = scale * entry(job.derivative_entries[index], b * nodes + i);
          on_value[i] = scale * (step * entry(job.value_entries[index], b * nodes + i));
        }
        Pack* const out = batch.values() + block.offset;
        const int width = pattern.width(block.unknown);
        fill(job, differentiated, width, nodes, on_derivative, on_value, out);
        for (int column = 0; column < width && job.mixing != nullptr; ++column) {
          mix(job.mixing, nodes, out + column * nodes, on_value);
        }
      }
    }
  }

  static void multiply(const Strip& strip, const ProductJob& job) {
    const BlockPattern& pattern = *strip.pattern;
    const int rows = pattern.rows();
    const int columns = pattern.columns();
    const int nodes = pattern.nodes;
    const int stride = pattern.unknowns;
    Pack* const c = Lot::packs(job.scratch);
    Pack* const s = c + columns;
    Pack* const dual = s + rows;
    Pack* const product = dual + columns;
    const Prefetch<Lanes> prefetch(static_cast<std::ptrdiff_t>(pattern.size));
    for (std::int64_t b = 0; b < strip.batches; ++b) {
      const Lot batch(strip, b);
      batch.load(job.columns, columns, c, nullptr);
      batch.load(job.dual_rows, rows, s, nullptr);
      Lot::clear(dual, columns);
      for (int i = 0; i < rows; ++i) {
        product[i] = s[i] * job.diagonal;
      }
      const Pack* entries = batch.values();
      for (const BlockPattern::Block block : pattern.blocks) {
        const int first = pattern.first_column(block.unknown);
        const int end = first + pattern.width(block.unknown);
        for (int column = first; column < end; ++column, entries += nodes) {
          prefetch(entries, nodes);
          const Pack factor = c[column];
          Pack sum = dual[column];
          for (int i = 0, row = block.equation; i < nodes; ++i, row += stride) {
            const Pack value = entries[i];
            sum += value * s[row];
            product[row] += value * factor;
          }
          dual[column] = sum;
        }
      }
      batch.store(product, rows, job.rows, job.scratch);
      batch.store(dual, columns, job.dual_columns, job.scratch);
    }
  }

  static void multiply_magnitudes(const Strip& strip, const ProductJob& job) {
    const BlockPattern& pattern = *strip.pattern;
    Pack* const c = Lot::packs(job.scratch);
    Pack* const sums = c + pattern.columns() + pattern.rows();
    for (std::int64_t b = 0; b < strip.batches; ++b) {
      const Lot batch(strip, b);
      batch.load(job.columns, pattern.columns(), c, nullptr);
      Lot::clear(sums, pattern.rows());
      const Pack* entries = batch.values();
      for (const BlockPattern::Block block : pattern.blocks) {
        const Pack* const factors = c + pattern.first_column(block.unknown);
        for (int column = 0; column < pattern.width(block.unknown); ++column) {
          for (int i = 0; i < pattern.nodes; ++i) {
            const Pack term = *entries++ * factors[column];
            sums[i * pattern.unknowns + block.equation] += Lanes::where_below(term, 0, -term, term);
          }
        }
      }
      batch.store(sums, pattern.rows(), job.rows, job.scratch);
    }
  }

 private:
  static Pack entry(EntrySource source, std::int64_t sample) {
    return source.samples != nullptr ? Lanes::load(source.samples + sample * Lanes::count)
                                     : Pack(source.constant);
  }

  static void fill(const AssemblyJob& job, bool differentiated, int width, int nodes,
                   const Pack* on_derivative, const Pack* on_value, Pack* out) {
    const double* const values = differentiated ? job.integrated_table : job.plain_table;
    for (int column = 0; column < width; ++column, out += nodes) {
      const double* const value = values + column * nodes;
      if (differentiated && column > 0) {
        const double* const slope = job.plain_table + (column - 1) * nodes;
        for (int i = 0; i < nodes; ++i) {
          out[i] = on_derivative[i] * slope[i] + on_value[i] * value[i];
        }
      } else {
        for (int i = 0; i < nodes; ++i) {
          out[i] = on_value[i] * value[i];
        }
      }
    }
  }

  static void mix(const double* mixing, int nodes, Pack* column, Pack* copy) {
    for (int i = 0; i < nodes; ++i) {
      copy[i] = column[i];
    }
    for (int i = 0; i < nodes; ++i) {
      Pack sum(0.0);
      for (int j = 0; j < nodes; ++j) {
        sum += copy[j] * mixing[i * nodes + j];
      }
      column[i] = sum;
    }
  }
};

}  // namespace lsdae::detail
