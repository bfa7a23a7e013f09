# The tests on each system. The runners come with Chrome, ChromeDriver and Firefox.
name: Test
on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
        with:
          # Cargo cannot install from a shallow clone.
          fetch-depth: 0
      - uses: ./.github/actions/set-up
      - run: npm test
      - run: npm test installs
      - run: npm run lint
        if: runner.os == 'Linux'
