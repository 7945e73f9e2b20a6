#include "support/sha256.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace lsdae::detail {
namespace {

using Word = std::uint32_t;
using Block = std::array<unsigned char, 64>;
using State = std::array<Word, 8>;

/// The standard's constants are the first 32 bits of the fractions of the roots of the first primes.
template <std::size_t count>
std::array<Word, count> fractions_of_roots(double exponent) {
  std::array<Word, count> words{};
  for (int number = 2, found = 0; found < static_cast<int>(count); ++number) {
    int divisor = 2;
    while (number % divisor != 0) {
      ++divisor;
    }
    if (divisor == number) {
      words[found++] = static_cast<Word>(std::ldexp(std::fmod(std::pow(number, exponent), 1.0), 32));
    }
  }
  return words;
}

void absorb(const Block& block, State& state) {
  using std::rotr;
  static const auto constants = fractions_of_roots<64>(1.0 / 3);
  std::array<Word, 64> w{};
  for (std::size_t i = 0; i < block.size(); ++i) {
    w[i / 4] = w[i / 4] << 8U | block[i];
  }
  for (std::size_t i = 16; i < w.size(); ++i) {
    w[i] = w[i - 16] + (rotr(w[i - 15], 7) ^ rotr(w[i - 15], 18) ^ w[i - 15] >> 3U) + w[i - 7] +
           (rotr(w[i - 2], 17) ^ rotr(w[i - 2], 19) ^ w[i - 2] >> 10U);
  }
  State working = state;
  for (std::size_t i = 0; i < w.size(); ++i) {
    const auto [a, b, c, d, e, f, g, h] = working;
    const Word first =
        h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ((e & f) ^ (~e & g)) + constants[i] + w[i];
    const Word second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    working = {first + second, a, b, c, d + first, e, f, g};
  }
  std::ranges::transform(state, working, state.begin(), std::plus{});
}

}  // namespace

std::string sha256(std::istream& bytes) {
  State state = fractions_of_roots<8>(0.5);
  Block block{};
  std::uint64_t length = 0;
  while (bytes.read(reinterpret_cast<char*>(block.data()), block.size())) {
    absorb(block, state);
    length += block.size();
  }
  const std::size_t rest = bytes.gcount();
  length += rest;
  std::fill(block.begin() + rest, block.end(), 0);
  block[rest] = 0x80;
  if (rest + 1 + sizeof length > block.size()) {
    absorb(block, state);
    block.fill(0);
  }
  for (std::size_t i = 0; i < sizeof length; ++i) {
    block[block.size() - 1 - i] = static_cast<unsigned char>(8 * length >> 8 * i);
  }
  absorb(block, state);
  std::string digits;
  for (const Word word : state) {
    digits += fmt::format("{:08x}", word);
  }
  return digits;
}

}  // namespace lsdae::detail
