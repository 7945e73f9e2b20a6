#pragma once

#include <lsdae/api.h>
#include <lsdae/extended.hpp>

#include <string_view>

/// The elementary functions of an Extended, to about 30 digits of the result or, where the function is
/// more sensitive than that, of the argument. Outside its domain, and for infinities, each gives what the
/// function of a double gives. None is collective.
namespace lsdae {

inline constexpr Extended extended_pi{0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};

/// A decimal number such as "0.1" or "-2.5e-3", with the digits that a double would lose. Throws
/// InvalidInput for any other text, and outside the range of a double.
LSDAE_API Extended to_extended(std::string_view decimal);

inline Extended abs(Extended x) { return x.high < 0 ? -x : x; }
LSDAE_API Extended floor(Extended x);
inline Extended ceil(Extended x) { return -floor(-x); }

LSDAE_API Extended sqrt(Extended x);
LSDAE_API Extended pow(Extended base, Extended exponent);
LSDAE_API Extended exp(Extended x);
LSDAE_API Extended log(Extended x);
LSDAE_API Extended log10(Extended x);

struct SineAndCosine {
  Extended sine;
  Extended cosine;
};
/// Both for the cost of one.
LSDAE_API SineAndCosine sin_cos(Extended x);
inline Extended sin(Extended x) { return sin_cos(x).sine; }
inline Extended cos(Extended x) { return sin_cos(x).cosine; }
LSDAE_API Extended tan(Extended x);
LSDAE_API Extended asin(Extended x);
LSDAE_API Extended acos(Extended x);
LSDAE_API Extended atan(Extended x);
LSDAE_API Extended atan2(Extended y, Extended x);

LSDAE_API Extended sinh(Extended x);
LSDAE_API Extended cosh(Extended x);
LSDAE_API Extended tanh(Extended x);
LSDAE_API Extended asinh(Extended x);
LSDAE_API Extended acosh(Extended x);
LSDAE_API Extended atanh(Extended x);

LSDAE_API Extended erf(Extended x);
LSDAE_API Extended erfc(Extended x);

}  // namespace lsdae
