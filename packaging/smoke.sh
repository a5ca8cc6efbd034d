#!/usr/bin/env bash
# Has an installed command line do the main job, outside the checkout, on paths with spaces and non-ASCII letters.
#
# Usage: smoke.sh COMMAND..., such as `smoke.sh panelseq` or `smoke.sh wine /full/path/panelseq.exe`

set -euo pipefail
program=("${@:?name the program, by its full path or on PATH}")
examples=$(cd "$(dirname "$0")/../assets/examples" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export PANELSEQ_CONFIG_DIR=config
folder="Prüfstand 液晶 1"
mkdir "$folder"
cp "$examples"/* "$folder"

expect() {
    local wanted=$1 code=0
    shift
    "${program[@]}" "$@" >output 2>&1 || code=$?
    [[ $code == "$wanted" ]] || { cat output && echo "FAILED: exit code $code, not $wanted, from: $*" && exit 1; }
}

expect 0 plan --panel b156rw01-v3 --set T3=250ms -o "$folder/plan é.ron"
expect 0 check "$folder/plan é.ron"
expect 0 export "$folder/plan é.ron" --format c -o "$folder/power é.h"
grep -q 250 "$folder/power é.h"
expect 0 check --bench "$folder/bench.ron" "$folder"/simulated-good-*.csv --report "$folder/report é.html"
grep -q '<svg' "$folder/report é.html"
expect 1 check --bench "$folder/bench.ron" "$folder"/simulated-early-backlight-*.csv
expect 3 check --bench "$folder/bench.ron" "$folder"/simulated-waived-*.csv
expect 2 check "$folder/missing é.ron"
grep -q 'missing é.ron' output
echo "ok: ${program[*]} plans, exports and checks"
