#include <fmt/core.h>

#include <lsdae/error.hpp>
#include <lsdae/output.hpp>

#include "output/hdf5_layout.hpp"
#include "support/text.hpp"
#include "support/whole_file.hpp"

namespace lsdae {

bool is_hdf5_name(std::string_view path) {
  const std::string name = detail::lower_case(path);
  return name.ends_with(".h5") || name.ends_with(".hdf5");
}

void check_outputs(std::span<const std::string> outputs, std::span<const std::string> inputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const std::string& output = outputs[i];
    for (const std::string& input : inputs) {
      if (detail::same_file(output, input)) {
        throw InvalidInput(
            fmt::format("the output {} would overwrite the input {}; choose another name", output, input));
      }
    }
    for (const std::string& other : outputs.first(i)) {
      if (detail::same_file(output, other)) {
        throw InvalidInput(
            fmt::format("the outputs {} and {} are the same file; give each its own", other, output));
      }
    }
  }
  for (const std::string& output : outputs) {
    // Opening and closing a pipe would end its reader.
    if (detail::Destination(output).is_stream) {
      continue;
    }
    if (is_hdf5_name(output) && has_hdf5()) {
      detail::try_hdf5(output);
    } else {
      const detail::WholeFile trial(output);
    }
  }
}

void write_text(std::string_view text, const std::string& path) {
  detail::WholeFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace lsdae
