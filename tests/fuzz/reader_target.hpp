#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace lsdae::test {

/// Reads the bytes as a file, an equation, a condition and a parameter's value, and uses what is accepted.
/// Returns how many of these were. Throws if the reader does anything but accept or refuse.
int read_in_all_roles(std::string_view bytes);

}  // namespace lsdae::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
