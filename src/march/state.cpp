#include "march/state.hpp"

#include <algorithm>
#include <span>
#include <type_traits>

namespace lsdae::detail {
namespace {

static_assert(std::is_trivially_copyable_v<MarchPosition>);

/// Calls `use` with the bytes of each vector.
template <class Use>
void for_each_vector(MarchState& state, const Use& use) {
  use(std::as_writable_bytes(std::span(state.values)));
  for (std::vector<double>* vector : {&state.slopes, &state.truncation_gap, &state.scales, &state.noise,
                                      &state.peaks, &state.truncation, &state.rounding, &state.piece_errors,
                                      &state.lost, &state.data_noise, &state.curve.numbers(), &state.sides}) {
    use(std::as_writable_bytes(std::span(*vector)));
  }
  for (std::vector<double>& gap : state.rounding_gaps) {
    use(std::as_writable_bytes(std::span(gap)));
  }
}

}  // namespace

MarchState::MarchState(const Pass& pass)
    : values(pass.problem().differentiated),
      slopes(values.size()),
      truncation_gap(slopes),
      scales(pass.expected_sizes),
      noise(scales.size()),
      peaks(noise),
      truncation(noise),
      rounding(noise),
      piece_errors(noise),
      lost(noise),
      data_noise(noise) {
  if (!is_linear(pass.problem())) {
    curve = WindowCurve({pass.problem().unknowns, pass.problem().differentiated, pass.degree});
    sides.resize(equations_of(pass.problem())->switch_count());
  }
  rounding_gaps.fill(slopes);
  time = pass.is_backward ? pass.problem().end : pass.problem().start;
  is_extended = pass.precision == Precision::extended;
}

double MarchState::size(const Pass& pass, int unknown, double peak, double memory) const {
  return std::max(
      {peak, memory * std::max(peaks[unknown], pass.expected_sizes[unknown]), marching::smallest_scale});
}

double MarchState::wanted(const Pass& pass, int unknown, double peak) const {
  const double largest = std::max({peak, peaks[unknown], pass.expected_sizes[unknown]});
  return pass.share * pass.prepared->tolerance.wanted(unknown, largest) / largest *
         size(pass, unknown, peak, pass.memory);
}

void MarchState::broadcast(const Comm& comm, int from) {
  if (comm.size() == 1) {
    return;
  }
  MarchPosition position = *this;
  const std::span<std::byte> fixed = std::as_writable_bytes(std::span(&position, 1));
  std::vector<std::byte> message(fixed.begin(), fixed.end());
  for_each_vector(
      *this, [&](std::span<std::byte> bytes) { message.insert(message.end(), bytes.begin(), bytes.end()); });
  comm.broadcast(message, from);
  auto next = message.begin();
  const auto take = [&](std::span<std::byte> bytes) {
    next = std::ranges::copy_n(next, std::ssize(bytes), bytes.begin()).in;
  };
  take(fixed);
  static_cast<MarchPosition&>(*this) = position;
  for_each_vector(*this, take);
}

}  // namespace lsdae::detail
