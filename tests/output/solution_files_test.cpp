#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/output.hpp>
#include <lsdae/plot.hpp>
#include <lsdae/representation.hpp>
#include <numbers>
#include <regex>

#include "harness/folder.hpp"
#include "harness/messages.hpp"
#include "output/first_rank.hpp"
#include "output/full_disk.hpp"
#include "plot/traces.hpp"

using namespace lsdae;
using namespace lsdae::test;
using detail::SolutionData;

namespace {

/// All ranks use the first rank's folder.
struct SharedFolder {
  SharedFolder() { MPI_Bcast(root.data(), static_cast<int>(root.size()), MPI_CHAR, 0, MPI_COMM_WORLD); }
  ~SharedFolder() { MPI_Barrier(MPI_COMM_WORLD); }

  [[nodiscard]] std::string file(const std::string& name) const { return root + name; }
  void once(const std::function<void()>& work) const {
    MPI_Barrier(MPI_COMM_WORLD);
    on_first_rank(comm, work);
  }

  detail::Comm comm{MPI_COMM_WORLD};
  Folder own;
  std::string root = own.file("");
};

/// Cubics, which degree 4 holds exactly. The third unknown is shown first, and the second is hidden.
Solution cubics(const Options& options, MPI_Comm comm = MPI_COMM_WORLD) {
  const Problem problem{.start = -1,
                        .end = 2,
                        .unknowns = 3,
                        .differentiated = 2,
                        .names = {"a,\"b\"", "hidden", "θ<&>"},
                        .shown = {2, 0}};
  return Representation(comm, problem, options).interpolate([](double t, Values x) {
    x[0] = t * t * t;
    x[1] = 1;
    x[2] = 1 - t * t;
  });
}

Solution scalar(const Options& options, double (*function)(double)) {
  return Representation(MPI_COMM_WORLD, {.unknowns = 1, .differentiated = 1}, options)
      .interpolate([=](double t, Values x) { x[0] = function(t); });
}

Solution with_summary(const Solution& solution) {
  SolutionData data = SolutionData::of(solution);
  data.summary = {Accuracy::not_met, {1e-3, 2e-3}, {3, 8}, Diagnosis{2, 1}, 0.25};
  return SolutionData::wrap(data);
}

void check_is_cubics_with_summary(const Solution& solution) {
  BOOST_TEST(solution.names() == (std::vector<std::string>{"θ<&>", "a,\"b\""}));
  for (const double t : {-1.0, 0.3, 2.0}) {
    BOOST_TEST(std::abs(solution(t)[0] - (1 - t * t)) < 1e-13);
    BOOST_TEST(std::abs(solution(t)[1] - t * t * t) < 1e-13);
  }
  const Summary& summary = solution.summary();
  BOOST_TEST((summary.accuracy == Accuracy::not_met && summary.residual == 0.25));
  BOOST_TEST((summary.estimate == std::vector{1e-3, 2e-3} && summary.sizes == std::vector{3.0, 8.0}));
  BOOST_TEST((summary.diagnosis->index == 2 && summary.diagnosis->free_parameters == 1));
}

Options own_basis() {
  return {.mesh = {-1, -0.5, 0.25, 2}, .basis = Basis::runge_kutta, .basis_points = {0.1, 0.4, 0.6, 1}};
}

/// The labels of a picture that overlap another or leave it, for letters 0.55 of their height wide.
std::string misplaced_labels(const std::string& svg) {
  static const std::regex label(
      R"re(<text x="(.*?)" y="(.*?)" font-size="(.*?)" text-anchor="(.*?)".*?>(.*?)<)re");
  const double width = std::stod(svg.substr(svg.find("width=") + 7));
  std::vector<detail::Box> boxes;
  std::string misplaced;
  for (const std::string& line : split(svg, '\n')) {
    if (std::smatch parts; line.starts_with("<text") && std::regex_search(line, parts, label)) {
      const double size = std::stod(parts[3]);
      const double length = detail::text_width(parts[5].str(), size) * 0.55 / 0.58;
      const double left = std::stod(parts[1]) - (parts[4] == "start" ? 0
                                                 : parts[4] == "end" ? length
                                                                     : length / 2);
      const detail::Box box{left, std::stod(parts[2]) - 0.75 * size, length, 0.75 * size};
      const auto overlaps = [&](const detail::Box& other) {
        return box.left < other.right() && other.left < box.right() && box.top < other.bottom() &&
               other.top < box.bottom();
      };
      misplaced += box.left < 0 || box.right() > width || std::ranges::any_of(boxes, overlaps)
                       ? parts[5].str() + "; "
                       : "";
      boxes.push_back(box);
    }
  }
  return misplaced;
}

long peak_kilobytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

boost::test_tools::assertion_result with_hdf5(boost::unit_test::test_unit_id /*test*/) { return has_hdf5(); }

}  // namespace

