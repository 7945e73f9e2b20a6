#include "kernel/variables.hpp"

#include <cmath>

namespace lsdae::detail {

Variables::Variables(BlockShape shape, const BasisEnds& ends, std::span<const EndValue> kept)
    : changes(shape.columns()), interior(shape.columns(), true) {
  for (int i = 0; i < shape.columns(); ++i) {
    changes[i] = {{i, 1}};
  }
  for (int u = 0; u < shape.differentiated; ++u) {
    // The first basis function is the constant, and all others vanish on the left.
    const int first = shape.first_column(u);
    right.push_back(first);
    interior[first] = false;
    increment.push_back(isolate(first + 1, std::span(ends.integrated_right).subspan(1)));
    changes[increment.back()].push_back({first, -1});
  }
  for (const EndValue& value : kept) {
    end_values.push_back(
        isolate(shape.first_column(value.unknown), value.at_end ? ends.plain_right : ends.plain_left));
  }
}

int Variables::isolate(int first, std::span<const double> functional) {
  const int count = static_cast<int>(functional.size());
  std::vector<double> effects(count);
  int pivot = -1;
  for (int i = 0; i < count; ++i) {
    for (const Change& change : changes[first + i]) {
      effects[i] += change.factor * functional[change.coefficient - first];
    }
    if (interior[first + i] && (pivot < 0 || std::abs(effects[i]) > std::abs(effects[pivot]))) {
      pivot = i;
    }
  }
  std::vector<Change>& chosen = changes[first + pivot];
  for (Change& change : chosen) {
    change.factor /= effects[pivot];
  }
  for (int i = 0; i < count; ++i) {
    if (i != pivot && effects[i] != 0) {
      for (const Change& change : chosen) {
        changes[first + i].push_back({change.coefficient, -effects[i] * change.factor});
      }
    }
  }
  interior[first + pivot] = false;
  return first + pivot;
}

}  // namespace lsdae::detail
