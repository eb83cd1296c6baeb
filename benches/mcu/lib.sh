# shellcheck shell=bash
# What `run` and `prove` share. It needs Rust with thumbv6m-none-eabi, and Node.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/../../target}
built=$CARGO_TARGET_DIR/thumbv6m-none-eabi/release
elves=$CARGO_TARGET_DIR/elves
mkdir -p "$elves"

# build OPT_LEVEL BINARY NAME [ARGUMENT...]: builds firmware in this directory's workspace.
build() {
  CARGO_PROFILE_RELEASE_OPT_LEVEL=$1 \
    cargo build --quiet --release --target thumbv6m-none-eabi --bin "$2" "${@:4}"
  cp "$built/$2" "$elves/$3"
}

# judge proof|figures [FILTER]
judge() {
  [ -d node_modules ] || npm ci --silent
  npx tsc
  # The figures mean nothing unless the emulated PIO keeps time.
  node --test target/emulator/chip.test.js >target/pacing.log ||
    { cat target/pacing.log && exit 2; }
  cargo run --quiet -p judge -- "$1" "$elves" "${2:-}"
}
