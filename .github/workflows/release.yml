# A tag such as `v0.1.0` gives a draft release, which a maintainer then publishes.
name: Release

on:
  push:
    tags: ["v*"]

permissions: {}

concurrency:
  group: release-${{ github.ref }}

defaults:
  run:
    shell: bash

jobs:
  binaries:
    name: Build on ${{ matrix.runner }}
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install # the one that rust-toolchain.toml names
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false # a release takes nothing from another run
      - run: cargo xtask dist --native # the archive, the wheel and the VS Code extension
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Try the wheel, and compare its version with the tag
        run: |
          python -m pip install --no-index target/dist/*.whl
          manifest check fixtures/samples
          test "$(manifest --version)" = "manifest ${GITHUB_REF_NAME#v}"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.runner }}
          path: target/dist/manifest*
          if-no-files-found: error

  draft:
    name: Draft the release
    needs: binaries
    runs-on: ubuntu-24.04
    permissions:
      contents: write # to create the release
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: |
          sha256sum manifest* >SHA256SUMS
          notes="For the action's input \`sha256\`: $(sha256sum <SHA256SUMS | cut -c 1-64)"
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes "$notes" manifest* SHA256SUMS
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
