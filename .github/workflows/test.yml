name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # tests/release reads the released commit
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install make --no-progress
      - run: make test PYTHON=python
      - if: runner.os == 'Linux'
        run: .venv/bin/playwright install --with-deps chromium
      - if: runner.os == 'Linux'
        run: make test-reports PYTHON=python

  newest-python:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.15"
      # constraints.txt is for Python 3.11, so this takes the newest version of each package.
      - run: python -m pip install --only-binary ':all:' '.[dev,foodweb,dask,app,docs]'
      - run: python -m pytest -q -n 2 --dist loadscope -m "not reports and not slow" --doctest-modules lib tests

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test-lowest PYTHON=python
