# shellcheck shell=bash
# Finds the workspace's crates, so that a new one is checked without being listed anywhere.
need_apt jq jq

# published FILTER: prints what a jq filter makes of each publishable package's metadata.
published() {
  cargo metadata --no-deps --format-version 1 |
    jq --raw-output ".packages[] | select(.publish != []) | $1"
}

# These steps only ask whether things build, so they share one folder and skip optimisation.
export CARGO_TARGET_DIR=$PWD/target/quick CARGO_INCREMENTAL=0
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
