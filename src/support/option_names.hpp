#pragma once

#include <array>
#include <lsdae/options.hpp>
#include <string_view>

namespace lsdae::detail {

/// The spellings of an enumeration's values, in their order.
template <class Enum>
inline constexpr std::array<std::string_view, 0> spellings{};

template <>
inline constexpr std::array<std::string_view, 5> spellings<Basis>{
    "legendre", "modified_legendre", "chebyshev", "runge_kutta", "runge_kutta_uniform"};
template <>
inline constexpr std::array<std::string_view, 5> spellings<Nodes>{"gauss", "radau", "lobatto", "chebyshev",
                                                                  "uniform"};
template <>
inline constexpr std::array<std::string_view, 3> spellings<Functional>{"interpolation", "quadrature",
                                                                       "collocation"};
template <>
inline constexpr std::array<std::string_view, 4> spellings<Projection>{"none", "euclidean", "l2", "h1"};
template <>
inline constexpr std::array<std::string_view, 6> spellings<Kernel>{"automatic", "avx512", "avx2",
                                                                   "baseline",  "scalar", "lapack"};
template <>
inline constexpr std::array<std::string_view, 3> spellings<Strategy>{"automatic", "global", "marching"};
template <>
inline constexpr std::array<std::string_view, 3> spellings<Precision>{"automatic", "double", "extended"};

}  // namespace lsdae::detail
