#include "parallel/budget.hpp"

#include <string>

#include "parallel/petsc.hpp"

namespace lsdae::detail {

bool Budget::take_round() {
  const bool is_left = rounds_ < options_.max_rounds;
  rounds_ += is_left ? 1 : 0;
  return is_left;
}

void Budget::tell(std::string_view activity) const {
  if (options_.progress) {
    options_.progress(activity);
  }
}

void Budget::monitor(std::string_view line) const {
  if (options_.monitor) {
    print_line(comm_, std::string(line));
  }
  tell(line);
}

}  // namespace lsdae::detail
