#!/usr/bin/env bash
# Runs a command with a Rust toolchain that can build wasm: `wasm.sh trunk build`.
set -euo pipefail
source "$(dirname "$0")/env.sh"

if ! has_wasm_target; then
  host=$(rustc -vV | sed -n 's/^host: //p')
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$(rustc --print sysroot)/lib/rustlib/$host/bin/rust-lld"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER
  export PATH="$TOOLS/debian-rust:$PATH"
  export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
  # Two compilers in one folder would each throw away the other's work.
  export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$ROOT/target}/debian-rust"
fi
exec "$@"
