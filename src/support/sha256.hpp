#pragma once

#include <istream>
#include <string>

namespace lsdae::detail {

/// The SHA-256 of all that is left in the stream, as sha256sum prints it (FIPS 180-4).
std::string sha256(std::istream& bytes);

}  // namespace lsdae::detail
