#include <lsdae/parallel.hpp>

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
  Problem problem;
  ranks.together([&] { problem = parse_problem(text, parameters, path); });
  return problem;
}

}  // namespace lsdae
