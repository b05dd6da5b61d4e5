name: The README's commands

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  run:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: python run.py
        run: |
          python run.py --version
          python run.py --no-browser --port 8501 &
          curl --fail --silent --show-error --retry 60 --retry-delay 1 --retry-all-errors \
            --output /dev/null http://127.0.0.1:8501/
          kill $!
      - name: python run.py test
        # With CI set, a missing CBC or GLPK would fail its tests; .ci/run covers those on Debian.
        run: env -u CI python run.py test
