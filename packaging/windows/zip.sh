#!/usr/bin/env bash
# Builds the Windows zip: in Git Bash on Windows, or on Linux with --target x86_64-pc-windows-gnu. Needs python3.

# shellcheck source=packaging/common.sh
source "$(dirname "$0")/../common.sh"

[[ $target == *windows* ]] || { echo "$target is not Windows: add --target x86_64-pc-windows-gnu" >&2 && exit 2; }
# So that the programs need no Visual C++ runtime to be installed.
[[ $target == *msvc ]] && export RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+crt-static"

name=panelseq-$version-windows-${target%%-*}
programs_into "$stage/$name"
papers_into "$stage/$name"
python3 -m zipfile --create "$dist/$name.zip" "$stage/$name"
echo "$dist/$name.zip"
