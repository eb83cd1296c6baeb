# shellcheck shell=bash
# What the CI scripts share. They run from the repository's root, and install what they lack.
set -euo pipefail

# The folder that holds `captures/`, which is not part of the repository.
export SHARED=${LINESCAN_SHARED:-$PWD/../shared}

# need_apt COMMAND PACKAGE...: installs Debian packages unless COMMAND is there.
need_apt() {
  local command=$1 root=()
  shift
  command -v "$command" >/dev/null && return
  [ "$(id -u)" = 0 ] || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# need_target TRIPLE...: installs the standard library for cross builds.
need_target() {
  local target
  for target; do
    [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || rustup target add "$target"
  done
}

# need_python PACKAGE...: puts a virtual environment with these packages on the PATH.
need_python() {
  local venv=${LINESCAN_VENV:-$PWD/target/venv}
  [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"
  PATH=$venv/bin:$PATH
}
