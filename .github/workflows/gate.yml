name: gate

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      # Ubuntu's R is 4.3, so the set-up builds rpy2 3.5, which needs these headers.
      - name: Install R
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends r-base-dev r-recommended r-cran-rcpp libtirpc-dev
      - name: Check against live R, lint and test
        run: bash .ci/run
      - name: Show the report
        if: always() && hashFiles('parity-report/report.md') != ''
        run: cat parity-report/report.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: parity-report
          path: parity-report
          if-no-files-found: ignore

  recorded:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: python -m pip install .
      - name: Check the library against the recording
        run: weibull-parity check --reference recorded
      - name: Check a port in JavaScript
        run: weibull-parity check --reference recorded --port examples/javascript/port.toml
