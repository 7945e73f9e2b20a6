#include "system/qr_pc.hpp"

#include <petsc/private/pcimpl.h>

#include <lsdae/error.hpp>

#include "system/kkt_operator.hpp"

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
    auto* const factors = new StructuredQr(kkt->matrix());
    pc->data = factors;
    check(PetscLogFlops(factors->flops()));
  });
}

PetscErrorCode apply(PC pc, Vec x, Vec y) {
  return callback([&] {
    const KktOperator& kkt = *KktOperator::behind(pc->pmat);
    static_cast<StructuredQr*>(pc->data)->solve(kkt.alpha(), kkt.split<const double>(ReadEntries(x)),
                                                kkt.split<double>(WriteEntries(y)));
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

StructuredQr* structured_qr_of(PC pc) {
  return has_type(pc, qr_pc_type) ? static_cast<StructuredQr*>(pc->data) : nullptr;
}

}  // namespace lsdae::detail
