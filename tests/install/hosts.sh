#!/usr/bin/env bash
# Builds tutorials as host programs outside the checkout, in the way named, and runs them on three ranks.
set -euo pipefail
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"

cp -r "$project/tests/install/host" host
cp "$project/drivers/tutorials/1_first_dae.cpp" host/host.cpp
cp "$project/drivers/tutorials/5_c_interface.c" host/host.c

# Takes the host's only language, and options for CMake.
through_cmake() {
  cmake -S host -B "build_$1" -DLANGUAGE="$1" "${@:2}"
  cmake --build "build_$1"
  mpirun -n 3 "build_$1/host"
}

expect_self_contained() {
  if grep -rIF -e "$project" -e "$LSDAE_BUILD" -e "$scratch" "$prefix"; then
    fail "the installed tree names the checkout, the build tree or its first place"
  fi
  [[ $(ldd "$prefix/bin/lsdae") =~ liblsdae\.so\.[0-9]+\.[0-9]+\ =\>\ "$prefix"/ ]] ||
    fail "the program does not load the versioned library beside it"
}

case $1 in
  find_package)
    install_and_move
    expect_self_contained
    mpirun -n 3 lsdae solve index3
    through_cmake CXX
    through_cmake C
    ;;
  pkg_config)
    install_and_move
    for source in host/host.cpp host/host.c; do
      compile_with_pkg_config $source program
      mpirun -n 3 ./program
    done
    ;;
  # The host's CMakeLists.txt checks that nothing of ours reaches it.
  fetch_content_configures)
    for language in CXX C; do
      cmake -S host -B build_$language -DLANGUAGE=$language -DFETCH="SOURCE_DIR;$project"
    done
    ;;
  # This builds the whole library again, from the last commit.
  fetch_content)
    through_cmake CXX -DFETCH="GIT_REPOSITORY;file://$project;GIT_TAG;$(git -C "$project" rev-parse HEAD)"
    ;;
  *) fail "there is no way '$1'" ;;
esac
