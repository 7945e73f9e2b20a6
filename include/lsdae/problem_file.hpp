#pragma once

#include <lsdae/api.h>
#include <lsdae/problem.hpp>

#include <map>
#include <string>
#include <string_view>

namespace lsdae {

/// New values for a file's parameters, by name. Each is a number or a formula, as text.
using Parameters = std::map<std::string, std::string>;

/// Reads a problem file, or gives the built-in `index3`, `hessenberg2` or `campbell_moore`.
/// Throws InvalidInput. Not collective.
LSDAE_API Problem read_problem(const std::string& path, const Parameters& parameters = {});

/// The same from the bytes of a file. Messages call it `name`. Not collective.
LSDAE_API Problem parse_problem(std::string_view text, const Parameters& parameters = {},
                                const std::string& name = "problem");

/// The value that a parameter had when the problem was read. Throws InvalidInput unless there is one of that
/// name, and it is a number. Not collective.
LSDAE_API double parameter_value(const Problem& problem, const std::string& name);

}  // namespace lsdae
