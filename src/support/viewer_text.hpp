#pragma once

#include <string>
#include <string_view>

namespace lsdae::detail {

/// The parts of PETSc's [type][:file[:format[:mode]]]. Unlike in PETSc, the file's name may hold colons: only
/// words of letters and underscores at the end are a format and a mode.
struct ViewerText {
  explicit ViewerText(std::string_view text);

  /// In lower case, and "ascii" unless given.
  std::string type;
  /// Empty for standard output or error, and for a viewer that has no file.
  std::string file;
  std::string format;
  std::string mode;
};

}  // namespace lsdae::detail
