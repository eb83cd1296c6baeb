# shellcheck shell=bash
# What the scripts here share. It needs Rust with the two targets below, and Node.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/../../target}
elves=$CARGO_TARGET_DIR/elves
mkdir -p "$elves"

# build OPT_LEVEL BINARY NAME [ARGUMENT...]: builds firmware in this directory's workspace. It is
# for the RP2350 if NAME says so, and otherwise for the RP2040.
build() {
  local target=thumbv6m-none-eabi
  [[ $3 != *rp235* ]] || target=thumbv8m.main-none-eabihf
  CARGO_PROFILE_RELEASE_OPT_LEVEL=$1 \
    cargo build --quiet --release --target $target --bin "$2" "${@:4}"
  cp "$CARGO_TARGET_DIR/$target/release/$2" "$elves/$3"
}

# Builds the instrument's UF2s as a user does.
build_instrument() {
  (cd ../../firmware && cargo uf2 >/dev/null && cp target/*.uf2 "$elves")
}

# judge proof|instrument|figures [FILTER]
judge() {
  [ -d node_modules ] || npm ci --silent --ignore-scripts
  npx tsc
  # The figures mean nothing unless the emulated PIO, DMA and ADC keep time.
  node --test target/emulator/chip.test.js >target/pacing.log ||
    { cat target/pacing.log && exit 2; }
  cargo run --quiet -p judge -- "$1" "$elves" "${2:-}"
}
