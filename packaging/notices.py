#!/usr/bin/env python3
"""Prints the licences of the crates and fonts that are built into the programs for one target."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def cargo(*arguments):
    return subprocess.check_output(["cargo", *arguments, "--locked", "--features", "wgpu"], encoding="utf-8")


def notice_files(crate):
    folder = Path(crate["manifest_path"]).parent
    files = [path for path in folder.iterdir() if path.is_file() and NOTICE.match(path.name)]
    return sorted(files + list(folder.glob("fonts/*.txt")))


target = sys.argv[1]
tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
crates = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]

sys.stdout.reconfigure(encoding="utf-8")
print("panelseq is built with these crates. Their source is at https://crates.io.\n")
users_of_text = defaultdict(list)
for crate in crates:
    if crate["source"] and (crate["name"], "v" + crate["version"]) in linked:
        print(f"{crate['name']} {crate['version']}: {crate['license']}")
        for path in notice_files(crate):
            users_of_text[path.read_text(encoding="utf-8", errors="replace").strip()].append(crate["name"])
for text, names in users_of_text.items():
    print(f"\n{'=' * 79}\n{', '.join(names)}\n\n{text}")
