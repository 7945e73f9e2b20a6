#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "support/matrix.hpp"

namespace lsdae::detail {

/// Of a square matrix, which is balanced first. None if an entry is not finite or the iteration fails.
std::optional<std::vector<std::complex<double>>> eigenvalues(Matrix a);

}  // namespace lsdae::detail
