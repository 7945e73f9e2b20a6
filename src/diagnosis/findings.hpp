#pragma once

#include <optional>
#include <vector>

/// What the diagnosis finds, as plain data. Only wording.hpp turns them into text.
namespace lsdae::detail {

/// A stretch of time on which the DAE is not regular.
struct Irregularity {
  double start = 0;
  double end = 0;
  /// The equations that depend on each other, and how many too few are independent.
  std::vector<int> equations{};
  int lacking = 0;
  bool once_differentiated = false;
  std::vector<int> undetermined_unknowns{};
};

struct StructureChange {
  enum class Kind { between_pieces, vanishing_factor, singular_point };
  struct Structure {
    int index = 0;
    int free_parameters = 0;
  };

  Kind kind = Kind::singular_point;
  double time = 0;
  /// Only between pieces.
  Structure before{};
  Structure after{};
};

/// A breakpoint at which one of these differentiated unknowns cannot stay continuous.
struct Jump {
  enum class Cause { new_constraint, forcing, coefficients };

  double time = 0;
  std::vector<int> unknowns{};
  Cause cause = Cause::coefficients;
  /// Only for the forcing: its equation, and its lowest derivative that jumps.
  int equation = 0;
  int order = 0;
};

/// A constraint that a switch adds: sum of factors[i] x[jump.unknowns[i]] = value, to within `uncertainty`.
/// The jump happens unless the solution meets it just before the switch.
struct SwitchConstraint {
  Jump jump;
  std::vector<double> factors{};
  double value = 0;
  double uncertainty = 0;
};

/// A condition whose value the equations and other conditions decide.
struct DecidedCondition {
  int condition = 0;
  std::vector<int> others{};
  double demanded = 0;
};

/// Fewer independent conditions than free parameters.
struct Shortage {
  int independent = 0;
  /// The conditions that do not count.
  std::vector<DecidedCondition> decided{};
  /// Unknowns whose values at the start would do: all alternatives if one is missing, else one set.
  std::vector<int> offers{};
  /// Whether staying bounded at the singular points may fix the rest.
  bool is_excused = false;
};

struct Findings {
  /// With this, there is nothing else.
  std::optional<Irregularity> irregularity{};
  int index = 0;
  int free_parameters = 0;
  std::vector<StructureChange> changes{};
  /// The first that happens whatever the solution. With it, the conditions are not examined.
  std::optional<Jump> jump{};
  std::optional<Shortage> shortage{};
  std::vector<DecidedCondition> conflicts{};
  /// Conditions that agree, and of those the ones that agree only beside the largest values of the forcing.
  std::vector<int> redundant{};
  std::vector<DecidedCondition> left_out{};
};

}  // namespace lsdae::detail
