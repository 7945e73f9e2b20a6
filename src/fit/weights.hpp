#pragma once

#include <memory>

#include "fit/layout.hpp"
#include "linear/system_data.hpp"

namespace lsdae::detail {

/// Weights that give the terms of every row the same size, `layout.row_size()`. Collective.
RowWeights row_weights(const Task& task, const Layout& layout);

/// The weighted least-squares problem of a layout, at the given degree. Collective.
std::unique_ptr<SystemData> discretize(const Task& task, const Layout& layout, const RowWeights& weights,
                                       const Options& options, int degree);

}  // namespace lsdae::detail
