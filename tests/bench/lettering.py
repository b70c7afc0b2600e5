# SPDX-License-Identifier: GPL-2.0-only
"""The log in real fonts, drawn on the host."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from workloads import LOG

FIXED = {6: "4x6", 7: "5x7", 8: "5x8", 9: "6x9", 10: "6x10", 12: "6x12", 13: "8x13", 14: "7x14",
         15: "9x15", 18: "9x18", 20: "10x20", 24: "12x24"}


def fixed_font(height: int) -> ImageFont.FreeTypeFont:
    """The tallest of X11's that fits."""
    size = max(size for size in FIXED if size <= height)
    return ImageFont.truetype(f"/usr/share/fonts/X11/misc/{FIXED[size]}.pcf.gz", size)


def smooth_font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype("/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf", size)


def lines(font: ImageFont.FreeTypeFont, width: int, height: int, count: int) -> np.ndarray:
    """So many full lines, each @height rows high, as rows of 0xRRGGBB."""
    sheet = Image.new("L", (width, count * height))
    for n in range(count):
        text = f"06:{n // 60:02}:{n * 7 % 60:02} {LOG[n % len(LOG)]} {LOG[n * 5 % 11]} {LOG[n % 7]}"
        ImageDraw.Draw(sheet).text((0, n * height), text[n % 5:], 170, font)
    return np.array(sheet).astype("<u4") * 0x010101
