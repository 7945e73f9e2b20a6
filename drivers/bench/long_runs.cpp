#include "long_runs.hpp"

#include <fmt/format.h>

#include <lsdae/problem_file.hpp>

#include "launch.hpp"
#include "sections.hpp"

namespace bench {
namespace {

constexpr const char* driven_text = R"toml(
interval = [0, "periods"]
unknowns = ["source", "current", "coil", "v"]
equations = ["source = sin(r*w*t)", "current = 0.1*source' + coil", "coil'/w = source - v", "v'/w = coil"]
conditions = ["coil(0) = 0", "v(0) = 0"]
[parameters]
periods = 1
w = "2*pi"
r = 0.7
[exact]
source = "sin(r*w*t)"
v = "(source - r*sin(w*t))/(1 - r^2)"
coil = "v'/w"
current = "0.1*source' + coil"
)toml";

constexpr const char* varying_text = R"toml(
interval = [0, "periods"]
unknowns = ["x", "y", "charge", "current"]
equations = ["x' = -w*y", "y' = w*x", "charge = (2 + cos(t))*x", "current = charge'"]
conditions = ["x(0) = 1", "y(0) = 0"]
[parameters]
periods = 1
phase = "2*pi*(t + 0.3*(1 - cos(t)))"
w = "phase'"
[exact]
x = "cos(phase)"
y = "sin(phase)"
charge = "(2 + cos(t))*x"
current = "charge'"
)toml";

Figures run(Settings settings, const char* probe, std::int64_t periods, int ranks) {
  settings.periods = periods;
  const Figures figures = launch(settings, probe, headline_cases.front(), ranks);
  print_row({probe, grouped(periods), std::to_string(ranks), duration(figures.at("seconds")),
             size(figures.at("bytes")), grouped(static_cast<long long>(figures.at("intervals"))),
             scientific(figures.at("error")) + (figures.at("met") > 0 ? "" : ", not met")});
  return figures;
}

bool is_right(const Figures& figures) { return figures.at("met") > 0 && figures.at("error") <= 1e-8; }

}  // namespace

lsdae::Problem driven_oscillator(std::int64_t periods) {
  return lsdae::parse_problem(driven_text, {{"periods", std::to_string(periods)}});
}

lsdae::Problem varying_oscillator(std::int64_t periods) {
  return lsdae::parse_problem(varying_text, {{"periods", std::to_string(periods)}});
}

void run_marching(const Settings& settings, Results& results) {
  const std::int64_t periods = settings.periods;
  print_paragraph(
      "Each run is to rtol 1e-8. The memory is the peak of the whole process, on the rank that takes most.");
  print_header({"Oscillator", "Periods", "Ranks", "Time", "Memory", "Intervals", "True error"});
  const Figures alone = run(settings, "varying", periods, 1);
  const Figures pair = run(settings, "varying", periods, 2);
  const Figures brief = run(settings, "driven", periods, 1);
  const Figures longer = run(settings, "driven", 10 * periods, 1);
  const double gain = alone.at("seconds") / pair.at("seconds");
  const double growth = longer.at("seconds") / brief.at("seconds");
  results.verdicts.push_back({"A long run with varying coefficients: the speed of two ranks over one",
                              "at least 1.4", number(gain),
                              gain >= 1.4 && is_right(alone) && is_right(pair)});
  results.verdicts.push_back(
      {fmt::format("{} periods at index 2: the memory; the time over that of a tenth", grouped(10 * periods)),
       "under 300 MB; about 10, at most 12", size(longer.at("bytes")) + "; " + number(growth),
       longer.at("bytes") < 300e6 && growth <= 12 && is_right(longer)});
}

}  // namespace bench
