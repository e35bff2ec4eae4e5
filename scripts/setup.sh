#!/usr/bin/env bash
# Installs what is missing. `setup.sh build` covers the site, `setup.sh test` the checks too,
# and `setup.sh fuzz` the fuzzer alone.
set -euo pipefail
source "$(dirname "$0")/env.sh"
cd "$ROOT"

TRUNK_VERSION=0.21.14
CARGO_FUZZ_VERSION=0.13.2
DEBIAN_RUST=(rustc-web cargo-web rust-web-src rust-web-clippy)

# Where rustup cannot fetch the target, Debian's compiler builds the standard library from source.
install_wasm_target() {
  if has_wasm_target || [ -x "$TOOLS/debian-rust/clippy-driver" ]; then return; fi
  announce "the Rust target wasm32-unknown-unknown"
  if has rustup && RUSTUP_MAX_RETRIES=0 rustup target add wasm32-unknown-unknown 2>/dev/null; then return; fi
  echo "rustup cannot supply it, so Debian's Rust will build the wasm file." >&2
  apt_install "${DEBIAN_RUST[@]}"
  mkdir -p "$TOOLS/debian-rust"
  for tool in cargo rustc cargo-clippy clippy-driver; do
    ln -sf "$(dpkg -L "${DEBIAN_RUST[@]}" | grep -x "/usr/bin/$tool")" "$TOOLS/debian-rust/$tool"
  done
}

install_library_sources() {
  if ! has_wasm_target || has_library_sources; then return; fi
  announce "the sources of Rust's standard library"
  if has rustup && RUSTUP_MAX_RETRIES=0 rustup component add rust-src 2>/dev/null; then return; fi
  echo "rustup cannot supply them, so the site will be somewhat larger." >&2
}

# These tools run for seconds, so an unoptimised build saves minutes.
install_crate() {
  local program=$1 crate=$2 version=$3
  shift 3
  if has "$program" && [ "$("$program" --version | cut -d' ' -f2)" = "$version" ]; then return; fi
  announce "$crate $version into $TOOLS (a few minutes, once)"
  cargo install --quiet --debug --force --root "$TOOLS" --version "$version" "$@" "$crate"
}

install_node_packages() {
  has npm || apt_install nodejs npm
  if cmp -s package-lock.json node_modules/.installed-lock; then return; fi
  announce "wasm-opt and the test tools from package-lock.json into node_modules"
  npm ci --no-audit --no-fund --loglevel=error
  cp package-lock.json node_modules/.installed-lock
}

install_python_packages() {
  if cmp -s tests/requirements.txt "$TOOLS/python/requirements.txt"; then return; fi
  python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
  announce "the packages of tests/requirements.txt into $TOOLS/python"
  python3 -m venv --clear "$TOOLS/python"
  "$TOOLS/python/bin/pip" install --quiet -r tests/requirements.txt
  cp tests/requirements.txt "$TOOLS/python/"
}

has cargo || fail "Rust is missing. Install it with rustup, then run this again."
if [ "${1:-build}" = fuzz ]; then
  has c++ || apt_install g++
  install_crate cargo-fuzz cargo-fuzz "$CARGO_FUZZ_VERSION"
  exit
fi
install_wasm_target
install_library_sources
install_crate trunk trunk "$TRUNK_VERSION" --locked
install_crate wasm-bindgen wasm-bindgen-cli "$(grep -A1 -x 'name = "wasm-bindgen"' Cargo.lock | tail -1 | cut -d'"' -f2)"
install_node_packages

if [ "${1:-build}" = test ]; then
  if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
    announce "rustfmt and clippy"
    rustup component add rustfmt clippy
  fi
  has "${CHROMIUM:-chromium}" || apt_install chromium fonts-liberation fonts-dejavu-core
  has mbpoll || apt_install mbpoll
  { has tshark && has text2pcap; } || apt_install tshark wireshark-common
  install_python_packages
fi
