#include "reader/load.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <vector>

#include "reader/examples.hpp"
#include "reader/limits.hpp"
#include "support/nearest_name.hpp"

namespace lsdae::detail {
namespace {

bool is_file(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

[[noreturn]] void refuse(const std::string& path, int error) {
  std::string message =
      fmt::format("cannot read the problem file '{}': {}", path, std::generic_category().message(error));
  if (error == ENOENT && is_file(path + ".toml")) {
    message += fmt::format("; did you mean '{}.toml'?", path);
  } else if (error == ENOENT && path.find_first_of("./") == std::string::npos) {
    std::vector<std::string> names;
    names.reserve(examples.size());
    for (const Example& example : examples) {
      names.emplace_back(example.name);
    }
    message += fmt::format("; the nearest built-in problem is '{}'", nearest_name(path, names));
  }
  throw InvalidInput(message);
}

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

}  // namespace

std::string load_problem_text(const std::string& path) {
  for (const Example& example : examples) {
    if (example.name == path && is_file(path)) {
      throw InvalidInput(
          fmt::format("'{0}' is both a built-in problem and a file here: write ./{0} for the "
                      "file, or rename it to get the built-in one",
                      path));
    }
    if (example.name == path) {
      return std::string(example.text);
    }
  }
  const std::unique_ptr<std::FILE, Closer> file(std::fopen(path.c_str(), "rb"));
  if (!file) {
    refuse(path, errno);
  }
  // In pieces, since a pipe has no size and may have no end. One piece too many lets the reader refuse it.
  std::string bytes;
  std::vector<char> piece(std::size_t{1} << 16U);
  while (bytes.size() <= limits::file_bytes && std::feof(file.get()) == 0) {
    bytes.append(piece.data(), std::fread(piece.data(), 1, piece.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      refuse(path, errno);
    }
  }
  return bytes;
}

}  // namespace lsdae::detail
