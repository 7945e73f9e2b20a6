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

void add_solution(const Report& report, const Summary& summary, Json& json) {
  json["simd"] = summary.simd.empty() ? Json() : Json(summary.simd);
  json["accuracy"] = spelling_of(summary.accuracy);
  json["rounds"] = summary.rounds;
  json["residual"] = or_null(summary.residual);
  json["max_jump"] = or_null(report.max_jump);
  json["error"] = report.errors ? json_of(*report.errors, report.names) : Json();
  json["estimate"] = summary.estimate.empty() ? Json()
                                              : Json{{"max", by_name(report.names, summary.estimate)},
                                                     {"size", by_name(report.names, summary.sizes)}};
  json["ksp"] = summary.ksp ? json_of(*summary.ksp) : Json();
  json["seconds"] = {{"assemble", summary.seconds.assemble},
                     {"factor", summary.seconds.factor},
                     {"solve", summary.seconds.solve},
                     {"total", summary.seconds.total}};
}

Json json_of(const Report& report) {
  Json json = {{"format", report_format},
               {"status", spelling_of(report.status)},
               {"message", report.message},
               {"warnings", report.warnings},
               {"ranks", report.ranks},
               {"simd", nullptr},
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
  report.names = solution.names();
  report.max_jump = solution.max_jump();
}

void write_report(const Report& report, const std::string& path) {
  // A message may quote bytes of a file that are no UTF-8.
  write_text(json_of(report).dump(2, ' ', false, Json::error_handler_t::replace) + '\n', path);
}

}  // namespace lsdae
