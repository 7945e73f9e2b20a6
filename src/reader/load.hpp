#pragma once

#include <map>
#include <string>

#include "reader/document.hpp"

namespace lsdae::detail {

/// The bytes of the file, or the text of the built-in example, so that read_problem(path, p) is
/// parse_problem(load_problem_text(path), p, path). Throws InvalidInput.
std::string load_problem_text(const std::string& path);

/// The bytes of the files that tables name, by their paths.
using TableFiles = std::map<std::string, std::string>;

/// Where the file of a table is: beside the problem file, unless its path is absolute.
std::string path_of(const Document& document, const TableEntry& table);
/// With all paths, and no bytes yet.
TableFiles table_files_of(const Document& document);
/// Throws InvalidInput.
TableFiles load_table_files(const Document& document);

/// Throws InvalidInput, or IllPosed for an impulse in an unknown.
Problem problem_of(const Document& document, const TableFiles& files);

}  // namespace lsdae::detail
