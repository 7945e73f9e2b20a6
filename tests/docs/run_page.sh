#!/usr/bin/env bash
# Tries the examples of one page against an installed lsdae, in a folder that holds the gallery's files.
#
#   A block whose first line is a comment with a file name is saved under that name. All toml blocks need one.
#   sh blocks are run, and must succeed.
#   Other c and cpp blocks must be excerpts of a tutorial, or are compiled and run on two ranks. One without
#   a main goes into fragment.cpp.in.
#   On the line before a block, <!-- not tested --> skips it, and <!-- exit 3 --> expects that exit code.
#   Blocks in other languages, such as console and text, are skipped.
set -euo pipefail
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/../install/scratch.sh"
page=$1

is_excerpt() {
  local tutorials
  tutorials=$(sed 's/^ *//' "$project"/drivers/tutorials/*.c*)
  [[ $tutorials == *"$(sed 's/^ *//' block)"* ]]
}

try_code() {
  local language=$1 line=$2
  if is_excerpt; then
    return
  elif grep -q 'int main(' block; then
    cp block "line_$line.$language"
    compile_with_pkg_config "line_$line.$language" "line_$line"
    mpirun -n 2 "./line_$line"
  elif [[ $language == cpp ]]; then
    grep '^#include' block >>includes.inc || true
    printf '{\n#line %d "%s"\n%s\n}\n' $((line + 1)) "$page" "$(sed 's/^#include.*//' block)" >>fragments.inc
  else
    fail "$page:$line: this C is neither a whole program nor an excerpt of a tutorial"
  fi
}

try_block() {
  local language=$1 line=$2 marker=$3 expected=0 status=0
  local names_a_file='^(#|//|!|/\*) ([A-Za-z0-9_]+\.[a-z0-9]+)( \*/)?$' expects_a_code='^<!-- exit ([0-9]+) -->$'
  if [[ $marker == '<!-- not tested'* ]]; then
    return
  elif [[ $(head -n 1 block) =~ $names_a_file ]]; then
    cp block "${BASH_REMATCH[2]}"
    # The page must do something with it.
    [[ $language == cmake || $(grep -cF "${BASH_REMATCH[2]}" "$page") -gt 1 ]] ||
      fail "$page:$line: nothing uses ${BASH_REMATCH[2]}"
    return
  fi
  case $language in
    toml) fail "$page:$line: a problem file needs a first line with its name, like '# circuit.toml'" ;;
    c | cpp) try_code "$language" "$line" ;;
    sh)
      if [[ $marker =~ $expects_a_code ]]; then
        expected=${BASH_REMATCH[1]}
      fi
      bash -euxo pipefail block || status=$?
      ((status == expected)) || fail "$page:$line: the exit code is $status, not $expected"
      ;;
  esac
}

install_and_move
cp "$project"/drivers/gallery/*.toml .
ln -s "$project/drivers" drivers
mkdir build
ln -s "$LSDAE_BUILD/bin" "$LSDAE_BUILD/tutorials" build

mapfile -t lines <"$page"
opened=''
for i in "${!lines[@]}"; do
  if [[ ! ${lines[i]} =~ ^\ *\`\`\`([a-z]*) ]]; then
    continue
  elif [[ -z $opened ]]; then
    opened=$i
    language=${BASH_REMATCH[1]}
  else
    printf '%s\n' "${lines[@]:opened+1:i-opened-1}" >block
    try_block "$language" $((opened + 1)) "${lines[opened - 1]}" </dev/null
    opened=''
  fi
done
[[ -z $opened ]] || fail "$page:$((opened + 1)): the block does not end"

if [[ -e fragments.inc ]]; then
  cat includes.inc "$project/tests/docs/fragment.cpp.in" >fragments.cpp
  compile_with_pkg_config fragments.cpp fragments
  mpirun -n 2 ./fragments
fi
