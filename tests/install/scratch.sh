# shellcheck shell=bash
# For tests that act as a user outside the checkout. It moves into a new folder, which goes at the end.
# CTest sets LSDAE_BUILD, LSDAE_MPIEXEC, CC, CXX and CMAKE_GENERATOR.

# shellcheck disable=SC2034 # The scripts that source this use it.
project=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# The mpirun of the MPI that we were built with.
mkdir bin
printf '#!/bin/sh\nexec "%s" "$@"\n' "$LSDAE_MPIEXEC" >bin/mpirun
chmod +x bin/mpirun
export PATH=$scratch/bin:$PATH

fail() {
  echo "$*" >&2
  exit 1
}

# Installs, moves the tree to $prefix, and lets the shell, CMake and pkg-config find it.
install_and_move() {
  prefix=$scratch/moved
  cmake --install "$LSDAE_BUILD" --prefix "$scratch/installed" >/dev/null
  mv installed "$prefix"
  PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name lsdae.pc)")
  export PATH=$prefix/bin:$PATH CMAKE_PREFIX_PATH=$prefix PKG_CONFIG_PATH
}

compile_with_pkg_config() {
  local source=$1 program=$2 flags compiler=("$CXX" -std=c++20)
  if [[ $source == *.c ]]; then
    compiler=("$CC" -std=c99)
  fi
  read -ra flags < <(pkg-config --cflags --libs lsdae)
  "${compiler[@]}" "$source" -o "$program" "${flags[@]}" -lm
}
