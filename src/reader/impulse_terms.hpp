#pragma once

#include <unordered_map>
#include <vector>

#include "expression/switches.hpp"
#include "reader/model.hpp"

namespace lsdae::detail {

/// The sum over k of weights[k] times the k-th derivative of the unit impulse at a switch.
struct Impulse {
  Switch at;
  std::vector<Extended> weights;
  /// The dirac or the derivative that gives rise to it.
  const Written* origin = nullptr;
};

/// Finds the impulses that diracs and the derivatives of jumps add to formulas. In the graph both have only
/// their values between the switches. Members throw InvalidInput where an impulse has no clear meaning.
class ImpulseTerms {
 public:
  explicit ImpulseTerms(Model& model)
      : model_(model), graph_(model.scope.graph), finder_(graph_, model.start, model.end) {}

  /// Ascending, with one for each time. At the ends only diracs count.
  std::vector<Impulse> of(Id formula);

  /// The value of a formula without unknowns at an impulse. It must not jump there.
  Extended value_at(Id formula, const Impulse& impulse);

  [[noreturn]] void refuse(const Impulse& impulse, std::string_view why) const;

 private:
  const std::vector<Impulse>& of_source(Id source);
  std::vector<Impulse> of_dirac(Id dirac);
  Impulse product(Id factor, const Impulse& impulse);
  /// Just before and just after.
  std::array<Extended, 2> limits_at(Id formula, const Switch& at);

  Model& model_;
  Graph& graph_;
  SwitchFinder finder_;
  std::unordered_map<Id, std::vector<Impulse>> sources_;
  std::unordered_map<Id, Program> programs_;
};

}  // namespace lsdae::detail
