# SPDX-License-Identifier: GPL-2.0-only
"""Real photographs, from Debian's python3-skimage, and videos that pan across them."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

FOLDER = Path("/usr/lib/python3/dist-packages/skimage/data")
# Eight in colour and four in grey.
NAMES = ["astronaut.png", "chelsea.png", "coffee.png", "hubble_deep_field.jpg", "ihc.png",
         "motorcycle_left.png", "retina.jpg", "rocket.jpg", "brick.png", "camera.png", "coins.png",
         "grass.png"]
# From one frame to the next. Half pixels keep it from being a scroll.
PAN = 3.5, 1.5


def image(name: str, size: tuple[int, int]) -> Image.Image:
    return ImageOps.fit(Image.open(FOLDER / name).convert("RGB"), size, Image.LANCZOS)


def to_picture(source: Image.Image) -> np.ndarray:
    red, green, blue = np.moveaxis(np.asarray(source).astype("<u4"), 2, 0)
    return red << 16 | green << 8 | blue


def photograph(name: str, size: tuple[int, int]) -> np.ndarray:
    return to_picture(image(name, size))


def pan(name: str, size: tuple[int, int], count: int) -> list[np.ndarray]:
    whole = image(name, (size[0] + int(PAN[0] * count) + 4, size[1] + int(PAN[1] * count) + 4))
    return [to_picture(whole.transform(size, Image.AFFINE, (1, 0, PAN[0] * n, 0, 1, PAN[1] * n),
                                       Image.BICUBIC)) for n in range(count)]
