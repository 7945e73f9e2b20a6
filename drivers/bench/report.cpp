#include "report.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <lsdae/error.hpp>
#include <nlohmann/json.hpp>

namespace bench {

void write_report(const std::string& path, const std::vector<Row>& rows) {
  auto list = nlohmann::ordered_json::array();
  for (const auto& [mesh, solver, run] : rows) {
    list.push_back({{"problem", mesh.problem},
                    {"degree", mesh.degree},
                    {"intervals", mesh.intervals},
                    {"solver", solver},
                    {"factor_solve_seconds", run.factor_solve_seconds},
                    {"total_seconds", run.total_seconds},
                    {"error_h1", run.error},
                    {"remark", run.remark}});
  }
  std::ofstream file(path);
  file << nlohmann::ordered_json{{"rows", list}}.dump(2) << '\n';
  file.close();
  if (!file) {
    throw lsdae::Failure(fmt::format("cannot write the report {}: {}", path, std::strerror(errno)));
  }
}

}  // namespace bench
