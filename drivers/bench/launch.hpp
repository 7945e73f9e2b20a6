#pragma once

#include <map>
#include <string>

#include "settings.hpp"

namespace bench {

/// What a probe has measured, by name.
using Figures = std::map<std::string, double>;

/// To be called before MPI starts, since that leaves marks in the environment which keep a child from
/// starting MPI itself.
void remember_start(const char* program);

/// Runs a probe in fresh processes of this program. Throws Failure if they fail.
Figures launch(const Settings& settings, const std::string& probe, const Case& mesh, int ranks);

/// In a probe: hands the figures to the process that launched it.
void print_figures(const Figures& figures);

}  // namespace bench
