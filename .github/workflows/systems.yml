# Runs hitsub on each real system: the wheel that Linux built for it, and a build from source.
name: systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: make wheels
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist

  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: dist
      - name: Install the wheel
        run: |
          python -m pip install numpy
          python -m pip install --no-index --only-binary=:all: --find-links dist hitsub
      - name: Check it against known answers
        working-directory: ${{ runner.temp }}
        run: python "$GITHUB_WORKSPACE/wheels/smoke.py"
      - name: Run the tests that need no compiler
        env:
          PYTHONUTF8: "1"
        run: |
          python -m pip install matplotlib networkx pandas pytest scipy sympy
          python -m pytest tests/test_{solve,exact,bl,combinatorial,loops,verify,pickles}.py
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
      - run: go test ./core/...
      - name: Build from the sdist, with this system's compiler
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip install --force-reinstall --no-deps "$GITHUB_WORKSPACE"/dist/hitsub-*.tar.gz
          python "$GITHUB_WORKSPACE/wheels/smoke.py"
      - name: Install the C library, and run a client
        run: |
          make install PREFIX=build/prefix
          mkdir -p build/prefix/bin && cd build/prefix/bin
          gcc ../../../tests/c/client.c -I../include -L../lib -lhitsub -lm -Wl,-rpath,"$PWD/../lib" -o client
          ./client
