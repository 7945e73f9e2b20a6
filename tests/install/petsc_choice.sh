#!/usr/bin/env bash
# Configures the project against mock PETScs, laid out as builds in place are.
set -euo pipefail
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"

# Takes the package, its folder, and what its configuration defines.
mock() {
  mkdir -p "$2/lib/pkgconfig" "$2/include"
  printf 'Name: %s\nDescription: a mock\nVersion: 3.22.0\nCflags: -I%s\n' "$1" "$scratch/$2/include" \
    >"$2/lib/pkgconfig/$1.pc"
  printf '#define %s \n' "${@:3}" >"$2/include/$1conf.h"
}

# All attempts share a build folder, as a user's would.
configure() {
  PETSC_DIR=$scratch/petsc PETSC_ARCH=$1 SLEPC_DIR=$scratch/slepc \
    cmake -S "$project" -B build -DLSDAE_BUILD_TESTS=OFF -DLSDAE_BUILD_BENCH=OFF >log 2>&1
}

expect_refusal() {
  if configure "$1" || [[ $(tr -s '\n ' ' ' <log) != *"$2"* ]]; then
    fail "PETSC_ARCH=$1 was not refused with '$2': $(cat log)"
  fi
}

mock petsc petsc/complex PETSC_USE_COMPLEX PETSC_USE_REAL_DOUBLE
mock petsc petsc/single PETSC_USE_REAL_SINGLE
mock petsc petsc/serial PETSC_USE_REAL_DOUBLE PETSC_HAVE_MPIUNI
mock petsc petsc/good PETSC_USE_REAL_DOUBLE
mock petsc petsc/wide PETSC_USE_REAL_DOUBLE PETSC_USE_64BIT_INDICES
mock slepc slepc "SLEPC_PETSC_DIR \"$scratch/petsc\"" 'SLEPC_PETSC_ARCH "good"'

expect_refusal absent "there is no lib/pkgconfig/petsc.pc"
expect_refusal complex "has complex scalars"
expect_refusal single "is not in double precision"
expect_refusal serial "was built without MPI"
expect_refusal wide "is not the one that this SLEPc was built for"
configure good || fail "$(cat log)"
for folder in petsc/good slepc; do
  grep -qF "$scratch/$folder/include" build/compile_commands.json || fail "$folder is not compiled against"
done
expect_refusal single "was configured for another PETSC_DIR"
