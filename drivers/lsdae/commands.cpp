#include "commands.hpp"

#include <algorithm>

namespace program {
namespace {

constexpr Command command_table[] = {
    {"solve", "the solution, to a tolerance or on a given mesh", "PROBLEM", solve},
    {"evaluate", "the CSV, plot and summary of a stored solution", "FILE.h5", evaluate},
    {"check", "the index, the free parameters, and whether the conditions fix them", "PROBLEM", check},
    {"converge", "errors and observed orders over a sequence of meshes", "PROBLEM", converge},
    {"condition", "the norms and condition numbers of one discretization", "PROBLEM", condition},
    {"tables", "the nine tables of singular values and condition numbers", "", tables},
    {"project", "a step function under each projection onto continuous functions", "", project},
};

constexpr std::string_view with_mesh = "solve converge condition project";
constexpr std::string_view with_functional = "solve converge condition";
constexpr std::string_view with_solver = "solve check converge condition tables";

constexpr KnownOption option_table[] = {
    {"-set", "eta=-7,lambda=2", "new values for the problem's parameters", "solve check converge condition"},
    {"-continue", "eps=0.5", "solve with this value first, and follow the solution", "solve"},
    {"-table", "7", "only this table, or a list such as 1,2,3", "tables"},
    {"-up_to", "20", "only the rows with at most so many intervals", "tables"},
    {"-perturb", "1e-12", "perturb the data at random, by this relative norm", "condition"},
    {"-seed", "1", "the seed of that perturbation", "condition"},
    {"-levels", "5", "the number of meshes, each twice as fine as the last", "converge condition"},
    {"-output", "FILE", ".csv, or .h5 for a solution; - is the screen",
     "solve evaluate converge tables project"},
    {"-points", "201", "the CSV's rows: so many, or 'mesh' to follow that", "solve evaluate project"},
    {"-at", "0,0.5,1", "or these", "solve evaluate project"},
    {"-show", "x,y", "the unknowns in the CSV and the plot", "solve evaluate project"},
    {"-plot", "FILE.svg", "a picture of the result", "solve evaluate converge condition tables project"},
    {"-report", "FILE", "the JSON report, also when the command fails", "all"},
    {"-lsdae_rtol", "1e-8", "each unknown gets max|error| <= atol + rtol*max|x|", "solve"},
    {"-lsdae_atol", "0", "the absolute tolerance", "solve"},
    {"-lsdae_strategy", "NAME", "automatic, global, marching", "solve"},
    {"-lsdae_precision", "NAME", "of the residual: automatic, double, extended", "solve"},
    {"-lsdae_stage_solves", "", "", "solve"},
    {"-lsdae_degree", "8", "the degree of the polynomials", with_mesh},
    {"-lsdae_intervals", "64", "a mesh of so many equal intervals", with_mesh},
    {"-lsdae_mesh", "0,0.25,1", "or of these points", with_mesh},
    {"-lsdae_basis", "legendre", "modified_legendre, chebyshev, runge_kutta[_uniform]", with_mesh},
    {"-lsdae_nodes", "", "", with_functional},
    {"-lsdae_functional", "", "", with_functional},
    {"-lsdae_estimate", "", "estimate the error on a given mesh too", "solve"},
    {"-lsdae_monitor", "", "print each round of refinement", with_solver},
    {"-lsdae_view", "", "print the solver's set-up", with_solver},
    {"-progress", "", "", "all"},
    {"-lsdae_check", "", "", with_functional},
    {"-lsdae_projection", "", "", "solve converge"},
    {"-lsdae_basis_points", "", "", with_mesh},
    {"-lsdae_node_count", "", "", with_functional},
    {"-lsdae_node_points", "", "", with_functional},
    {"-lsdae_condition_weight", "", "", with_functional},
    {"-lsdae_max_rounds", "", "", "solve"},
    {"-lsdae_max_intervals", "", "", "solve"},
    {"-lsdae_kkt_alpha", "", "", with_solver},
    {"-lsdae_kernel", "", "", with_solver},
};

}  // namespace

std::span<const Command> commands() { return command_table; }

const Command* find_command(std::string_view name) {
  const Command* const found = std::ranges::find(command_table, name, &Command::name);
  return found != std::end(command_table) ? found : nullptr;
}

std::span<const KnownOption> known_options() { return option_table; }

}  // namespace program
