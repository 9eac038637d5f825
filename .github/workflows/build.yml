# Builds what a release holds, and tries each file as a user would get it.
name: build
on:
  pull_request:
  workflow_dispatch:
  workflow_call:
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  program-and-wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, name: linux-x86_64, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, name: linux-aarch64, target: aarch64-unknown-linux-gnu }
          - { os: macos-26, name: macos-aarch64, target: aarch64-apple-darwin }
          - { os: windows-2025, name: windows-x86_64, target: x86_64-pc-windows-msvc, ending: .exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      NAME: ${{ matrix.name }}
      TARGET: ${{ matrix.target }}
      SHOAL_TEST_PROGRAM: ${{ github.workspace }}/pack/shoal${{ matrix.ending }}
      # The program must start on a Windows machine that lacks the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11" # The oldest that the package allows. Its wheel serves the later ones too.

      # Clusters run older systems than these runners, so Zig links against an old C library.
      - name: Build for Linux
        if: runner.os == 'Linux'
        run: |
          python -m pip install cargo-zigbuild "maturin[zig]"
          cargo zigbuild --release --locked --target "$TARGET.2.17"
          cd bindings/python
          maturin build --release --locked --target "$TARGET" --zig --compatibility manylinux2014 --out ../../dist
      - name: Build for macOS or Windows
        if: runner.os != 'Linux'
        run: |
          python -m pip install maturin
          cargo build --release --locked --target "$TARGET"
          cd bindings/python
          maturin build --release --locked --target "$TARGET" --out ../../dist

      - name: Try the program outside the clone
        run: |
          mkdir pack
          cp "target/$TARGET/release/shoal${{ matrix.ending }}" README.md pack
          shoal=$PWD/pack/shoal${{ matrix.ending }}
          cd "$(mktemp -d)"
          "$shoal" init halibut
          "$shoal" run halibut.toml
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl arviz pytest
          cd bindings/python
          python -m pytest

      - name: Pack the program
        working-directory: pack
        run: |
          ./shoal generate licences > LICENCES.txt
          ./shoal generate man > shoal.1
          ./shoal generate schema > shoal.schema.json
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "../dist/shoal-$NAME.zip" .
          else
            tar -czf "../dist/shoal-$NAME.tar.gz" .
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.name }}
          path: dist/
          if-no-files-found: error

  # Made on Linux, where the package's links to the engine's sources are real ones.
  r-tarball:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          working-directory: bindings/r
      - run: R CMD build bindings/r
      - uses: actions/upload-artifact@v7
        with:
          name: r
          path: shoal_*.tar.gz
          if-no-files-found: error

  r-check:
    needs: r-tarball
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-26, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: r
      - run: tar -xzf shoal_*.tar.gz shoal/DESCRIPTION
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          working-directory: shoal
          extra-packages: any::rcmdcheck
      - name: Add the Rust target that Rtools can link
        if: runner.os == 'Windows'
        run: rustup target add x86_64-pc-windows-gnu
      - name: Install and test the tarball
        shell: Rscript {0}
        run: rcmdcheck::rcmdcheck(Sys.glob("shoal_*.tar.gz"), args = "--no-manual", error_on = "error")
