name: Set up
description: Node.js, Python, the pinned Rust, and the cache of tools and builds
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 22
    - uses: actions/setup-python@v6
      with:
        python-version: "3.12"
    # Shared memory needs unstable flags, which any new Rust may change.
    - run: |
        rustup toolchain install 1.95.0 --profile minimal --component rust-src,clippy,rustfmt --target wasm32-unknown-unknown
        rustup default 1.95.0
      shell: bash
    - uses: actions/cache@v5
      with:
        path: ~/.cache/seepage
        key: seepage-${{ runner.os }}-${{ hashFiles('Cargo.lock', '.github/actions/set-up/action.yml') }}
