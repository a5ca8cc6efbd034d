#!/usr/bin/env bash
# Builds the Debian package for this machine. Needs dpkg-dev and python3.

# shellcheck source=packaging/common.sh
source "$(dirname "$0")/../common.sh"

# The window loads these while it runs, where dpkg-shlibdeps cannot see them. They are enough for OpenGL on X11 and on
# Wayland; Vulkan is a recommendation.
loaded="libegl1, libgl1, libwayland-client0, libwayland-egl1, libx11-6, libx11-xcb1, libxcb1, libxcursor1, libxi6, \
libxkbcommon0, libxkbcommon-x11-0, libfontconfig1"
recommended="libvulkan1, mesa-vulkan-drivers | vulkan-icd, libdbus-1-3, zenity | xdg-desktop-portal-backend, \
fonts-noto-cjk | fonts-wqy-microhei | fonts-droid-fallback"

root=$stage/debian/panelseq
share=$root/usr/share
programs_into "$root/usr/bin"
papers_into "$share/doc/panelseq"
{
    cat LICENSE-MIT
    echo
    echo "Or, at your option, the Apache License 2.0: see /usr/share/common-licenses/Apache-2.0."
    echo "The licences of the crates and fonts that are built in are in THIRD-PARTY.txt."
} >"$share/doc/panelseq/copyright"
install -Dm644 packaging/linux/panelseq.desktop -t "$share/applications"
install -Dm644 assets/icon/panelseq.svg -t "$share/icons/hicolor/scalable/apps"
install -Dm644 assets/icon/panelseq.png -t "$share/icons/hicolor/256x256/apps"

completions() {
    mkdir -p "$(dirname "$share/$2")"
    "$root/usr/bin/panelseq" completions "$1" >"$share/$2"
}
completions bash bash-completion/completions/panelseq
completions zsh zsh/vendor-completions/_panelseq
completions fish fish/vendor_completions.d/panelseq.fish

# dpkg-shlibdeps runs only in what looks like a source package.
touch "$stage/debian/control"
mkdir "$root/DEBIAN"
linked=$(cd "$stage" && dpkg-shlibdeps -O "$root"/usr/bin/* | sed 's/^shlibs:Depends=//')
architecture=$(dpkg --print-architecture)
cat >"$root/DEBIAN/control" <<CONTROL
Package: panelseq
Version: $version
Architecture: $architecture
Maintainer: the panelseq authors
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $linked, $loaded
Recommends: $recommended
Section: electronics
Priority: optional
Description: plan, export and verify the power sequence of an LCD panel
 Drag the edges of a panel's timing diagram until the plan meets its
 datasheet, export the plan to firmware, and check a capture from a scope or
 a logic analyzer against the same limits.
 .
 The window is panelseq-gui, and the command line is panelseq.
CONTROL
(cd "$root" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)

dpkg-deb --root-owner-group --build "$root" "$dist/panelseq_${version}_$architecture.deb"
