#pragma once

#include <petscksp.h>

#include "linear/refinement.hpp"
#include "linear/structured_qr.hpp"

namespace lsdae::detail {

inline constexpr const char* qr_pc_type = "lsdae_qr";

/// Makes the structured QR a PC type. It works on the shell of a KktOperator.
void register_qr_pc();

/// Whether a KSP is Richardson's iteration with nothing that needs its single steps, such as a monitor.
bool delegates_richardson(KSP ksp);

/// Lets the PC run Richardson's iteration itself, until `refinement` is done. That saves the last residual
/// and half the passes over the vectors. Null takes the offer back.
void refine_with(PC pc, Refinement* refinement);

/// The factorization of a PC that has been set up, or null if the PC has another type.
StructuredQr* structured_qr_of(PC pc);

}  // namespace lsdae::detail
