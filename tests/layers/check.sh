#!/usr/bin/env bash
# Fails if a folder of src includes a header of a folder that src/CMakeLists.txt lists after it.
set -euo pipefail
cd "$1"

mapfile -t folders < <(sed -n 's/^add_subdirectory(\(.*\))$/\1/p' CMakeLists.txt)
status=0
for found in */; do
  if [[ " ${folders[*]} " != *" ${found%/} "* ]]; then
    echo "src/CMakeLists.txt does not list $found"
    status=1
  fi
done

allowed=
for folder in "${folders[@]}"; do
  allowed+=${allowed:+|}$folder
  if grep -rn '^#include "' "$folder" | grep -Ev "#include \"($allowed)/"; then
    echo "$folder may use only ${allowed//|/, }"
    status=1
  fi
done
exit $status
