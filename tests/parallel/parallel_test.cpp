#include <boost/test/unit_test.hpp>
#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>

#include "harness/database.hpp"
#include "harness/folder.hpp"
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

BOOST_AUTO_TEST_CASE(the_limits_of_both_versions_of_control_groups_are_read) {
  const auto limits = [](std::initializer_list<std::pair<std::string, std::string>> files) {
    const test::Folder root;
    for (const auto& [path, text] : files) {
      std::filesystem::create_directories(std::filesystem::path(root.file(path)).parent_path());
      test::put(root.file(path), text);
    }
    std::vector<double> bytes;
    for (const MemoryPool& pool : control_group_pools(root.file(""))) {
      bytes.push_back(pool.free_bytes);
    }
    return bytes;
  };
  BOOST_TEST(limits({{"proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job:7/task\n0::/\n"},
                     {"sys/fs/cgroup/memory/job:7/task/memory.limit_in_bytes", "9000\n"},
                     {"sys/fs/cgroup/memory/job:7/memory.limit_in_bytes", "5000\n"},
                     {"sys/fs/cgroup/memory/job:7/memory.stat",
                      "rss 1\ntotal_cache 900\ntotal_rss 300\n"}}) == (std::vector<double>{9000, 4700}));
  BOOST_TEST(limits({{"proc/self/cgroup", "0::/job/task\n"},
                     {"sys/fs/cgroup/job/task/memory.max", "max\n"},
                     {"sys/fs/cgroup/job/memory.max", "5000\n"},
                     {"sys/fs/cgroup/job/memory.stat", "anon 200\nfile 900\n"}}) ==
             std::vector<double>{4800});
}

BOOST_AUTO_TEST_CASE(memory_is_divided_only_among_the_ranks_that_share_it) {
  const Comm comm(MPI_COMM_WORLD);
  const MemoryPool task{"task " + std::to_string(comm.rank()), 500};
  BOOST_TEST(share_of_pools(comm, {task, {"job", 6000}}) == 500);
  BOOST_TEST(share_of_pools(comm, {task, {"job", 300}}) == 300 / comm.size());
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
