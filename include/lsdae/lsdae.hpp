#pragma once

#include <lsdae/conditioning.hpp>
#include <lsdae/diagnosis.hpp>
#include <lsdae/error.hpp>
#include <lsdae/matrix_function.hpp>
#include <lsdae/options.hpp>
#include <lsdae/parallel.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/problem_file.hpp>
#include <lsdae/projection.hpp>
#include <lsdae/representation.hpp>
#include <lsdae/solution.hpp>
#include <lsdae/solve.hpp>
#include <lsdae/summary.hpp>
#include <lsdae/system.hpp>
#include <lsdae/tables.hpp>
