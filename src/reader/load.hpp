#pragma once

#include <string>

namespace lsdae::detail {

/// The bytes of the file, or the text of the built-in example, so that read_problem(path, p) is
/// parse_problem(load_problem_text(path), p, path). Throws InvalidInput.
std::string load_problem_text(const std::string& path);

}  // namespace lsdae::detail
