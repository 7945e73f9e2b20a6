#include "system/dump.hpp"

#include <fmt/format.h>
#include <petscviewer.h>

#include <algorithm>
#include <cctype>
#include <lsdae/error.hpp>
#include <optional>

#include "parallel/database.hpp"
#include "support/text.hpp"
#include "support/viewer_text.hpp"
#include "support/whole_file.hpp"

namespace lsdae::detail {
namespace {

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

/// PETSc splits a viewer's file name at colons and commas, expands ${...} in it, and hands it to MPI-IO or,
/// for compression, to a shell.
void require_plain_name(const std::string& option, const std::string& file) {
  const auto is_plain = [](unsigned char c) {
    return c > 127 || std::isalnum(c) != 0 ||
           std::string_view("_./+-").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!std::ranges::all_of(file, is_plain)) {
    refuse_value(option, file,
                 "a name of letters, digits and _./+- for this viewer, since PETSc would misread others; the "
                 "plain ascii and binary viewers take any name");
  }
}

PetscViewerFormat format_of(const std::string& option, const ViewerText& text) {
  PetscEnum format{};
  PetscBool found = PETSC_FALSE;
  check(PetscEnumFind(PetscViewerFormats, text.format.empty() ? "default" : text.format.c_str(), &format,
                      &found));
  if (!found) {
    refuse_value(option, text.format,
                 "a format of PETSc's viewers after the file's name, such as ascii_matlab");
  }
  return static_cast<PetscViewerFormat>(format);
}

/// We open the file, and PETSc sees only the name of the descriptor. A new file is a draft until it is whole.
void view_in_file(const Comm& comm, PetscObject object, const ViewerText& text, PetscViewerFormat format) {
  std::optional<WholeFile> file;
  comm.together([&] {
    if (comm.rank() == 0) {
      file.emplace(text.file);
      if (text.mode == "append" && !file->is_stream()) {
        file->copy_earlier();
      }
    }
  });
  {
    Owned<PetscViewer> viewer;
    check(PetscViewerCreate(comm.get(), viewer.out()));
    check(PetscViewerSetType(viewer, text.type.c_str()));
    check_options(PetscViewerSetFromOptions(viewer));
    // Only the first rank has the descriptor, and nothing can stand beside it.
    check(PetscViewerBinarySetUseMPIIO(viewer, PETSC_FALSE));
    check(PetscViewerBinarySetSkipInfo(viewer, PETSC_TRUE));
    // A draft is empty or holds the earlier file, and a stream must not be cut short.
    check(PetscViewerFileSetMode(viewer, FILE_MODE_APPEND));
    check(PetscViewerFileSetName(viewer, file ? file->descriptor_path().c_str() : "/dev/null"));
    check(PetscViewerPushFormat(viewer, format));
    const PetscErrorCode code = PetscObjectView(object, viewer);
    (code == PETSC_ERR_SUP ? check_options : check)(code);
    check(PetscViewerFlush(viewer));
  }
  comm.together([&] {
    if (file) {
      file->commit();
    }
  });
}

void view_whole(const Comm& comm, PetscObject object, const std::string& option) {
  const char* found = nullptr;
  check_options(PetscOptionsFindPair(nullptr, nullptr, option.c_str(), &found, nullptr));
  const std::string value = found != nullptr ? found : "";
  const ViewerText text(value);
  if (!text.file.empty() && (text.type == "ascii" || text.type == "binary") && !text.file.ends_with(".gz") &&
      (text.mode.empty() || text.mode == "write" || text.mode == "append")) {
    view_in_file(comm, object, text, format_of(option, text));
  } else {
    require_plain_name(option, text.file);
    view_with(object, value);
  }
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
