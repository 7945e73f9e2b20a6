#include <lsdae/parallel.hpp>

#include <optional>

#include "parallel/comm.hpp"
#include "reader/load.hpp"

namespace lsdae {

Problem read_problem(MPI_Comm comm, const std::string& path, const Parameters& parameters) {
  const detail::Comm ranks(comm);
  std::string text;
  ranks.together([&] {
    if (ranks.rank() == 0) {
      text = detail::load_problem_text(path);
    }
  });
  ranks.broadcast(text);
  std::optional<detail::Document> document;
  detail::TableFiles files;
  ranks.together([&] {
    document.emplace(text, path, parameters);
    files = ranks.rank() == 0 ? detail::load_table_files(*document) : detail::table_files_of(*document);
  });
  for (auto& [name, bytes] : files) {
    ranks.broadcast(bytes);
  }
  Problem problem;
  ranks.together([&] { problem = detail::problem_of(*document, files); });
  return problem;
}

}  // namespace lsdae
