#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "expression/syntax.hpp"

namespace lsdae::detail {

/// A place in the strict TOML, as its parser counts: in characters, from 1.
struct Place {
  std::size_t line = 0;
  std::size_t column = 0;
};

/// A file as people write it, the strict TOML that it means, and the way back for messages. Both have
/// the same lines.
class FileText {
 public:
  /// Throws InvalidInput.
  FileText(std::string_view bytes, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Without comments and a Markdown fence, and with numbers and words of other scripts in quotes.
  [[nodiscard]] const std::string& toml() const { return toml_; }

  /// "name:line:column: message", then the line with the place marked.
  [[nodiscard]] std::string message(Place place, std::string_view text) const;
  /// The same for a part of the value of the string that starts at `place`.
  [[nodiscard]] std::string message(Place place, Extent part, std::string_view text) const;
  /// The same for a fault that the TOML parser has found, with a mend where one can be guessed.
  [[nodiscard]] std::string syntax_message(Place place, std::string_view description) const;

 private:
  void blank_fence();
  void translate();
  std::size_t copy_string(std::size_t begin);
  std::size_t copy_word(std::size_t begin);
  /// Appends text that stands for the original up to `end`, but may differ from it in length.
  void insert(std::string_view text, std::size_t end);

  [[nodiscard]] std::size_t toml_offset(Place place) const;
  [[nodiscard]] std::size_t original_offset(std::size_t offset) const;
  [[nodiscard]] std::string message_at(Extent original, std::string_view text) const;

  std::string name_;
  std::string original_;
  std::string toml_;
  /// Offsets in the TOML and in the original, from which on the two run in step.
  std::vector<std::pair<std::size_t, std::size_t>> anchors_{{0, 0}};
};

/// `line`, and below it a mark under `part`. Of a long line it shows the surroundings only.
std::string marked(std::string_view line, Extent part);

}  // namespace lsdae::detail
