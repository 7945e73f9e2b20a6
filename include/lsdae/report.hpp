#pragma once

#include <lsdae/api.h>
#include <lsdae/conditioning.hpp>
#include <lsdae/convergence.hpp>
#include <lsdae/diagnosis.hpp>
#include <lsdae/error.hpp>
#include <lsdae/projection.hpp>
#include <lsdae/solution.hpp>
#include <lsdae/tables.hpp>

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace lsdae {

/// Which run a report describes.
struct Provenance {
  struct Input {
    std::string path{};
    /// Empty unless the path is an ordinary file.
    std::string sha256{};
  };

  std::vector<std::string> command{};
  /// The working directory.
  std::string folder{};
  /// In UTC, as ISO 8601.
  std::string started{};
  /// Of lsdae, petsc, slepc and mpi.
  std::map<std::string, std::string> versions{};
  std::vector<Input> inputs{};
};

/// For a run that starts now. It reads the inputs. Not collective.
LSDAE_API Provenance make_provenance(std::vector<std::string> command, std::span<const std::string> inputs);

/// What the JSON report says. Parts that are absent are left out, or null.
struct Report {
  Status status = Status::ok;
  std::string message{};
  std::vector<std::string> warnings{};
  int ranks = 1;

  std::optional<Diagnosis> diagnosis{};
  std::optional<int> degree{};
  std::optional<std::int64_t> intervals{};
  /// The shown unknowns, to which the estimates and the errors belong.
  std::vector<std::string> names{};
  std::optional<Summary> summary{};
  std::optional<double> max_jump{};
  std::optional<Errors> errors{};
  /// The total, for work that has no summary.
  std::optional<double> seconds{};

  std::optional<Convergence> convergence{};
  std::optional<Conditioning> conditioning{};
  std::optional<PerturbationBounds> perturbation{};
  std::vector<ProjectionExperiment::Outcome> projections{};
  std::vector<Table> tables{};

  std::optional<Provenance> provenance{};
  /// The start and end of the solution, which may cover only a part of the problem's interval.
  std::optional<std::array<double, 2>> interval{};
};

/// Fills in all that a solution knows of itself. Collective.
LSDAE_API void add_to_report(Report& report, const Solution& solution);

/// Writes the JSON, whole or not at all. Not collective: call it on one rank.
LSDAE_API void write_report(const Report& report, const std::string& path);

}  // namespace lsdae
