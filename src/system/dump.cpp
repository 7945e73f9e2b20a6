#include "system/dump.hpp"

#include <optional>

#include "parallel/database.hpp"
#include "support/whole_file.hpp"

namespace lsdae::detail {
namespace {

/// PETSc's [type][:file[:format[:mode]]].
struct ViewerText {
  explicit ViewerText(const std::string& text) {
    const std::size_t first = std::min(text.find(':'), text.size());
    const std::size_t second = std::min(text.find(':', first + 1), text.size());
    type = text.substr(0, first);
    file = first < second ? text.substr(first + 1, second - first - 1) : "";
    rest = text.substr(second);
  }

  /// Whether it writes one new file, which a draft can stand in for.
  [[nodiscard]] bool replaces_file() const {
    return (type.empty() || type == "ascii" || type == "binary") && !file.empty() && file != "stdout" &&
           file != "stderr" && !file.ends_with(".gz") && std::ranges::count(rest, ':') < 2 &&
           !Destination(file).is_stream;
  }

  std::string type;
  std::string file;
  std::string rest;
};

void view_with(PetscObject object, const std::string& viewer) {
  const auto destroy = [](PetscOptions options) { static_cast<void>(PetscOptionsDestroy(&options)); };
  PetscOptions created = nullptr;
  check(PetscOptionsCreate(&created));
  const std::unique_ptr<std::remove_pointer_t<PetscOptions>, decltype(destroy)> own(created);
  check(PetscOptionsSetValue(own.get(), "-view", viewer.c_str()));
  check(PetscObjectSetOptions(object, own.get()));
  const PetscErrorCode code = PetscObjectViewFromOptions(object, nullptr, "-view");
  check(PetscObjectSetOptions(object, nullptr));
  const bool misspelt =
      code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_SUP;
  (misspelt ? check_options : check)(code);
}

/// PETSc writes in place, so it gets a draft that takes the file's place once it is whole.
void view_whole(const Comm& comm, PetscObject object, const std::string& option) {
  const char* value = nullptr;
  PetscBool found = PETSC_FALSE;
  check_options(PetscOptionsFindPair(nullptr, nullptr, option.c_str(), &value, &found));
  std::string text = value != nullptr ? value : "";
  std::optional<WholeFile> file;
  comm.together([&] {
    if (const ViewerText viewer(text); comm.rank() == 0 && viewer.replaces_file()) {
      file.emplace(viewer.file, WholeFile::Draft::named);
      text = viewer.type + ":" + file->draft_path() + viewer.rest;
    }
  });
  comm.broadcast(text);
  view_with(object, text);
  comm.together([&] {
    if (file) {
      // A binary viewer adds this, with nothing that loading needs.
      std::filesystem::remove(file->draft_path() + ".info");
      file->commit();
    }
  });
}

}  // namespace

void dump_from_options(const Discretization& discretization, const Options& options) {
  const std::string prefix = petsc_prefix(options);
  const auto dump = [&](const std::string& option, const char* name, const auto& copy) {
    if (has_option(prefix, option)) {
      const auto object = copy();
      // It is the variable's name in MATLAB.
      check(PetscObjectSetName(object.object(), name));
      view_whole(discretization.space()->comm(), object.object(), "-" + prefix + option);
    }
  };
  dump("view_matrix", "A", [&] { return copy_matrix(discretization.matrix()); });
  dump("view_constraints", "C", [&] { return copy_constraints(*discretization.space()); });
  dump("view_rhs", "r", [&] { return copy_rhs(discretization); });
}

bool wants_dumps(const Options& options) {
  const std::string prefix = petsc_prefix(options) + "view_";
  return has_option(prefix, "matrix") || has_option(prefix, "constraints") || has_option(prefix, "rhs");
}

}  // namespace lsdae::detail
