#pragma once

#include <lsdae/options.hpp>
#include <span>
#include <string>
#include <string_view>

#include "support/text.hpp"

namespace lsdae::detail {

/// An option as the user wrote it.
struct OptionText {
  std::string_view name;
  std::string_view value;
};

struct OptionEntry {
  /// Without the prefix.
  std::string_view name;
  std::string_view help;
  /// Sets the member, or throws InvalidInput.
  void (*parse)(OptionText text, Options& options);
};

/// Every option that is a member of Options.
std::span<const OptionEntry> option_table();

/// Throws InvalidInput, with the option, its value and the rule that it breaks.
void validate(const Options& options);

inline bool has_mesh(const Options& options) { return options.intervals || !options.mesh.empty(); }
/// N where the solver does not choose it.
int fixed_degree(const Options& options);

}  // namespace lsdae::detail
