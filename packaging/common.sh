# shellcheck shell=bash disable=SC2034
# What the packaging scripts share: their options, building, and the papers that go into every package.
#
# Options: --profile NAME (release unless given) and --target TRIPLE (this machine unless given).

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

host=$(rustc --print host-tuple)
profile=release
target=$host
while (($#)); do
    case $1 in
    --profile) profile=${2:?--profile needs a name} ;;
    --target) target=${2:?--target needs a triple} ;;
    *) echo "usage: $0 [--profile NAME] [--target TRIPLE]" >&2 && exit 2 ;;
    esac
    shift 2
done

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
target_dir=${CARGO_TARGET_DIR:-$PWD/target}
dist=$target_dir/dist
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$dist"
umask 022

# Runs a cargo command for the target, and sets `built` to the folder of its output.
cargo_for_target() {
    local command=("$@" --locked --features wgpu --profile "$profile") folder=$profile
    [[ $profile == dev ]] && folder=debug
    if [[ $target == "$host" ]]; then
        built=$target_dir/$folder
        cargo "${command[@]}"
    elif [[ -d $(rustc --print target-libdir --target "$target") ]]; then
        built=$target_dir/$target/$folder
        cargo "${command[@]}" --target "$target"
    else
        # Without rustup's library for the target, Debian's Rust builds one from source.
        built=$target_dir/cross/$target/$folder
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            /usr/bin/cargo "${command[@]}" --target "$target" --target-dir "$target_dir/cross" -Zbuild-std
    fi
}

# Builds both programs, and copies them into a folder.
programs_into() {
    local suffix=
    [[ $target == *windows* ]] && suffix=.exe
    cargo_for_target build --bins
    mkdir -p "$1"
    cp "$built/panelseq$suffix" "$built/panelseq-gui$suffix" "$1"
}

papers_into() {
    mkdir -p "$1"
    cp -R README.md LICENSE-MIT LICENSE-APACHE docs "$1"
    python3 packaging/notices.py "$target" >"$1/THIRD-PARTY.txt"
}
