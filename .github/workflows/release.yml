# Builds the wheels, the binaries, the R package and the image. A tag vX.Y.Z also attaches them to a draft release.
# Nothing goes to PyPI, CRAN or a registry.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: "1.95"
          manylinux: "2_28"
          args: --release --out wheel
      - name: Install the wheel and fit the example
        run: |
          python -m pip install wheel/*.whl
          python -c "import glen; assert len(glen.fit('examples/meadow.csv').edges) > 0"
      - name: Pack the wheel's binary by itself
        env:
          NAME: glen-${{ matrix.target }}
        run: |
          python -m zipfile --extract wheel/*.whl unpacked
          mkdir dist "$NAME"
          cp unpacked/*.data/scripts/glen* LICENSE-MIT LICENSE-APACHE "$NAME"
          chmod +x "$NAME"/glen*
          tar -czf "dist/$NAME.tar.gz" "$NAME"
          cp wheel/*.whl dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  r-package:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends r-base-core
      - run: R CMD build clients/r
      - uses: actions/upload-artifact@v4
        with:
          name: r-package
          path: glen_*.tar.gz

  image:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: docker build --tag glen .
      - run: docker run --rm --interactive glen fit - --print edges < examples/meadow.csv
      - run: docker save glen | gzip > glen-image-amd64.tar.gz
      - uses: actions/upload-artifact@v4
        with:
          name: image
          path: glen-image-amd64.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: [wheel, r-package, image]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Check that the tag is the version
        run: ls dist/glen_graph-"${GITHUB_REF_NAME#v}"-*.whl
      - run: cd dist && sha256sum -- * > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
