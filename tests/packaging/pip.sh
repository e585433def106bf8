#!/usr/bin/env bash
# Installs the Python package from a git URL, then from a wheel into VENV, which the other tests go on to use.
set -euxo pipefail
python=$1 venv=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A repository of the working tree as it is now, committed or not.
mkdir repository
(cd "$SOURCE_DIR" && cp -r CMakeLists.txt LICENSE MANIFEST.in pyproject.toml setup.py cmake docs include passes src \
  tools "$work/repository")
git -C repository init -q
git -C repository add .
git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm snapshot

offline=(--no-index --no-build-isolation --no-cache-dir)
install_and_run() {
  "$python" -m venv --clear --without-pip --system-site-packages "$1"
  "$1/bin/python" -m pip install "${offline[@]}" "$2"
  "$1/bin/python" - <<'END'
import pathlib, sys, matchstream
package = pathlib.Path(matchstream.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists() and (package / "_core.pyi").exists()
assert sorted(map(sorted, matchstream.match([("b", "c"), ("a", "b"), ("c", "d")]).pairs)) == [["a", "b"], ["c", "d"]]
END
}

install_and_run "$work/from-git" "git+file://$work/repository"
"$python" -m pip wheel "${offline[@]}" --no-deps --wheel-dir wheels ./repository
rm -rf repository
install_and_run "$venv" wheels/matchstream-*.whl
