# The tests on each platform, and the lints that need no platform.
name: test
on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-26, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - name: Name the browser that opens the reports
        if: matrix.os == 'ubuntu-24.04'
        run: echo SHOAL_TEST_BROWSER=google-chrome >> "$GITHUB_ENV"
      - run: cargo test --release --locked --no-fail-fast

  lints:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    env:
      # A newer Rust brings new lints, and a form of rustdoc's output that cargo-semver-checks may not read.
      RUSTUP_TOOLCHAIN: 1.95.0
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The last release is taken from the history.
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: cargo fmt --all --check
      - run: cargo clippy --locked --workspace --all-targets -- -D warnings
      - run: .ci/semver
