#include "support/nearest_name.hpp"

#include <algorithm>
#include <limits>
#include <vector>

namespace lsdae::detail {
namespace {

constexpr int edit = 2;
// The cost is quadratic in the length, and a slip shows in the first letters.
constexpr std::size_t compared_length = 64;

char lower(char letter) { return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter; }

int substitution(char from, char to) {
  if (from == to) {
    return 0;
  }
  return lower(from) == lower(to) ? edit / 2 : edit;
}

int distance(std::string_view a, std::string_view b) {
  const std::size_t width = b.size() + 1;
  std::vector<int> cost((a.size() + 1) * width);
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      int& best = cost[i * width + j];
      if (i == 0 || j == 0) {
        best = edit * static_cast<int>(i + j);
        continue;
      }
      best = std::min({cost[(i - 1) * width + j] + edit, cost[i * width + j - 1] + edit,
                       cost[(i - 1) * width + j - 1] + substitution(a[i - 1], b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, cost[(i - 2) * width + j - 2] + edit);
      }
    }
  }
  return cost.back();
}

}  // namespace

bool within_one_edit(std::string_view a, std::string_view b) {
  return distance(a.substr(0, compared_length), b.substr(0, compared_length)) <= edit;
}

std::string nearest_name(std::string_view name, std::span<const std::string> known) {
  std::string nearest;
  int least = std::numeric_limits<int>::max();
  for (const std::string_view candidate : known) {
    const int cost = distance(name.substr(0, compared_length), candidate.substr(0, compared_length));
    if (cost < least) {
      least = cost;
      nearest = candidate;
    }
  }
  return nearest;
}

}  // namespace lsdae::detail
