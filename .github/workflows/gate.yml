name: gate

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install R
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends r-base-dev r-recommended r-cran-rcpp libtirpc-dev
      - name: Lint, check against live R, and test
        run: bash .ci/run
      - name: Show the report
        if: always() && hashFiles('parity-report/report.md') != ''
        run: cat parity-report/report.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: parity-report
          path: parity-report
          if-no-files-found: ignore
