#!/usr/bin/env bash
# Builds the .deb, unpacks it outside the checkout, and uses each thing in it.
set -euxo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$SOURCE_DIR/datasets" .

cpack --config "$BINARY_DIR/CPackConfig.cmake" -B package
dpkg-deb --extract package/matchstream_*.deb root
dpkg-deb --field package/matchstream_*.deb Depends >depends
for library in libarchive libstdc++ libzstd; do grep -qF "$library" depends; done
if grep -i mpi depends; then exit 1; fi
usr=$work/root/usr

"$usr/bin/matchstream" match datasets/4elt.graph.gz -o pairs --certificate proof --json >result
grep -q '"optimal":true' result
"$usr/bin/matchstream" verify datasets/4elt.graph.gz pairs --certificate proof
size=$(wc -l <pairs)

groff -man -ww -Tascii -P-cbou "$usr/share/man/man1/matchstream.1" >manual 2>warnings
[[ ! -s warnings ]]
grep -q -- --edges-per-vertex manual

# shellcheck source=/dev/null
source "$usr/share/bash-completion/completions/matchstream"
completions() {
  # shellcheck disable=SC2034 # The completion function reads them.
  local COMP_WORDS=(matchstream "$@") COMP_CWORD=$#
  _matchstream || true
  echo "${COMPREPLY[*]}"
}
[[ $(completions est) == estimate ]]
[[ $(completions match --max) == --max-passes ]]
[[ $(completions match -a gre) == greedy ]]
[[ $(completions compare -a certified,gre) == certified,greedy ]]
[[ $(completions convert --order = ra) == random ]]
[[ $(completions verify g.mes pai) == pairs ]]

# A consumer project: the shipped examples, and the program on the library's page.
cp -r "$usr/share/doc/matchstream/examples" consumer
awk '/^```/ { inside = $0 == "```cpp"; next } inside' "$SOURCE_DIR/docs/library.md" >consumer/page.cpp
cat >>consumer/CMakeLists.txt <<'END'
add_executable(page page.cpp)
target_link_libraries(page PRIVATE matchstream::matchstream)
END
cmake -S consumer -B built -DCMAKE_PREFIX_PATH="$usr"
cmake --build built -j 2
[[ $(built/match_and_verify datasets/4elt.graph.gz pairs2 proof2) == "$size pairs"*"proven optimal" ]]
[[ $(built/own_algorithm datasets/4elt.graph.gz) == *" pairs, 4 passes, "[1-9]*" bytes" ]]
[[ $(built/page) == *"$size pairs"* ]]
