#!/bin/sh
# Builds the engine as src/libshoal_r.a. It is run in src. An argument names the target, if that is not the host.
set -eu
PATH="$PATH:$HOME/.cargo/bin"

if ! command -v cargo >/dev/null; then
  echo "shoal needs Rust 1.90 or later. Install it from https://rustup.rs, and try again." >&2
  exit 1
fi
if [ ! -d workspace/crates ] && [ -f ../bootstrap.R ]; then
  (cd .. && "$R_HOME/bin/Rscript" bootstrap.R)
fi
if [ ! -d workspace/crates ]; then
  echo "This copy of shoal lacks the engine's sources. Install the R package pkgbuild, and try again." >&2
  exit 1
fi

built="${CARGO_TARGET_DIR:-target}"
cargo build --release --locked --package shoal-r --manifest-path workspace/Cargo.toml --target-dir "$built" \
  ${1:+--target "$1"}
cp "$built/${1:-.}/release/libshoal_r.a" .
