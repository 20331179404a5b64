name: Firmware

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  image:
    runs-on: windows-2022
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: nanoframework/nanobuild@v1
        with:
          gitHubAuth: ${{ github.token }}
      - uses: microsoft/setup-msbuild@v2
      - uses: nuget/setup-nuget@v2
      - run: nuget restore firmware/packages.config -PackagesDirectory packages
      - run: msbuild firmware/Firmware.nfproj -p:Configuration=Release
      - uses: actions/upload-artifact@v4
        with:
          name: nanoHqvp-firmware
          path: firmware/bin/Release/nanoHqvp.bin
          if-no-files-found: error
