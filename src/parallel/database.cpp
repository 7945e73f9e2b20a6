#include "parallel/database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>

#include "parallel/petsc.hpp"
#include "support/nearest_name.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

/// Options under our prefix that PETSc and SLEPc read, for the objects that we create and theirs.
constexpr std::array<std::string_view, 16> passed_on{
    "ksp_", "pc_",  "svd_", "mat_",        "vec_",       "eps_",       "st_",     "bv_",
    "ds_",  "sub_", "mg_",  "fieldsplit_", "redundant_", "telescope_", "viewer_", "stage_"};
constexpr std::array<std::string_view, 3> viewers{"view_matrix", "view_constraints", "view_rhs"};
constexpr std::array<std::string_view, 5> often_meant{"ksp_type", "pc_type", "svd_type", "ksp_monitor",
                                                      "ksp_view"};

std::vector<std::string> unread_options() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> unread(names, names + count);
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unread;
}

/// To be called when all of our own options have been read.
void refuse_misspelt(const std::string& prefix) {
  for (const std::string& option : unread_options()) {
    if (!lower_case(option).starts_with(lower_case(prefix))) {
      continue;
    }
    const std::string name = lower_case(option.substr(prefix.size()));
    if (std::ranges::count(viewers, name) > 0 ||
        std::ranges::any_of(passed_on, [&](std::string_view head) { return name.starts_with(head); })) {
      continue;
    }
    std::vector<std::string> known;
    for (const OptionEntry& entry : option_table()) {
      known.emplace_back(entry.name);
    }
    known.insert(known.end(), viewers.begin(), viewers.end());
    known.insert(known.end(), often_meant.begin(), often_meant.end());
    throw InvalidInput(fmt::format("there is no option -{}; did you mean -{}{}?", option, prefix,
                                   nearest_name(name, known)));
  }
}

void apply_database(Options& options) {
  const std::string prefix = petsc_prefix(options);
  // A mesh in the database replaces the caller's, in whichever form that was given.
  if (has_option(prefix, "intervals") || has_option(prefix, "mesh")) {
    options.intervals.reset();
    options.mesh.clear();
  }
  for (const OptionEntry& entry : option_table()) {
    const std::string name = fmt::format("-{}{}", prefix, entry.name);
    const char* value = nullptr;
    PetscBool found = PETSC_FALSE;
    check_options(PetscOptionsFindPair(nullptr, nullptr, name.c_str(), &value, &found));
    if (found) {
      entry.parse({name, value != nullptr ? value : ""}, options);
    }
  }
  refuse_misspelt(prefix);
}

void print_help(const Comm& comm, const Options& options) {
  PetscBool wanted = PETSC_FALSE;
  check(PetscOptionsHasHelp(nullptr, &wanted));
  if (wanted) {
    print_line(comm, "Least-squares collocation (lsdae) options:");
    for (const OptionEntry& entry : option_table()) {
      print_line(comm, fmt::format("  -{}{} {}", petsc_prefix(options), entry.name, entry.help));
    }
  }
}

}  // namespace

Options resolve(const Comm& comm, Options options) {
  const PetscScope scope(comm);
  comm.together([&] {
    if (options.read_database) {
      print_help(comm, options);
      apply_database(options);
      options.read_database = false;
    }
    validate(options);
  });
  return options;
}

}  // namespace detail

Options read_options(MPI_Comm comm, Options options) {
  options.read_database = true;
  return detail::resolve(detail::Comm(comm), std::move(options));
}

}  // namespace lsdae
