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

/// Returns the error number, or 0. It reads in pieces, since a pipe has no size and may have no end, and
/// stops once it has more than `limit` bytes.
int read_bytes(const std::string& path, std::size_t limit, std::string& bytes) {
  const std::unique_ptr<std::FILE, Closer> file(std::fopen(path.c_str(), "rb"));
  if (!file) {
    return errno;
  }
  std::vector<char> piece(std::size_t{1} << 16U);
  while (bytes.size() <= limit && std::feof(file.get()) == 0) {
    bytes.append(piece.data(), std::fread(piece.data(), 1, piece.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      return errno;
    }
  }
  return 0;
}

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
  std::string bytes;
  if (const int error = read_bytes(path, limits::file_bytes, bytes); error != 0) {
    refuse(path, error);
  }
  return bytes;
}

std::string path_of(const Document& document, const TableEntry& table) {
  return (std::filesystem::path(document.file.name()).parent_path() / table.file.items.front().text).string();
}

TableFiles table_files_of(const Document& document) {
  TableFiles files;
  for (const TableEntry& table : document.tables) {
    if (!table.file.items.empty()) {
      files.try_emplace(path_of(document, table));
    }
  }
  return files;
}

TableFiles load_table_files(const Document& document) {
  TableFiles files;
  std::size_t room = limits::table_bytes;
  for (const TableEntry& table : document.tables) {
    if (table.file.items.empty() || files.contains(path_of(document, table))) {
      continue;
    }
    const std::string path = path_of(document, table);
    std::error_code has_no_size;
    const std::uintmax_t size = std::filesystem::file_size(path, has_no_size);
    const bool is_too_large = !has_no_size && size > room;
    if (const int error = is_too_large ? 0 : read_bytes(path, room, files[path]); error != 0) {
      document.refuse(table.file.items.front(),
                      fmt::format("cannot read '{}': {}", path, std::generic_category().message(error)));
    }
    if (is_too_large || files[path].size() > room) {
      document.refuse(table.file.items.front(),
                      fmt::format("the files of the tables have more than {} MiB, which is the limit",
                                  limits::table_bytes >> 20U));
    }
    room -= files[path].size();
  }
  return files;
}

}  // namespace lsdae::detail
