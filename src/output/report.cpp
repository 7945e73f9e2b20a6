#include <algorithm>
#include <lsdae/output.hpp>
#include <lsdae/report.hpp>
#include <nlohmann/json.hpp>

#include "output/status_names.hpp"

namespace lsdae {
namespace {

/// It writes a number that is not finite as null.
using Json = nlohmann::ordered_json;
using detail::spelling_of;

constexpr int report_format = 1;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

template <class Value>
Json by_name(const std::vector<std::string>& names, const std::vector<Value>& values) {
  Json object = Json::object();
  for (std::size_t i = 0; i < std::min(names.size(), values.size()); ++i) {
    object[names[i]] = or_null(std::optional<double>(values[i]));
  }
  return object;
}

Json json_of(const Errors& errors, const std::vector<std::string>& names) {
  return {{"h1", or_null(errors.h1)}, {"l2", or_null(errors.l2)}, {"max", by_name(names, errors.max)}};
}

Json json_of(const Diagnosis& diagnosis) {
  return {{"index", or_null(diagnosis.index)},
          {"free_parameters", or_null(diagnosis.free_parameters)},
          {"redundant_conditions", diagnosis.redundant_conditions}};
}

Json json_of(const Summary::LinearSolve& ksp) {
  return {{"type", ksp.type},
          {"pc", ksp.pc},
          {"iterations", ksp.iterations},
          {"last_correction", ksp.last_correction}};
}

Json json_of(const Convergence& convergence) {
  Json rows = Json::array();
  for (const Convergence::Level& level : convergence.levels) {
    rows.push_back({{"intervals", level.intervals},
                    {"error", json_of(level.errors, convergence.names)},
                    {"order", json_of(level.orders, convergence.names)}});
  }
  const auto& reference = convergence.reference;
  return {{"expected_order", or_null(convergence.expected_order)},
          {"reference",
           reference ? Json{{"degree", reference->degree}, {"intervals", reference->intervals}} : Json()},
          {"rows", rows}};
}

Json json_of(const SingularValues& values) {
  return {{"sigma_min", values.sigma_min}, {"sigma_max", values.sigma_max}, {"kappa", values.kappa}};
}

Json json_of(const Conditioning& conditioning) {
  return {{"restricted", json_of(conditioning.restricted)},
          {"constraints", conditioning.constraints ? json_of(*conditioning.constraints) : Json()},
          {"l2", json_of(conditioning.l2)},
          {"h1", json_of(conditioning.h1)},
          {"digits_lost",
           {{"coefficients", conditioning.digits_lost.coefficients},
            {"solution", conditioning.digits_lost.solution}}}};
}

Json json_of(const PerturbationBounds::Case& kernel) {
  return {{"applies", kernel.applies},
          {"bound", or_null(kernel.bound)},
          {"observed", or_null(kernel.observed)},
          {"relative_bound", or_null(kernel.relative_bound)},
          {"failed_hypothesis", kernel.applies ? Json() : Json(kernel.failed_hypothesis)}};
}

Json json_of(const PerturbationBounds& bounds) {
  return {{"norm_c", bounds.norm_c},
          {"delta_a", bounds.deltas.delta_a},
          {"delta_c", bounds.deltas.delta_c},
          {"delta_r", bounds.deltas.delta_r},
          {"same_kernel", json_of(bounds.same_kernel)},
          {"changed_kernel", json_of(bounds.changed_kernel)}};
}

Json json_of(const TableCell& cell) {
  return {{"table", cell.table},
          {"quantity", cell.quantity},
          {"problem", cell.problem.empty() ? Json() : Json(cell.problem)},
          {"functional", cell.functional ? Json(spelling_of(*cell.functional)) : Json()},
          {"basis", spelling_of(cell.basis)},
          {"degree", cell.degree},
          {"intervals", cell.intervals},
          {"computed", cell.computed}};
}

Json json_of(const Provenance& provenance) {
  Json inputs = Json::array();
  for (const auto& [path, sha256] : provenance.inputs) {
    inputs.push_back({{"path", path}, {"sha256", sha256.empty() ? Json() : Json(sha256)}});
  }
  return {{"command", provenance.command},
          {"folder", provenance.folder},
          {"started", provenance.started},
          {"versions", provenance.versions},
          {"inputs", inputs}};
}

void add_studies(const Report& report, Json& json) {
  if (report.convergence) {
    json["convergence"] = json_of(*report.convergence);
  }
  if (report.conditioning) {
    json["residual"] = report.conditioning->residual;
    json["conditioning"] = json_of(*report.conditioning);
  }
  if (report.perturbation) {
    json["perturbation"] = json_of(*report.perturbation);
  }
  for (const ProjectionExperiment::Outcome& outcome : report.projections) {
    json["projections"][spelling_of(outcome.kind)] = {{"max_jump", outcome.max_jump},
                                                      {"distance_l2", outcome.distance_l2},
                                                      {"distance_h1", outcome.distance_h1}};
  }
  for (const Table& table : report.tables) {
    for (const TableCell& cell : table.cells) {
      json["tables"].push_back(json_of(cell));
    }
  }
}

void add_solution(const Report& report, const Summary& summary, Json& json) {
  json["simd"] = summary.simd.empty() ? Json() : Json(summary.simd);
  json["accuracy"] = spelling_of(summary.accuracy);
  json["strategy"] = name(summary.strategy);
  json["precision"] = name(summary.precision);
  json["interval"] = or_null(report.interval);
  json["rounds"] = summary.rounds;
  json["residual"] = or_null(summary.residual);
  json["max_jump"] = or_null(report.max_jump);
  json["error"] = report.errors ? json_of(*report.errors, report.names) : Json();
  json["estimate"] = summary.estimate.empty() ? Json()
                                              : Json{{"max", by_name(report.names, summary.estimate)},
                                                     {"size", by_name(report.names, summary.sizes)}};
  json["ksp"] = summary.ksp ? json_of(*summary.ksp) : Json();
  if (const auto& stages = summary.stage_solves) {
    json["stage_solves"] = {{"factorizations", stages->factorizations},
                            {"growth", stages->growth},
                            {"regularity", stages->regularity},
                            {"consistency", stages->consistency}};
  }
  json["seconds"] = {{"assemble", summary.seconds.assemble},
                     {"factor", summary.seconds.factor},
                     {"solve", summary.seconds.solve},
                     {"total", summary.seconds.total}};
}

Json json_of(const Report& report) {
  Json json = {{"format", report_format},   {"status", spelling_of(report.status)},
               {"message", report.message}, {"warnings", report.warnings},
               {"ranks", report.ranks},     {"simd", nullptr},
               {"accuracy", nullptr}};
  if (report.diagnosis || report.summary) {
    json["problem"] = json_of(report.diagnosis.value_or(Diagnosis{}));
  }
  if (report.degree || report.intervals) {
    json["discretization"] = {{"degree", or_null(report.degree)}, {"intervals", or_null(report.intervals)}};
  }
  if (report.summary) {
    add_solution(report, *report.summary, json);
  } else if (report.seconds) {
    json["seconds"] = {{"total", *report.seconds}};
  }
  add_studies(report, json);
  if (report.provenance) {
    json["provenance"] = json_of(*report.provenance);
  }
  return json;
}

}  // namespace

void add_to_report(Report& report, const Solution& solution) {
  MPI_Comm_size(solution.comm(), &report.ranks);
  report.summary = solution.summary();
  if (solution.summary().diagnosis) {
    report.diagnosis = solution.summary().diagnosis;
  }
  report.degree = solution.degree();
  report.intervals = solution.intervals();
  report.interval = {solution.start(), solution.end()};
  report.names = solution.names();
  report.max_jump = solution.max_jump();
}

void write_report(const Report& report, const std::string& path) {
  // A message may quote bytes of a file that are no UTF-8.
  write_text(json_of(report).dump(2, ' ', false, Json::error_handler_t::replace) + '\n', path);
}

}  // namespace lsdae
