# Checks each push. A tag also builds every artifact, and keeps it with the run; nothing is published.

name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      # Ubuntu keeps network namespaces from ordinary users, and its chromium is a snap.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
        env:
          CHROMIUM: /usr/bin/google-chrome

  packages:
    if: github.ref_type == 'tag'
    needs: check
    strategy:
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      CARGO_BUILD_TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Check that the tag is the version
        run: grep --fixed-strings --line-regexp "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes musl-tools
          echo CC=musl-gcc >>"$GITHUB_ENV"
      - run: rustup target add "$CARGO_BUILD_TARGET"
      - run: packages/build --all-platforms
      - name: Pack the binary
        run: tar -czf "target/packages/tray-mock-$CARGO_BUILD_TARGET.tar.gz" -C "target/$CARGO_BUILD_TARGET/release" "$BINARY"
        env:
          BINARY: ${{ runner.os == 'Windows' && 'tray-mock.exe' || 'tray-mock' }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: target/packages

  image:
    if: github.ref_type == 'tag'
    needs: check
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: docker build --file docker/Dockerfile --tag "tray-mock:$GITHUB_REF_NAME" .
      - run: docker save --output image.tar "tray-mock:$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: image-${{ runner.arch }}
          path: image.tar
