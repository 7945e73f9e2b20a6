#!/usr/bin/env bash
# On a system whose packages are too old, ./run must name them all, and install nothing.
set -euo pipefail
cd "$1"
if ! command -v dpkg >/dev/null; then
  exit 0
fi
mocks=$(mktemp -d)
trap 'rm -r "$mocks"' EXIT

mock() {
  printf '#!/bin/sh\n%s\n' "$2" >"$mocks/$1"
  chmod +x "$mocks/$1"
}
mock dpkg-query 'exit 1'
mock pkg-config 'exit 1'
# shellcheck disable=SC2016
{
  mock sudo 'exec "$@"'
  mock apt-get 'case "$*" in *install*) echo INSTALLED; exit 1 ;; esac'
  mock apt-cache 'case $2 in libpetsc*) echo "  Candidate: 3.15.5+dfsg1-2" ;; libtoml*) ;; *) echo "  Candidate: 1:99" ;; esac'
}

output=$(PATH=$mocks:$PATH PETSC_DIR='' ./run 2>&1) && exit 1
echo "$output"
[[ $output == *"libpetsc-real-dev is 3.15.5+dfsg1-2, but must be 3.18"*"libtomlplusplus-dev is not offered"* ]]
[[ $output != *INSTALLED* && $output != *libeigen* ]]
