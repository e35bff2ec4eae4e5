#!/usr/bin/env bash
# Runs a command with a Rust toolchain that builds small wasm: `wasm.sh trunk build`.
set -euo pipefail
source "$(dirname "$0")/env.sh"

if ! has_wasm_target; then
  host=$(rustc -vV | sed -n 's/^host: //p')
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$(rustc --print sysroot)/lib/rustlib/$host/bin/rust-lld"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER
  export PATH="$TOOLS/debian-rust:$PATH"
  # Two compilers in one folder would each throw away the other's work.
  export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$ROOT/target}/debian-rust"
fi

# Vector instructions copy in fewer steps, and data below 1 MB has shorter addresses.
flags=(-Ctarget-feature=+simd128 -Clink-arg=-zstack-size=524288)

# Unstable options come and go, so each is used only if this compiler takes it.
add_if_known() {
  if rustc "$@" --print cfg >/dev/null 2>&1; then flags+=("$@"); fi
}

add_if_known -Cllvm-args=--max-store-memcpy=1
if ! has_wasm_target || has_library_sources; then
  export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort CARGO_UNSTABLE_BUILD_STD_FEATURES=optimize_for_size
  add_if_known -Zunstable-options -Cpanic=immediate-abort
  add_if_known -Zlocation-detail=none
fi
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="${flags[*]}"
exec "$@"
