#include <boost/test/unit_test.hpp>
#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>

#include "harness/database.hpp"
#include "harness/messages.hpp"
#include "parallel/memory.hpp"
#include "parallel/petsc.hpp"

using namespace lsdae;
using namespace lsdae::detail;

BOOST_AUTO_TEST_CASE(the_error_of_one_rank_is_thrown_on_all_with_its_type) {
  const Comm comm(MPI_COMM_WORLD);
  const auto on_last = [&](const auto& error) {
    comm.together([&] {
      if (comm.rank() == comm.size() - 1) {
        throw error;  // NOLINT(misc-throw-by-value-catch-by-reference)
      }
    });
  };
  CHECK_THROWS_WITH(on_last(InvalidInput("wrong")), InvalidInput, "wrong");
  CHECK_THROWS_WITH(on_last(IllPosed("too few")), IllPosed, "too few");
  CHECK_THROWS_WITH(on_last(std::bad_alloc()), Failure, "out of memory");
  CHECK_THROWS_WITH(on_last(7), Failure, "no std::exception");
}

BOOST_AUTO_TEST_CASE(an_exception_in_a_callback_comes_back_from_petsc) {
  const PetscScope scope{Comm(MPI_COMM_WORLD)};
  CHECK_THROWS_WITH(check(callback([] { throw InvalidInput("from inside"); })), InvalidInput, "from inside");
}

BOOST_AUTO_TEST_CASE(memory_that_one_rank_lacks_is_refused_on_all) {
  const Comm comm(MPI_COMM_WORLD);
  CHECK_THROWS_WITH(require_memory(comm, comm.rank() == 0 ? 1e18 : 0), InvalidInput, "GB available");
}

BOOST_AUTO_TEST_CASE(options_are_read_under_their_prefix_only) {
  const test::Database database(
      "-left_lsdae_rtol 1d-3 -left_lsdae_basis Chebyshev -left_lsdae_check no -lsdae_degree 4");
  const Options left = read_options(MPI_COMM_WORLD, {.prefix = "left_"});
  BOOST_CHECK(left.rtol == 1e-3 && left.basis == Basis::chebyshev && !left.check && !left.degree);
}

BOOST_AUTO_TEST_CASE(a_wrong_option_is_refused_with_its_rule) {
  for (const auto& [given, rule] : {std::pair{"-lsdae_mesh 0,0.5,0.5,1", "must increase"},
                                    {"-lsdae_intervals 2.5", "a whole number"},
                                    {"-lsdae_intervals 0", "from 1 to the limit"},
                                    {"-lsdae_rtol nan", "a number"},
                                    {"-lsdae_rtol 0", "positive unless"},
                                    {"-lsdae_nodes gaus", "one of gauss"},
                                    {"-lsdae_degree", "has no value"},
                                    {"-lsdae_interval 3", "did you mean -lsdae_intervals"}}) {
    const test::Database database(given);
    const std::string message = test::message_of<InvalidInput>([] { read_options(MPI_COMM_WORLD); });
    BOOST_CHECK_MESSAGE(test::contains(message, rule), message);
  }
}
