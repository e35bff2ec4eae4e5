PORT ?= 8080
FUZZ_SECONDS ?= 180
TOOLS := $(or $(BAUDWERK_TOOLS),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/baudwerk)
export BAUDWERK_PYTHON := $(TOOLS)/python/bin/python

.PHONY: run dist zip test bench soak fuzz lint test-core test-library test-browser build-tools test-tools
.NOTPARALLEL:

run: dist
	node scripts/serve.mjs dist $(PORT)

dist: build-tools
	scripts/wasm.sh cargo fetch --locked --target wasm32-unknown-unknown
	scripts/wasm.sh trunk build --release --offline --locked
	scripts/wasm.sh node scripts/shrink.mjs dist
	node scripts/stamp.mjs dist

zip: dist
	scripts/zip.sh dist baudwerk.zip

test: lint test-core test-library test-browser

# The wasm lint uses the release profile, so that it shares its macros with the site's build.
lint: test-tools
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo clippy --manifest-path fuzz/Cargo.toml --target-dir $(or $(CARGO_TARGET_DIR),target) --no-default-features -- -D warnings
	scripts/wasm.sh cargo clippy --release --locked --target wasm32-unknown-unknown --features web -- -D warnings
	npx eslint --max-warnings 0 .
	npx tsc -p tsconfig.json
	npx tsc -p tsconfig.worker.json
	$(TOOLS)/python/bin/ruff check tests
	$(TOOLS)/python/bin/shellcheck scripts/*.sh .ci/run

test-core:
	cargo test --locked

test-library:
	scripts/test-library.sh

test-browser: test-tools dist
	npx playwright test --project browser

bench: test-tools dist
	npx playwright test --project benchmarks

soak: test-tools dist
	cargo test --locked --profile soak --lib engine::tests::soak -- --ignored --nocapture
	npx playwright test --project soak

fuzz:
	@scripts/setup.sh fuzz
	scripts/fuzz.sh $(FUZZ_SECONDS) $(FUZZ_TARGETS)

build-tools:
	@scripts/setup.sh build

test-tools:
	@scripts/setup.sh test
