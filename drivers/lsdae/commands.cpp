#include "commands.hpp"

#include <algorithm>

namespace program {
namespace {

constexpr Command command_table[] = {
    {"solve", "the solution, to a tolerance or on a given mesh", true,
     "-set -output -points -at -plot -report -progress -lsdae_rtol -lsdae_atol -lsdae_degree -lsdae_intervals "
     "-lsdae_mesh -lsdae_basis -lsdae_nodes -lsdae_functional -lsdae_projection -lsdae_estimate -lsdae_check "
     "-lsdae_monitor -lsdae_view ",
     solve},
    {"check", "the index, the free parameters, and whether the conditions fix them", true,
     "-set -report -progress ", check},
    {"converge", "errors and observed orders over a sequence of meshes", true,
     "-set -levels -output -plot -report -progress -lsdae_degree -lsdae_intervals -lsdae_mesh -lsdae_basis "
     "-lsdae_nodes -lsdae_functional -lsdae_projection -lsdae_check -lsdae_monitor -lsdae_view ",
     converge},
    {"project", "a step function under each projection onto the continuous functions", false,
     "-output -points -at -plot -report -progress -lsdae_degree -lsdae_intervals -lsdae_mesh -lsdae_basis ",
     project},
};

constexpr OptionHelp option_table[] = {
    {"-set", "eta=-7,lambda=2", "new values for the problem's parameters"},
    {"-table", "7", "only this table, or a list such as 1,2,3"},
    {"-up_to", "20", "only the rows with at most so many intervals"},
    {"-perturb", "1e-12", "perturb the data at random by this relative norm"},
    {"-seed", "1", "the seed of that perturbation"},
    {"-levels", "5", "how many meshes, each twice as fine as the last"},
    {"-output", "FILE", "the result as .csv, a solution also as .h5; - is the screen"},
    {"-points", "201", "the CSV's times: so many, equally spaced"},
    {"-at", "0,0.5,1", "or these"},
    {"-plot", "FILE.svg", "a picture of the result"},
    {"-report", "FILE", "the JSON report, also when the command fails"},
    {"-progress", "true|false", "show what long work is doing (default: on a terminal)"},
    {"-lsdae_rtol", "1e-8", "max|error| <= atol + rtol * max|x| for every unknown"},
    {"-lsdae_atol", "0", "the absolute tolerance"},
    {"-lsdae_degree", "8", "the degree of the polynomials"},
    {"-lsdae_intervals", "N", "a mesh of so many equal intervals"},
    {"-lsdae_mesh", "0,0.25,1", "or of these points"},
    {"-lsdae_basis", "legendre", "modified_legendre, chebyshev, runge_kutta[_uniform]"},
    {"-lsdae_nodes", "gauss", "radau, lobatto, chebyshev, uniform"},
    {"-lsdae_functional", "interpolation", "quadrature, collocation"},
    {"-lsdae_projection", "none", "euclidean, l2, h1"},
    {"-lsdae_estimate", "", "estimate the error on a given mesh too"},
    {"-lsdae_check", "true|false", "diagnose the problem first"},
    {"-lsdae_monitor", "", "print each round of refinement"},
    {"-lsdae_view", "", "print the solver's set-up"},
};

}  // namespace

bool Command::uses(std::string_view option) const {
  return options.find(std::string(option) + ' ') != std::string_view::npos;
}

std::span<const Command> commands() { return command_table; }

const Command* find_command(std::string_view name) {
  const Command* const found = std::ranges::find(command_table, name, &Command::name);
  return found != std::end(command_table) ? found : nullptr;
}

std::span<const OptionHelp> known_options() { return option_table; }

}  // namespace program
