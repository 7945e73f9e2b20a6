#include "support/viewer_text.hpp"

#include "support/text.hpp"

namespace lsdae::detail {

ViewerText::ViewerText(std::string_view text) : type(lower_case(text.substr(0, text.find(':')))) {
  file = text.substr(type.size() < text.size() ? type.size() + 1 : text.size());
  type = type.empty() ? "ascii" : type;
  for (int field = 0; field < 2 && file.find(':') != std::string::npos; ++field) {
    const std::string word = lower_case(file.substr(file.rfind(':') + 1));
    if (word.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") != std::string::npos &&
        !word.starts_with("hdf5_")) {
      break;
    }
    file.erase(file.rfind(':'));
    mode = format;
    format = word;
  }
  if (file == "stdout" || file == "stderr" || type == "draw" || type == "socket") {
    file.clear();
  }
}

}  // namespace lsdae::detail
