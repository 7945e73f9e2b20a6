#include <fmt/core.h>

#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>

#include "c_interface/object.hpp"
#include "support/nearest_name.hpp"
#include "support/option_table.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

const OptionEntry& entry_named(const std::string& name) {
  std::vector<std::string> known;
  for (const OptionEntry& entry : option_table()) {
    if (entry.name == name) {
      return entry;
    }
    known.emplace_back(entry.name);
  }
  throw InvalidInput(
      fmt::format("there is no option '{}'; did you mean '{}'?", name, nearest_name(name, known)));
}

}  // namespace

LsdaeErrorCode LsdaeSetTolerances(Lsdae dae, double rtol, double atol) {
  return guarded(dae, [&](LsdaeObject& self) {
    self.options.rtol = rtol;
    self.options.atol = atol;
  });
}

LsdaeErrorCode LsdaeSetDegree(Lsdae dae, int degree) {
  return guarded(dae, [&](LsdaeObject& self) { self.options.degree = degree; });
}

LsdaeErrorCode LsdaeSetUniformMesh(Lsdae dae, int64_t intervals) {
  return guarded(dae, [&](LsdaeObject& self) {
    self.options.intervals = intervals;
    self.options.mesh.clear();
  });
}

LsdaeErrorCode LsdaeSetMesh(Lsdae dae, int64_t count, const double* points) {
  return guarded(dae, [&](LsdaeObject& self) {
    const std::span<const double> given = array_argument(points, count, "points");
    self.options.mesh.assign(given.begin(), given.end());
    self.options.intervals.reset();
  });
}

LsdaeErrorCode LsdaeSetOption(Lsdae dae, const char* name, const char* value) {
  return guarded(dae, [&](LsdaeObject& self) {
    const OptionEntry& entry = entry_named(text_argument(name, "name"));
    // On a copy, so that a bad value changes nothing.
    Options changed = self.options;
    entry.parse({entry.name, text_argument(value, "value")}, changed);
    self.options = std::move(changed);
  });
}

LsdaeErrorCode LsdaeSetOptionsPrefix(Lsdae dae, const char* prefix) {
  return guarded(dae, [&](LsdaeObject& self) { self.options.prefix = prefix != nullptr ? prefix : ""; });
}

LsdaeErrorCode LsdaeSetFromOptions(Lsdae dae) {
  return guarded(dae, [&](LsdaeObject& self) { self.options = read_options(self.comm.get(), self.options); });
}
