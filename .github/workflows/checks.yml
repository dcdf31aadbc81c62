# Runs .ci/run, and starts the service on a real Docker engine.
name: checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: checks-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  run:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      image: rust:1.95-bookworm
      # The test of a full disk mounts a small one.
      options: --init --cap-add SYS_ADMIN --security-opt apparmor=unconfined --shm-size 1g
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: apt-get update && apt-get install --yes --no-install-recommends python3-venv
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: docker compose up --wait
      - name: Send the README's requests
        run: |
          awk '/^```/ { inside = /^```sh/; next } inside' README.md | grep curl | sh -e
          test "$(wc -l < laplacian.csv)" = "$(wc -l < examples/meadow.csv)"
      - run: docker compose run --rm -T glen fit - --print edges < examples/meadow.csv
      - if: failure()
        run: docker compose logs
