#!/bin/sh
# Stands in for nanoff 2.5.162 and its boards, with the messages, exit codes and faults found in nanoff's source.
# StandInNanoff.cs describes the files beside it that hold each board's state.
here=$(dirname "$0")
say() { printf '%s\n' "$@"; }

if [ "$DOTNET_ROLL_FORWARD" != Major ]; then
  say 'You must install or update .NET to run this application.' >&2
  exit 150
fi

version=$(cat "$here/version")
case $version,$1 in
  2*,--version) say "nanoff $version+0123456789" >&2; exit 0 ;;
  *,--version) say ".NET nanoFramework Firmware Flasher v$version+0123456789"; exit 0 ;;
esac

(printf '%s|' "$@"; echo) >>"$here/calls"
verbosity=n
while [ $# -gt 0 ]; do
  case $version,$1 in
    2*,--update | 2*,--deploy | 2*,--devicedetails) action=$1 ;;
    2*,--filedeployment) action=$1 manifest=$2; shift ;;
    2*,--nanodevice) nanodevice=yes ;;
    2*,--serialport) port=$2; shift ;;
    2*,--image) image=$2; shift ;;
    2*,--target) target=$2; shift ;;
    2*,--fwversion) runtime=$2; shift ;;
    2*,--verbosity) verbosity=$2; shift ;;
    2*,--platform | 2*,--baud) shift ;;
    2*,--masserase | 2*,--suppressnanoffversioncheck) ;;
    *) say "Option '$1' is unknown." >&2; exit 40 ;;
  esac
  shift
done

fail() {
  if [ "$verbosity" = n ]; then say "Error E$1: $2"; else say "E$1"; fi
  exit $(($1 % 256))
}

field() { sed -n "s/.*\"$1\": \"\(.*\)\".*/\1/p" "$manifest"; }

restart() { cp "$board/slow" "$board/away"; }

# The port of a board that is restarting is away for a number of attempts.
is_there() {
  [ -d "$board" ] || return 1
  read -r away <"$board/away"
  [ "$away" = 0 ] || { say $((away - 1)) >"$board/away"; return 1; }
}

answers() { is_there && [ -f "$board/runtime" ]; }

[ -z "$manifest" ] || [ -z "$(field SerialPort)" ] || port=$(field SerialPort)
board=$here/board-${port##*/}
say ".NET nanoFramework Firmware Flasher v$version" ''

case $nanodevice,$action in
  ,--devicedetails)
    is_there || fail 4005 'Failed to open specified COM port.'
    cat "$board/chip"
    restart
    ;;
  ,--update)
    is_there || fail 4005 'Failed to open specified COM port.'
    [ "$runtime" != 0.0.0.0 ] || fail 9005 "Can't find the target in Cloudsmith repository."
    rm -f "$board/runtime" "$board/deployed" "$board"/drive/*
    say "$target ${runtime:-1.17.0.999}" >"$board/runtime"
    restart
    # It moves the cursor when it has finished.
    [ "$verbosity" != n ] || [ -t 1 ] || fail 4000 'Error executing ESP32 serial command. (The handle is invalid.)'
    ;;
  ,--filedeployment)
    answers || fail 2000 'Error connecting to nano device.'
    field SourceFilePath | while read -r file; do
      printf 'Deploying file %s to I:\\%s...' "$file" "${file##*/}"
      # A file that fails leaves the exit code at 0.
      if cp "$file" "$board/drive/" 2>/dev/null; then say OK; else say '' "Error deploying content file $file"; fi
    done
    ;;
  ,--deploy)
    # Without --nanodevice it writes to the wrong address, and is content.
    say 'Flashing deployment partition...OK'
    ;;
  yes,--deploy)
    [ "$verbosity" != n ] || printf 'Getting details from nano device...'
    answers || fail 2002 'Error executing operation with nano device. (Missing details from  to perform deployment operation.)'
    say "$image" >"$board/deployed"
    [ "$verbosity" != n ] || say OK 'Deploying managed application...OK' 'Rebooting...OK'
    restart
    ;;
  yes,--devicedetails)
    answers || fail 2001 "Error occurred with listing nano devices. (Couldn't connect to specified nano device.)"
    read -r target runtime <"$board/runtime"
    say 'HAL build info: nanoCLR running @ ESP32' "  Target:   $target" '  Platform: ESP32' '' 'Firmware build Info:' \
      "  CLR Version: $runtime" '' 'Serial Numbers (module, system):' '  100000000000005E005301' '' 'Assemblies:'
    # The runtime drops an assembly whose native checksum is not its own, and keeps the rest.
    [ ! -f "$board/deployed" ] || while read -r name number checksum; do
      grep "^  $name v" "$board/native" | grep -qv "$checksum" || say "  $name, $number"
    done <"$(cat "$board/deployed").contents"
    say '' 'Native Assemblies:'
    cat "$board/native"
    ;;
esac
