#!/usr/bin/env python3
"""Prints what Linux's panel drivers know of each panel, as panelseq's data file.

    python3 tools/kernel_panels.py LINUX_SOURCE > src/firmware/kernel_panels.ron

It reads the top Makefile and drivers/gpu/drm/panel/, and stops at anything that it does not understand.
After a new kernel, also read the drivers against src/firmware/drivers/linux.rs, which holds their order of steps.
"""

import json
import re
import sys
from pathlib import Path

DELAYS = {"prepare", "enable", "disable", "unprepare", "hpd_reliable", "hpd_absent", "prepare_to_enable",
          "powered_on_to_enable"}
MODELLED = {"panel-simple": "PanelSimple", "panel-edp": "PanelEdp"}


def without_comments(path):
    return re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(errors="replace"), flags=re.S)


def initializer(text, start):
    """The named fields of the C initializer whose brace is at `start`, and the offset after it."""
    fields, at = {}, start + 1
    while not (end := re.compile(r"\s*}").match(text, at)):
        name = re.compile(r"\s*\.([\w.]+)\s*=\s*").match(text, at) or sys.exit(f"not understood: {text[at:at + 80]}")
        if text[name.end()] == "{":
            value, at = initializer(text, name.end())
        else:
            plain = re.compile(r"[^,}]*").match(text, name.end())
            value, at = " ".join(plain[0].split()), plain.end()
        *outer, inner = name[1].split(".")
        (fields.setdefault(outer[0], {}) if outer else fields)[inner] = value
        at = re.compile(r"\s*,?").match(text, at).end()
    return fields, end.end()


def structs(text, kind):
    found = re.finditer(rf"static const struct {kind} (\w+)\s*=\s*(?={{)", text)
    return {match[1]: initializer(text, match.end())[0] for match in found}


def number(expression):
    if not re.fullmatch(r"[\d +*()-]+", expression):
        sys.exit(f"not a number: {expression}")
    return eval(expression)


def delays(fields):
    if unknown := set(fields) - DELAYS:
        sys.exit(f"a delay that panelseq does not model: {unknown}")
    return json.dumps({name: number(value) for name, value in fields.items()})


def by_compatible(text, driver):
    plain, dsi = structs(text, "panel_desc"), structs(text, "panel_desc_dsi")
    for compatible, entry in re.findall(r'\.compatible\s*=\s*"([^"]+)",\s*(?:\.data\s*=\s*&(\w+))?', text):
        if compatible in ("panel-dpi", "edp-panel"):
            continue
        fields = dict(plain[entry] if entry in plain else dsi[entry]["desc"])
        parts = [f'compatible: "{compatible}"', f"driver: {driver}", f'entry: "{entry}"',
                 f"delays: {delays(fields.pop('delay', {}))}"]
        if entry in dsi:
            parts.append("dsi: true")
        if size := fields.pop("size", None):
            parts.append(f"size_mm: Some(({number(size['width'])}, {number(size['height'])}))")
        parts.append("fields: [" + ", ".join(f'("{name}", "{value}")' for name, value in fields.items()) + "]")
        yield f"({', '.join(parts)})"


def by_edid(text):
    sets = structs(text, "panel_delay")
    sets.update({f"{name}.delay": desc.get("delay", {}) for name, desc in structs(text, "panel_desc").items()})
    entries = re.findall(r"EDP_PANEL_ENTRY2?\('(.)', '(.)', '(.)', (0x\w+),\s*&([\w.]+),\s*\"([^\"]*)\"(?:,\s*&(\w+))?", text)
    if len(entries) != len(re.findall(r"EDP_PANEL_ENTRY2?\('", text)):
        sys.exit("an EDP_PANEL_ENTRY was not understood")
    for *maker, product, entry, name, mode in entries:
        own_mode = f', mode: Some("{mode}")' if mode else ""
        yield (f'(maker: "{"".join(maker)}", product: {product}, name: "{name}", entry: "{entry}", '
               f"delays: {delays(sets[entry])}{own_mode})")


def other_drivers(folder):
    for path in sorted(folder.glob("panel-*.c")):
        if path.stem not in (*MODELLED, "panel-lvds"):
            for compatible in dict.fromkeys(re.findall(r'\.compatible\s*=\s*"([^"]+)"', without_comments(path))):
                yield f'("{compatible}", "{path.stem}")'


def main(source):
    makefile = (source / "Makefile").read_text()
    version = ".".join(re.search(rf"^{part} = (\d+)", makefile, re.M)[1] for part in ("VERSION", "PATCHLEVEL", "SUBLEVEL"))
    folder = source / "drivers/gpu/drm/panel"
    texts = {driver: without_comments(folder / f"{name}.c") for name, driver in MODELLED.items()}
    lists = {
        "by_compatible": [row for driver, text in texts.items() for row in by_compatible(text, driver)],
        "by_edid": by_edid(texts["PanelEdp"]),
        "other_drivers": other_drivers(folder),
    }
    print("// Figures from the panel drivers of Linux. Delays are in ms. Written by tools/kernel_panels.py.")
    print(f'(\n    version: "{version}",')
    for name, rows in lists.items():
        print(f"    {name}: [\n" + "".join(f"        {row},\n" for row in rows) + "    ],")
    print(")")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
