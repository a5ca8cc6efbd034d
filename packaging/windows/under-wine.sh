#!/usr/bin/env bash
# Unpacks the Windows zip and works both programs under Wine, on an empty X display. cross-check.sh runs this.

set -euo pipefail
zip=$(realpath "${1:?name the zip}")
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
export LC_ALL=C.UTF-8 WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
export PANELSEQ_CONFIG_DIR='C:\Einstellungen für 液晶'
openbox &>/dev/null &
manager=$!
trap 'wineserver -k || true; wineserver -w; kill $manager || true; rm -rf "$scratch"' EXIT

fail() { echo "FAILED: $*" >&2 && exit 1; }
eventually() {
    for _ in {1..120}; do
        "$@" &>/dev/null && return
        sleep 1
    done
    fail "$* (the windows are: $(xdotool search --onlyvisible --name . getwindowname %@))"
}
window() { xdotool search --onlyvisible --name "$1"; }
press() {
    eventually window "$1"
    # A window has its title before it takes keys.
    sleep 4
    xdotool windowactivate --sync "$(window "$1" | tail -1)" key "$2"
}
start() { wine "$programs/panelseq-gui.exe" "$@" &>"$scratch/log" & }
kill_all() { wineserver -k && wineserver -w; }

wineboot --init &>/dev/null
config="$WINEPREFIX/drive_c/Einstellungen für 液晶"
folder="$WINEPREFIX/drive_c/Prüfstand 液晶 2"
python3 -m zipfile --extract "$zip" "$folder"
programs=$(echo "$folder"/panelseq-*)
x86_64-w64-mingw32-gcc -shared -o "$programs/bcryptprimitives.dll" "$here/wine-random.c" -ladvapi32
cd "$folder"

for pair in "panelseq.exe CUI" "panelseq-gui.exe GUI"; do
    headers=$(x86_64-w64-mingw32-objdump -p "$programs/${pair% *}")
    grep -q "(Windows ${pair#* })" <<<"$headers" || fail "the subsystem of $pair"
    grep -q "Entry: ID: 0x00000e" <<<"$headers" || fail "${pair% *} has no icon"
done
echo "ok: both programs have an icon, and only the command line has a console"

"$here/../smoke.sh" wine "$programs/panelseq.exe"

start --version
press '^panelseq$' Return
wait $! || fail "--version"
echo "ok: --version shows a message box"

wine "$programs/panelseq.exe" plan --panel b156rw01-v3 -o "plan é.ron" >/dev/null
cp "plan é.ron" before.ron
start 'C:\Prüfstand 液晶 2\plan é.ron'
press '^plan é.ron - ' ctrl+shift+f
eventually compgen -G "$config/unsaved/*/plan.ron"
kill_all
start
press ' - panelseq$' Return
press '^plan é.ron\* - ' ctrl+s
eventually window '^plan é.ron - '
cmp -s before.ron "plan é.ron" && fail "the restored edit was not saved"
wine "$programs/panelseq.exe" check "plan é.ron" >/dev/null
kill_all
echo "ok: an edit outlives a kill, and is saved from the window"

# Wine's Direct3D 12 is too old for wgpu, which makes it a real failure to fall back from.
WGPU_BACKEND=dx12 start before.ron
wait $! || true
press '^before.ron - ' ctrl+shift+f
eventually window '^before.ron\* - '
kill_all
echo "ok: when wgpu fails, OpenGL draws the window"

WGPU_BACKEND=metal LIBGL_DRIVERS_PATH=/nowhere start
press '^panelseq$' Return
grep -q "neither renderer starts" "$scratch/log" || fail "$(cat "$scratch/log")"
echo "ok: when both fail, a message box says so"
