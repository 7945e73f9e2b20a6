#pragma once

namespace bench {

/// What one core can do with the widest instructions that it has.
struct Limits {
  double flops_per_second = 0;
  /// Reading an array far larger than the caches.
  double bytes_per_second = 0;
};

Limits measure_limits();

}  // namespace bench
