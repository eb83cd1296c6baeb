name: Release

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  firmware:
    runs-on: ubuntu-latest
    defaults:
      run:
        working-directory: firmware
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
      - run: rustup target add thumbv6m-none-eabi thumbv8m.main-none-eabihf
      - run: cargo uf2
      - run: gh release upload --clobber "$TAG" target/linescan-pico.uf2 target/linescan-pico2.uf2
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
