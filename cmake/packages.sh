# shellcheck shell=bash
# Installs what is missing from packages.txt. It is sourced from the top of the project.

fail() {
  echo "error: $*" >&2
  exit 1
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

is_provided() {
  case $1 in
    PETSc) [[ -n ${PETSC_DIR:-} ]] || pkg-config --exists petsc 2>/dev/null ;;
    self-built-PETSc) is_provided PETSc && ! is_installed libpetsc-real-dev ;;
    SLEPc)
      # PETSc's --download-slepc puts it beside PETSc.
      [[ -n ${SLEPC_DIR:-} || -e ${PETSC_DIR:-}/${PETSC_ARCH:-}/include/slepcconf.h ]] ||
        pkg-config --exists slepc 2>/dev/null
      ;;
    *) command -v "$1" >/dev/null ;;
  esac
}

# Prints the missing packages of the groups given, one a line.
missing_packages() {
  local group package substitute
  while read -r group package substitute; do
    if [[ " $* " == *" $group "* ]] && ! is_provided "$substitute" && ! is_installed "$package"; then
      echo "$package"
    fi
  done < <(grep '^[a-z]' cmake/packages.txt)
}

# Prints a line for each of these packages that apt lacks, or has only in too old a version.
unusable_packages() {
  local -A least=([g++]=11 [cmake]=3.22 [libpetsc-real-dev]=3.18 [libslepc-real-dev]=3.18 [libeigen3-dev]=3.4 [libboost-test-dev]=1.74)
  local package version
  for package in "$@"; do
    version=$(LC_ALL=C apt-cache policy "$package" | sed -n 's/^ *Candidate: \([0-9]*:\)\{0,1\}//p')
    if [[ -z $version || $version == '(none)' ]]; then
      echo "  $package is not offered"
    elif dpkg --compare-versions "$version" lt "${least[$package]:-0}"; then
      echo "  $package is $version, but must be ${least[$package]} or newer"
    fi
  done
}

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here, so nothing is installed. cmake/packages.txt lists what is needed." >&2
    return
  fi
  if is_provided self-built-PETSc && ! is_provided SLEPc; then
    fail "there is a PETSc but no SLEPc, and a packaged one would not fit it; build SLEPc and set SLEPC_DIR"
  fi
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  mapfile -t missing < <(missing_packages "$@")
  if ((${#missing[@]} == 0)); then
    return
  fi
  if ((EUID != 0)); then
    is_provided sudo || fail "packages are missing and there is no sudo; as root, run: apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  # One broken source fails the update, though the others may well have all that we need.
  "${apt[@]}" update || echo "apt-get update failed; trying with the lists at hand" >&2
  local unusable
  unusable=$(unusable_packages "${missing[@]}")
  [[ -z $unusable ]] || fail "this system's packages will not do, so nothing was installed; docs/install.md has other ways to build"$'\n'"$unusable"
  echo "Installing ${missing[*]}"
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" ||
    fail "the packages could not be installed; docs/install.md has other ways to build"
}
