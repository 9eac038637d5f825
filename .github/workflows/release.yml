# Builds the program for each platform when a version is tagged, and attaches it to the release.
name: release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  draft:
    runs-on: ubuntu-latest
    steps:
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
  build:
    needs: draft
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: ubuntu-22.04-arm, name: linux-aarch64 }
          - { os: macos-latest, name: macos-aarch64 }
          - { os: windows-latest, name: windows-x86_64, ending: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: cargo build --release --locked
      - name: Try it, and pack it
        run: |
          shoal=$PWD/target/release/shoal${{ matrix.ending }}
          "$shoal" run configs/halibut.toml
          mkdir pack && cp "$shoal" README.md pack
          "$shoal" generate licences > pack/LICENCES.txt
          "$shoal" generate man > pack/shoal.1
          "$shoal" generate schema > pack/shoal.schema.json
          tar -czf shoal-${{ matrix.name }}.tar.gz -C pack .
      - run: gh release upload "$GITHUB_REF_NAME" shoal-${{ matrix.name }}.tar.gz
        env:
          GH_TOKEN: ${{ github.token }}
