#pragma once

#include <petscpc.h>

#include "system/structured_qr.hpp"

namespace lsdae::detail {

inline constexpr const char* qr_pc_type = "lsdae_qr";

/// Makes the structured QR a PC type. It works on the shell of a KktOperator.
void register_qr_pc();

/// The factorization of a PC that has been set up, or null if the PC has another type.
StructuredQr* structured_qr_of(PC pc);

}  // namespace lsdae::detail
