#pragma once

#include "kernel/strip.hpp"

namespace lsdae::detail {

/// One batch of a strip, and the way between its packs and vectors that are stored interval by interval.
template <class Lanes>
class Batch {
 public:
  using Pack = typename Lanes::Pack;

  Batch(const Strip& strip, std::int64_t index) : strip_(strip), index_(index) {}

  static Pack* packs(double* data) { return reinterpret_cast<Pack*>(data); }
  static const Pack* packs(const double* data) { return reinterpret_cast<const Pack*>(data); }
  static double& lane_of(Pack& pack, int lane) { return reinterpret_cast<double*>(&pack)[lane]; }
  static void clear(Pack* out, int length) {
    for (int i = 0; i < length; ++i) {
      out[i] = Pack(0.0);
    }
  }

  [[nodiscard]] Pack step() const { return packs(strip_.steps.data())[index_]; }
  [[nodiscard]] Pack* values() const { return packs(strip_.values.data()) + index_ * strip_.pattern->size; }
  /// Whether this batch holds the last interval of a lane.
  [[nodiscard]] bool ends(int lane) const { return strip_.run_length[lane] == index_ + 1; }

  /// Each interval has `length` entries, but the first `skipped` have none and read as zero. `spare` has room
  /// for one interval.
  void load(const double* vector, int length, Pack* out, double* spare, int skipped = 0) const {
    const double* lanes[Lanes::count];
    for (int lane = 0; lane < Lanes::count; ++lane) {
      const std::int64_t j = strip_.interval(index_, lane) - skipped;
      lanes[lane] = j < 0 ? spare : vector + j * length;
      for (int i = 0; i < length && j < 0; ++i) {
        spare[i] = 0;
      }
    }
    Lanes::interleave(lanes, length, out);
  }

  void store(const Pack* in, int length, double* vector, double* spare, int skipped = 0) const {
    double* lanes[Lanes::count];
    for (int lane = 0; lane < Lanes::count; ++lane) {
      const std::int64_t j = strip_.interval(index_, lane) - skipped;
      lanes[lane] = j < 0 || !strip_.is_active(index_, lane) ? spare : vector + j * length;
    }
    Lanes::separate(in, length, lanes);
  }

 private:
  const Strip& strip_;
  std::int64_t index_;
};

}  // namespace lsdae::detail
