#pragma once

#include "linear/kkt_operator.hpp"

namespace lsdae::detail {

/// The KKT matrix as one AIJ matrix. Collective.
///
/// A fieldsplit must invert the diagonal blocks, of which two are zero. With `for_splits` they are I / gamma
/// for the multipliers, and the Schur complement that this leaves for the coefficients. Its A^T A only
/// preconditions: the operator stays exact.
Owned<Mat> assemble_kkt(const KktOperator& kkt, bool for_splits);

}  // namespace lsdae::detail
