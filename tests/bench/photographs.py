# SPDX-License-Identifier: GPL-2.0-only
"""The time and memory that "smartlcdctl convert" takes for a phone's largest pictures."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

LARGE, LARGEST = (9248, 6936), (16320, 12240)
# A name, a size, and PIL's options, or a command that makes the file from a JPEG.
CASES = [
    ("baseline.jpg", LARGEST, {}),
    ("progressive.jpg", LARGE, {"progressive": True, "subsampling": 0}),
    ("plain.png", LARGEST, {"compress_level": 1}),
    ("plain.bmp", LARGEST, {}),
    ("one-strip.tiff", LARGEST, {"compression": "packbits", "strip_size": 1 << 30}),
    ("lossy.webp", LARGEST, {"method": 1, "quality": 10}),
    ("lossless.webp", LARGE, {"lossless": True, "method": 0, "quality": 0}),
    ("plain.heic", LARGE, "heif-enc -p preset=ultrafast IN -o OUT"),
    ("plain.avif", (6000, 4000), "heif-enc -A -p speed=9 IN -o OUT"),
]


def make(path: Path, size: tuple[int, int], how: dict[str, object] | str) -> None:
    ramp = Image.radial_gradient("L").resize(size, Image.NEAREST)
    image = Image.merge("RGB", [ramp, ramp, Image.new("L", size, 90)])
    if isinstance(how, dict):
        image.save(path, **how)
        return
    source = path.with_name("source.jpg")
    image.save(source)
    subprocess.run([{"IN": source, "OUT": path}.get(word, word) for word in how.split()],
                   check=True, capture_output=True)


def convert_each() -> Iterator[tuple[str, str, float, int]]:
    """The peak is the resident size of the program or its child, mapped files included."""
    for name, size, how in CASES:
        with tempfile.TemporaryDirectory() as directory:
            path = Path(directory, name)
            make(path, size, how)
            start = time.monotonic()
            result = subprocess.run(
                ["/usr/bin/time", "-f", "%M", "build/bin/smartlcdctl", "convert", "--model",
                 "pdscreen", path, path.with_name("0")], capture_output=True, text=True)
            assert not result.returncode, result.stderr
            yield (f"{name}, {size[0]}x{size[1]}", "done", time.monotonic() - start,
                   1024 * int(result.stderr))
