#include "linear/qr_pc.hpp"

#include <petsc/private/kspimpl.h>
#include <petsc/private/pcimpl.h>

#include <lsdae/error.hpp>

#include "linear/kkt_operator.hpp"

namespace lsdae::detail {
namespace {

PetscErrorCode reset(PC pc) {
  delete static_cast<StructuredQr*>(std::exchange(pc->data, nullptr));
  return success;
}

PetscErrorCode set_up(PC pc) {
  return callback([&] {
    const KktOperator* const kkt = KktOperator::behind(pc->pmat);
    if (kkt == nullptr) {
      throw InvalidInput("the preconditioner lsdae_qr works only on lsdae's whole KKT operator");
    }
    check(reset(pc));
    pc->data = new StructuredQr(kkt->matrix());
  });
}

PetscErrorCode apply(PC pc, Vec x, Vec y) {
  return callback([&] {
    const KktOperator& kkt = *KktOperator::behind(pc->pmat);
    static_cast<StructuredQr*>(pc->data)->solve(kkt.alpha(), kkt.split<const double>(ReadEntries(x)),
                                                kkt.split<double>(WriteEntries(y)));
  });
}

PetscErrorCode apply_richardson(PC pc, Vec rhs, Vec solution, Vec residual, PetscReal /*rtol*/,
                                PetscReal /*atol*/, PetscReal /*dtol*/, PetscInt most_steps,
                                PetscBool /*zero_guess*/, PetscInt* steps,
                                PCRichardsonConvergedReason* reason) {
  return callback([&] {
    const KktOperator& kkt = *KktOperator::behind(pc->pmat);
    void* context = nullptr;
    check(PCGetApplicationContext(pc, static_cast<void*>(&context)));
    Refinement& refinement = *static_cast<Refinement*>(context);
    const auto advance = [&](Vec correction) {
      refinement.advance(kkt.split<const double>(ReadEntries(solution)).coefficients,
                         kkt.split<const double>(ReadEntries(correction)).coefficients);
    };
    Buffer entries;
    kkt.matrix().space().comm().together([&] { entries = Buffer(kkt.local_size()); });
    const Owned<Vec> correction =
        view_as_vector(kkt.matrix().space().comm(), {entries.data(), kkt.local_size()});

    refinement.restart();
    check(PCApply(pc, rhs, solution));
    advance(solution);
    for (*steps = 1; !refinement.is_done() && *steps < most_steps; ++*steps) {
      check(MatResidual(pc->mat, rhs, solution, residual));
      check(PCApply(pc, residual, correction));
      check(VecAXPY(solution, 1, correction));
      advance(correction);
    }
    *reason = static_cast<PCRichardsonConvergedReason>(refinement.is_done() ? KSP_CONVERGED_RTOL
                                                                            : KSP_DIVERGED_ITS);
  });
}

PetscErrorCode view(PC pc, PetscViewer viewer) {
  return callback([&] {
    if (pc->data != nullptr && has_type(viewer, PETSCVIEWERASCII)) {
      const auto& factors = *static_cast<const StructuredQr*>(pc->data);
      check(PetscViewerASCIIPrintf(
          viewer, "  structured Householder QR; on the first rank %.3g flops, %.3g bytes of factors\n",
          factors.flops(), factors.factor_bytes()));
    }
  });
}

PetscErrorCode create(PC pc) {
  pc->data = nullptr;
  pc->ops->setup = set_up;
  pc->ops->apply = apply;
  // The KKT matrix is symmetric.
  pc->ops->applytranspose = apply;
  pc->ops->view = view;
  pc->ops->reset = reset;
  pc->ops->destroy = reset;
  return success;
}

}  // namespace

// Registering again replaces the entry, and a host may have restarted PETSc since the last time.
void register_qr_pc() { check(PCRegister(qr_pc_type, create)); }

bool delegates_richardson(KSP ksp) { return has_type(ksp, KSPRICHARDSON) && ksp->numbermonitors == 0; }

void refine_with(PC pc, Refinement* refinement) {
  if (has_type(pc, qr_pc_type)) {
    check(PCSetApplicationContext(pc, refinement));
    pc->ops->applyrichardson = refinement != nullptr ? apply_richardson : nullptr;
  }
}

StructuredQr* structured_qr_of(PC pc) {
  return has_type(pc, qr_pc_type) ? static_cast<StructuredQr*>(pc->data) : nullptr;
}

}  // namespace lsdae::detail