BOOST_FIXTURE_TEST_SUITE(solution_files, SharedFolder)

#ifndef __SANITIZE_ADDRESS__  // It keeps freed memory for a while.
BOOST_AUTO_TEST_CASE(the_memory_of_a_csv_does_not_grow_with_its_rows) {
  const Solution solution = cubics({.degree = 4, .intervals = 5});
  write_csv(solution, "/dev/null", {.points = 20'000});
  const long before = peak_kilobytes();
  write_csv(solution, "/dev/null", {.points = 1'000'000});
  // The times alone would take 8 MB.
  BOOST_TEST(peak_kilobytes() - before < 4000);
}
#endif

BOOST_AUTO_TEST_CASE(a_csv_reads_back_to_the_same_numbers) {
  const Solution solution = cubics({.degree = 4, .intervals = 2});
  // More rows than one chunk holds.
  write_csv(solution, file("x.csv"), {.points = 12'001});
  const std::vector<std::string> lines = split(contents(file("x.csv")), '\n');
  BOOST_REQUIRE(lines.size() == 12'002U);
  BOOST_TEST(lines.front() == R"(t,θ<&>,"a,""b""")");
  for (const int row : {0, 1, 5461, 5462, 12'000}) {
    const std::vector<std::string> fields = split(lines[row + 1], ',');
    const double t = std::stod(fields.at(0));
    BOOST_TEST(std::abs(t - (-1 + row / 4000.0)) < 1e-15);
    BOOST_TEST(solution(t) == (std::vector{std::stod(fields.at(1)), std::stod(fields.at(2))}));
  }
}

BOOST_AUTO_TEST_CASE(listed_times_keep_their_order_and_must_lie_inside) {
  const Solution solution = cubics({.degree = 4, .intervals = 7});
  write_csv(solution, file("x.csv"), {.at = {2, -1, 0.1}});
  const std::string text = contents(file("x.csv"));
  const std::vector<std::string> lines = split(text, '\n');
  BOOST_TEST((lines.at(1).starts_with("2,") && lines.at(2).starts_with("-1,") &&
              lines.at(3).starts_with("0.10000000000000001,")));
  CHECK_THROWS_WITH(write_csv(solution, file("x.csv"), {.at = {2.001}}), InvalidInput,
                    "outside the interval [-1, 2]");
  CHECK_THROWS_WITH(write_csv(solution, file("x.csv"), {.points = 1}), InvalidInput, "from 2");
  CHECK_THROWS_WITH(write_csv(solution, file("x.csv"), {.points = Times::most_points + 1}), InvalidInput,
                    "limit");
  BOOST_TEST(contents(file("x.csv")) == text);
}

BOOST_AUTO_TEST_CASE(times_that_a_solution_does_not_reach_can_be_left_out) {
  const Solution solution = cubics({.degree = 4, .intervals = 7});
  write_csv(solution, file("x.csv"), {.at = {5, 1, -3}, .skip_outside = true});
  const std::vector<std::string> lines = split(contents(file("x.csv")), '\n');
  BOOST_TEST((lines.size() == 2U && lines.at(1).starts_with("1,")));
  write_csv(solution, file("y.csv"), {.at = {5}, .skip_outside = true});
  BOOST_TEST(contents(file("y.csv")) == lines.front() + '\n');
}

BOOST_AUTO_TEST_CASE(rows_that_follow_the_mesh_rise_through_every_interval) {
  // More intervals than one chunk holds, a long one, and one of a single double.
  Options options{.degree = 4, .mesh = {-1, 1, std::nextafter(1, 2)}};
  for (int i = 1; i <= 2048; ++i) {
    options.mesh.push_back(1 + i / 2048.0);
  }
  write_csv(cubics(options), file("x.csv"), {.follow_mesh = true});
  const std::vector<std::string> lines = split(contents(file("x.csv")), '\n');
  std::vector<double> times(lines.size() - 1);
  std::ranges::transform(std::span(lines).subspan(1), times.begin(),
                         [](const std::string& line) { return std::stod(line); });
  BOOST_TEST(times.size() == 134U + 1 + 4 * 2048 + 1);
  BOOST_TEST((std::ranges::adjacent_find(times, std::greater_equal{}) == times.end()));
  BOOST_TEST(std::ranges::includes(times, options.mesh));
}

BOOST_AUTO_TEST_CASE(selected_unknowns_keep_their_values_and_estimates) {
  const Solution part =
      select_unknowns(with_summary(cubics(own_basis())), std::vector<std::string>{"a,\"b\""});
  BOOST_TEST((part.names().size() == 1U && std::abs(part(2).at(0) - 8) < 1e-13));
  BOOST_TEST((part.summary().estimate == std::vector{2e-3} && part.summary().sizes == std::vector{8.0}));
  const std::vector<std::string> names{"T[0]", "Tip", "T[1]", "x"};
  BOOST_TEST(find_unknowns(names, std::vector<std::string>{"x", "T[1]", "T"}) == (std::vector{3, 2, 0}));
}

BOOST_AUTO_TEST_CASE(a_rank_that_cannot_write_has_the_first_write_for_it,
                     *boost::unit_test::precondition(with_hdf5)) {
  const Solution solution = with_summary(cubics({.degree = 4, .intervals = 2000}));
  {
    std::optional<FullDisk> full;
    if (comm.rank() == 2) {
      full.emplace(3000);
    }
    write_hdf5(solution, file("x.h5"));
  }
  check_is_cubics_with_summary(read_hdf5(MPI_COMM_WORLD, file("x.h5")));
}

BOOST_AUTO_TEST_CASE(a_full_disk_on_one_rank_fails_all_and_loses_nothing) {
  const Solution solution = cubics({.degree = 4, .intervals = 2000});
  once([&] { put(file("x"), "earlier"); });
  std::optional<FullDisk> full;
  once([&] { full.emplace(3000); });
  CHECK_THROWS_WITH(write_csv(solution, file("x"), {.points = 20'000}), Failure, "file too large");
  CHECK_THROWS_WITH(write_svg(solution, file("x")), Failure, "file too large");
  if (has_hdf5()) {
    CHECK_THROWS_WITH(write_hdf5(solution, file("x")), Failure, "file too large");
  }
  full.reset();
  BOOST_TEST(contents(file("x")) == "earlier");
  once([&] { BOOST_TEST(own.listing() == "x "); });
}

BOOST_AUTO_TEST_CASE(a_stored_solution_loads_on_other_ranks, *boost::unit_test::precondition(with_hdf5)) {
  // MPI-IO may take what stands before a colon for a file system.
  once([&] { std::filesystem::create_directory(file("12:00")); });
  const std::string path = file("12:00/x.h5");
  for (const Options& options : {own_basis(), Options{.degree = 4, .intervals = 1, .basis = Basis::chebyshev},
                                 Options{.degree = 6, .intervals = 50}}) {
    const Solution solution = with_summary(cubics(options));
    write_hdf5(solution, path);
    check_is_cubics_with_summary(read_hdf5(MPI_COMM_SELF, path));
    const Solution loaded = read_hdf5(MPI_COMM_WORLD, path);
    BOOST_TEST(std::ranges::equal(loaded.local_coefficients(), solution.local_coefficients()));
    BOOST_TEST(std::ranges::equal(loaded.local_mesh(), solution.local_mesh()));
    MPI_Barrier(MPI_COMM_WORLD);
  }
  const Representation constants(MPI_COMM_WORLD, {.unknowns = 1}, {.degree = 1, .intervals = 2});
  write_hdf5(constants.interpolate(MatrixFunction::constant({4})), path);
  BOOST_TEST(std::abs(read_hdf5(MPI_COMM_WORLD, path)(0.7).at(0) - 4) < 1e-15);
  CHECK_THROWS_WITH(write_hdf5(read_hdf5(MPI_COMM_WORLD, path), "/dev/null"), Failure, "ordinary file");
}

BOOST_AUTO_TEST_CASE(format_1_loads_for_ever, *boost::unit_test::precondition(with_hdf5)) {
  check_is_cubics_with_summary(read_hdf5(MPI_COMM_WORLD, LSDAE_TEST_DATA "/solution_format_1.h5"));
}

BOOST_AUTO_TEST_CASE(a_damaged_or_newer_file_is_refused, *boost::unit_test::precondition(with_hdf5)) {
  const std::string sound = contents(LSDAE_TEST_DATA "/solution_format_1.h5");
  const auto refusal_of = [&](const std::string& bytes) {
    once([&] { put(file("x.h5"), bytes); });
    return message_of<InvalidInput>([&] { read_hdf5(MPI_COMM_WORLD, file("x.h5")); });
  };
  const auto changed = [&](std::size_t at, char byte) { return std::string(sound).replace(at, 1, 1, byte); };
  const auto bytes_of = [](const auto& value) {
    return std::string(reinterpret_cast<const char*>(&value), sizeof value);
  };
  // An attribute's value follows its name, padded to 8 bytes, and 24 bytes of type and shape.
  const auto value_of = [&](const std::string& name) { return sound.find(name) + name.size() / 8 * 8 + 32; };

  CHECK_THROWS_WITH(read_hdf5(MPI_COMM_WORLD, file("none.h5")), InvalidInput, "no such file");
  BOOST_TEST(contains(refusal_of("t,x\n0,1\n"), "no HDF5 file"));
  BOOST_TEST(contains(refusal_of(sound.substr(0, sound.size() / 2)), "cut short"));
  BOOST_TEST(contains(refusal_of(changed(sound.find("lsdae_format"), 'x')), "holds no solution"));
  BOOST_TEST(contains(refusal_of(changed(value_of("lsdae_format"), 2)), "take a newer lsdae"));
  BOOST_TEST(contains(refusal_of(changed(value_of("degree"), 5)), "'coefficients' does not fit"));
  BOOST_TEST(contains(refusal_of(changed(sound.find(bytes_of(std::array{-0.5, 0.25})), 1)), "checksum"));
}

BOOST_AUTO_TEST_CASE(a_build_without_hdf5_says_so) {
  const std::string message = message_of<InvalidInput>([&] { read_hdf5(MPI_COMM_WORLD, file("none.h5")); });
  BOOST_TEST(contains(message, "built without") == !has_hdf5());
}

BOOST_AUTO_TEST_CASE(thin_layers_keep_their_height_and_are_magnified) {
  Options options{.degree = 10, .mesh = {0, 0.5, 1}};
  for (int halvings = 3; halvings < 23; ++halvings) {
    const double width = std::ldexp(1, -halvings);
    options.mesh.insert(options.mesh.end(), {0.5 - width, 0.5 + width, 1 - width});
  }
  std::ranges::sort(options.mesh);
  const Solution solution = scalar(
      options, [](double t) { return std::exp(-std::pow((t - 0.5) / 1e-6, 2)) - std::exp((t - 1) / 1e-6); });
  const SolutionData& data = SolutionData::of(solution);
  const detail::Traces whole = trace(data, 1, {0, 1, 500});
  once([&] {
    const auto [low, high] = std::ranges::minmax(whole.unknowns.front(), {}, &detail::Point::y);
    BOOST_TEST((low.y < -0.999 && high.y > 0.999));
  });
  const std::vector<detail::Window> layers = find_layers(data, whole, 200);
  BOOST_REQUIRE(layers.size() == 2U);
  BOOST_TEST(
      (layers[0].start < 0.5 - 2e-6 && layers[0].end > 0.5 + 2e-6 && layers[0].end - layers[0].start < 2e-5));
  BOOST_TEST((layers[1].end == 1 && layers[1].start < 1 - 4e-6 && layers[1].start > 1 - 2e-5));
  write_svg(solution, file("x.svg"));
  BOOST_TEST(occurrences(contents(file("x.svg")), "magnified") == 2);
}

BOOST_AUTO_TEST_CASE(a_picture_names_each_unknown_with_its_estimate) {
  write_svg(with_summary(cubics(own_basis())), file("x.svg"), "R&D");
  const std::string svg = contents(file("x.svg"));
  for (const char* text :
       {">R&amp;D<", ">θ&lt;&amp;&gt;<", "estimated error 0.002", "tolerance NOT met", ">mesh<"}) {
    BOOST_TEST(contains(svg, text), text);
  }
  BOOST_TEST((!contains(svg, "hidden") && !contains(svg, "magnified")));
}

BOOST_AUTO_TEST_CASE(no_label_collides_or_is_cut_off) {
  for (const int unknowns : {4, 40}) {
    Problem shape{.start = 1.2345e-7, .end = 1.2349e-7, .unknowns = unknowns};
    for (int u = 0; u < unknowns; ++u) {
      shape.names.push_back(std::string(u == 1 ? 90 : 1, 'n') + std::to_string(u));
    }
    SolutionData data = SolutionData::of(Representation(MPI_COMM_WORLD, shape, {.degree = 4, .intervals = 8})
                                             .interpolate([](double t, Values x) {
                                               for (int u = 0; u < x.rows(); ++u) {
                                                 x[u] = std::array{-1e-105 * t, 101325 + 1e6 * t, 293.15,
                                                                   1e-25 * std::sin(1e12 * t)}[u % 4];
                                               }
                                             }));
    data.summary = {Accuracy::met, std::vector(unknowns, 1.5e-120), std::vector(unknowns, 0.0)};
    data.summary.sizes[3] = 1;
    write_svg(SolutionData::wrap(data), file("x.svg"));
    const std::string svg = contents(file("x.svg"));
    BOOST_TEST(misplaced_labels(svg) == "");
    BOOST_TEST((contains(svg, ">n2 = 293.15<") && contains(svg, ">n3 = 0<")));
    MPI_Barrier(MPI_COMM_WORLD);
  }
}

BOOST_AUTO_TEST_CASE(changes_over_many_decades_get_a_logarithmic_time_axis) {
  Options options{.degree = 10, .mesh = {0}};
  for (int halvings = 30; halvings >= 0; --halvings) {
    options.mesh.push_back(std::ldexp(1, -halvings));
  }
  write_svg(scalar(options, [](double t) { return std::exp(-t / 1e-4) - std::exp(-t / 1e-8); }),
            file("x.svg"));
  BOOST_TEST(contains(contents(file("x.svg")), "logarithmic time"));
  BOOST_TEST(misplaced_labels(contents(file("x.svg"))) == "");
}

BOOST_AUTO_TEST_CASE(the_size_of_a_picture_is_bounded) {
  const auto wiggle = [](double t) { return std::sin(1e5 * t * t); };
  write_svg(scalar({.degree = 3, .intervals = 200'000}, wiggle), file("x.svg"));
  BOOST_TEST(std::filesystem::file_size(file("x.svg")) < 150'000U);

  const Representation many(MPI_COMM_WORLD, {.unknowns = 300}, {.degree = 4, .intervals = 8});
  write_svg(many.interpolate([](double t, Values x) {
    for (int u = 0; u < x.rows(); ++u) {
      x[u] = std::sin(u + 5 * t);
    }
  }),
            file("many.svg"));
  BOOST_TEST(std::filesystem::file_size(file("many.svg")) < 1'500'000U);
  BOOST_TEST(contains(contents(file("many.svg")), "the first 240 of 300 unknowns"));
}

BOOST_AUTO_TEST_SUITE_END()
