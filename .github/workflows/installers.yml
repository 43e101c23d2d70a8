name: Installers

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - name: Run the quick tests
        env:
          # For the tests' own files. The self-test below runs without it.
          PYTHONUTF8: "1"
          # Off screen, Qt finds no fonts on Windows by itself.
          QT_QPA_FONTDIR: ${{ runner.os == 'Windows' && 'C:/Windows/Fonts' || '' }}
        run: python installers/start.py --test

  build:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2025, macos-15, macos-26-intel, ubuntu-24.04]
        include:
          # The program needs a glibc as new as its builder's, and Debian 12's is the older.
          - system: ubuntu-24.04
            container: python:3.14-bookworm
          # numba has no wheels for a later Python on Intel Macs.
          - system: macos-26-intel
            python: "3.13"
    runs-on: ${{ matrix.system }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      HAS_MAC_KEY: ${{ secrets.MACOS_CERTIFICATE != '' }}
      HAS_WINDOWS_KEY: ${{ secrets.WINDOWS_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        if: runner.os != 'Linux'
        with:
          python-version: ${{ matrix.python || '3.14' }}
          check-latest: true

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "$(python -c 'import core; print("v" + core.__version__, end="")')"

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --no-progress -y

      - name: Install Qt's libraries and a screen
        if: runner.os == 'Linux'
        run: |
          read -ra packages <<< "$(python -c 'from gui.display import LINUX_PACKAGES as p; print(p)')"
          sed -i 's/^Types: deb$/Types: deb deb-src/' /etc/apt/sources.list.d/debian.sources
          apt-get update
          # Debian serves the source of a library's newest version alone.
          apt-get upgrade -y
          apt-get install -y "${packages[@]}" fonts-dejavu-core xauth xvfb

      - name: Unpack the Windows certificate
        if: runner.os == 'Windows' && env.HAS_WINDOWS_KEY == 'true'
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
        run: |
          base64 --decode <<< "$CERTIFICATE" > "$RUNNER_TEMP/certificate.pfx"
          echo "WINDOWS_CERTIFICATE_FILE=$RUNNER_TEMP/certificate.pfx" >> "$GITHUB_ENV"

      - name: Put the Mac certificate in a keychain
        if: runner.os == 'macOS' && env.HAS_MAC_KEY == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db"
          key="$(uuidgen)"
          base64 --decode <<< "$CERTIFICATE" > "$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$key" "$keychain"
          security set-keychain-settings -t 7200 "$keychain"
          security unlock-keychain -p "$key" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -s -k "$key" "$keychain" > /dev/null
          security list-keychains -d user -s "$keychain"

      - name: Build, install and self-test
        env:
          WINDOWS_CERTIFICATE_PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
          MACOS_SIGNING_IDENTITY: ${{ secrets.MACOS_SIGNING_IDENTITY }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_PASSWORD }}
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} python installers/build.py --check

      - name: Gather the sources of Debian's LGPL libraries
        if: runner.os == 'Linux'
        run: build/environment/bin/python -m installers._sources --debian

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.system }}
          path: dist/Stopout-*
          if-no-files-found: error

  sources:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - name: Gather the sources of the LGPL parts
        run: |
          python -m pip install packaging
          python -m installers._sources
      - uses: actions/upload-artifact@v7
        with:
          name: sources
          path: dist/Stopout-*
          if-no-files-found: error

  release:
    # One system's failure, or its runner's retirement, must not hold back the others' files.
    # No installer goes out without the sources.
    if: ${{ !cancelled() && github.ref_type == 'tag' && needs.sources.result == 'success' }}
    needs: [build, sources]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - name: Attach the files to the tag's release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum Stopout-* > SHA256SUMS.txt
          gh release view "$GITHUB_REF_NAME" > /dev/null 2>&1 ||
            gh release create "$GITHUB_REF_NAME" --draft --title "Stopout $GITHUB_REF_NAME" --notes ""
          gh release upload "$GITHUB_REF_NAME" Stopout-* SHA256SUMS.txt --clobber
