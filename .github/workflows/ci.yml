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
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      # Ubuntu keeps network namespaces from ordinary users, and its chromium is a snap.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
        env:
          CHROMIUM: /usr/bin/google-chrome

  oldest-rust:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Check the code with the rust-version in Cargo.toml
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
          rustup toolchain install --profile minimal "$version"
          cargo "+$version" check --locked --all-targets

  compose:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: docker/check

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: cargo test --locked
      - run: packages/build
      - run: tests/packages/smoke

  packages:
    if: github.ref_type == 'tag'
    needs: [check, oldest-rust, compose, other-systems]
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
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Check that the tag is the version
        run: grep --fixed-strings --line-regexp "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes musl-tools
          echo CC=musl-gcc >>"$GITHUB_ENV"
      - run: rustup target add "$CARGO_BUILD_TARGET"
      - run: packages/build
      - run: tests/packages/smoke
      - name: Pack the binary
        run: tar -czf "target/packages/tray-mock-$CARGO_BUILD_TARGET.tar.gz" -C "target/$CARGO_BUILD_TARGET/release" "$BINARY"
        env:
          BINARY: ${{ runner.os == 'Windows' && 'tray-mock.exe' || 'tray-mock' }}
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          # Not the npm tarball, which has only this platform's binary.
          path: |
            target/packages/*.whl
            target/packages/*.tar.gz

  npm:
    needs: packages
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/download-artifact@v7
        with:
          pattern: "{x86_64,aarch64}-*"
          path: built
      - name: Pack one tarball with every platform's binary
        run: |
          for folder in built/*; do tar -xzf "$folder"/*.tar.gz -C "$folder"; done
          node packages/node/pack.js "${GITHUB_REF_NAME#v}" . \
            linux-x64=built/x86_64-unknown-linux-musl/tray-mock \
            linux-arm64=built/aarch64-unknown-linux-musl/tray-mock \
            darwin-x64=built/x86_64-apple-darwin/tray-mock \
            darwin-arm64=built/aarch64-apple-darwin/tray-mock \
            win32-x64=built/x86_64-pc-windows-msvc/tray-mock.exe
      - uses: actions/upload-artifact@v6
        with:
          name: npm
          path: tray-mock-*.tgz

  image:
    if: github.ref_type == 'tag'
    needs: check
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: docker build --file docker/Dockerfile --tag "tray-mock:$GITHUB_REF_NAME" .
      - run: docker save --output image.tar "tray-mock:$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@v6
        with:
          name: image-${{ runner.arch }}
          path: image.tar
