#!/usr/bin/env python3
"""Renders assets/icon/panelseq.svg as the PNG, .ico and .icns beside it. Needs rsvg-convert."""

import struct
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "assets/icon/panelseq.svg"
ICO_SIZES = [16, 24, 32, 48, 64, 256]
ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def png(size):
    return subprocess.check_output(["rsvg-convert", f"--width={size}", f"--height={size}", SOURCE])


def ico():
    directory, images = struct.pack("<3H", 0, 1, len(ICO_SIZES)), b""
    for size in ICO_SIZES:
        image, offset = png(size), 6 + 16 * len(ICO_SIZES) + len(images)
        # A side is one byte, in which 0 stands for 256.
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        images += image
    return directory + images


def icns():
    def chunk(kind, body):
        return kind + struct.pack(">I", 8 + len(body)) + body

    return chunk(b"icns", b"".join(chunk(kind, png(size)) for kind, size in ICNS_SIZES.items()))


for suffix, content in {".png": png(256), ".ico": ico(), ".icns": icns()}.items():
    SOURCE.with_suffix(suffix).write_bytes(content)
