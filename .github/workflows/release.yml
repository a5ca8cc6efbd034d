# Builds and tries the packages for the three systems. A tag such as v0.1.0 also drafts a release with them.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest runner, because the programs need a C library as new as the builder's.
          - system: ubuntu-22.04
            build: packaging/linux/deb.sh
            try: |
              sudo apt-get update
              sudo apt-get install -y ./target/dist/*.deb
              packaging/smoke.sh panelseq
          - system: windows-latest
            build: packaging/windows/zip.sh
            try: |
              python3 -m zipfile --extract target/dist/*.zip unpacked
              packaging/smoke.sh "$PWD"/unpacked/*/panelseq.exe
          - system: macos-latest
            build: packaging/macos/bundle.sh
            try: |
              ditto -x -k target/dist/*.zip unpacked
              codesign --verify --strict unpacked/panelseq.app
              packaging/smoke.sh "$PWD/unpacked/panelseq.app/Contents/MacOS/panelseq"
    runs-on: ${{ matrix.system }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: The tag is the crate's version
        if: github.ref_type == 'tag'
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - name: Install the crate's Rust version
        run: |
          rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$rust" --profile minimal --no-self-update
          rustup default "$rust"
      # As the packages are built, so that the fallback between the renderers is tested too.
      - run: cargo test --locked --features wgpu
      - run: ${{ matrix.build }}
      - run: ${{ matrix.try }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/dist/*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum panelseq* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes panelseq* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
