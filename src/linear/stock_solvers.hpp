#pragma once

#include <petscksp.h>

#include "linear/kkt_operator.hpp"

namespace lsdae::detail {

/// Gives one of PETSc's own preconditioners what it needs: the KKT matrix as one AIJ matrix, MUMPS with
/// enough working space, or the splits of a fieldsplit. The options database overrides each choice.
/// Collective.
void prepare_stock_pc(KSP ksp, const KktOperator& kkt, const std::string& prefix);

}  // namespace lsdae::detail
