#!/usr/bin/env bash
# Builds panelseq.app and a zip of it, on macOS. Needs python3.

# shellcheck source=packaging/common.sh
source "$(dirname "$0")/../common.sh"

[[ $host == *darwin ]] || { echo "only macOS can link and sign the bundle" >&2 && exit 2; }

app=$stage/panelseq.app
programs_into "$app/Contents/MacOS"
papers_into "$app/Contents/Resources"
cp assets/icon/panelseq.icns "$app/Contents/Resources"
sed "s/@VERSION@/$version/" packaging/macos/Info.plist >"$app/Contents/Info.plist"

# Signed with no identity. With no seal at all, macOS calls a downloaded bundle damaged.
codesign --force --sign - "$app/Contents/MacOS/panelseq"
codesign --force --sign - "$app"
zip=$dist/panelseq-$version-macos-${target%%-*}.zip
ditto -c -k --keepParent "$app" "$zip"
echo "$zip"
