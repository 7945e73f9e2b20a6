#include "reader_target.hpp"

#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>

#include <array>
#include <optional>
#include <string>

#include "problem/nonlinear.hpp"
#include "problem/validate.hpp"
#include "reader/load.hpp"

namespace lsdae::test {
namespace {

struct Line final : detail::Curve {
  void taylor(double t, int order, std::span<double> coefficients) const override {
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      const std::size_t j = i % (order + 1);
      coefficients[i] = j == 0 ? t : (j == 1 ? 1 : 0);
    }
  }
};

void use(const Problem& problem) {
  const std::array times{problem.start, problem.start + (problem.end - problem.start) / 3, problem.end};
  detail::Samples samples;
  for (const detail::Coefficient& part :
       {detail::derivative_matrix_of(problem), detail::value_matrix_of(problem), detail::forcing_of(problem),
        detail::Coefficient{problem.exact, problem.unknowns, 1, "x"}}) {
    const detail::Source& source = detail::Source::of(part.function);
    source.sample(part.rows, part.columns, times, samples);
    source.sample_extended(part.rows, part.columns, std::vector<Extended>(times.begin(), times.end()),
                           samples);
    source.taylor(part.rows, part.columns, times[1], 4, samples);
    for (const detail::Entry& entry : samples.entries) {
      if (source.describe(entry.row, entry.column).empty()) {
        throw std::logic_error("an entry has no description");
      }
    }
    for (const auto& [time, width] : source.features(problem.start, problem.end)) {
      const bool inside = time >= problem.start && time <= problem.end && width > 0;
      if (!inside) {
        throw std::logic_error("a feature is outside the interval");
      }
    }
  }
}

int accepts(std::string_view text, const Parameters& parameters = {}, std::string_view csv = "0,1\n1e5,2") {
  std::optional<Problem> problem;
  try {
    // The input must not choose what is read from the disk.
    const detail::Document document(text, "problem", parameters);
    detail::TableFiles files = detail::table_files_of(document);
    for (auto& [path, bytes] : files) {
      bytes = csv;
    }
    problem = detail::problem_of(document, files);
  } catch (const InvalidInput&) {
    return 0;
  } catch (const IllPosed&) {
    return 0;
  }
  if (detail::is_linear(*problem)) {
    detail::validate(*problem);
  }
  use(detail::linearized(*problem, std::make_shared<Line>()));
  return 1;
}

std::string file_with(const std::string& equation, const std::string& condition) {
  return "interval = [0, 2]\nunknowns = ['x', 'y']\nequations = [\"" + equation +
         "\", \"y' = x + f\"]\nconditions = \"" + condition +
         "\"\n[parameters]\nf = 'sin(t)'\na = 2\n[exact]\nx = 'f'\ny = 't'\n[tables.g]\nfile = "
         "'g.csv'\nrepeat = true";
}

}  // namespace

int read_in_all_roles(std::string_view bytes) {
  const std::string text(bytes);
  if (text.find('\n') != std::string::npos) {
    return accepts(bytes) + accepts(file_with("x = g'(t)", "y(0) = 0"), {}, bytes);
  }
  return accepts(bytes) + accepts(file_with(text, "y(0) = 0")) + accepts(file_with("x = y", text)) +
         accepts(file_with("x = y + f'", "y(0) = 0"), {{"f", text}});
}

}  // namespace lsdae::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  lsdae::test::read_in_all_roles({reinterpret_cast<const char*>(data), size});
  return 0;
}
