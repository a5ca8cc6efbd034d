#!/usr/bin/env bash
# From Linux: type-checks for macOS, builds the Windows zip, and works both of its programs under Wine.
#
# Usage: cross-check.sh [macos] [windows]    (both unless named; docs/install.md lists what must be installed)

checks=" ${*:-macos windows} "
[[ $checks =~ ^(\ (macos|windows))+\ $ ]] || { echo "usage: $0 [macos] [windows]" >&2 && exit 2; }
# shellcheck source=packaging/common.sh
source "$(dirname "$0")/common.sh" --profile dev

if [[ $checks == *macos* ]]; then
    target=aarch64-apple-darwin
    cargo_for_target check --bins
    echo "ok: both programs type-check for $target"
fi
if [[ $checks == *windows* ]]; then
    zip=$(packaging/windows/zip.sh --profile dev --target x86_64-pc-windows-gnu)
    xvfb-run --auto-servernum --server-args="-screen 0 1600x1000x24" packaging/windows/under-wine.sh "$zip"
fi
