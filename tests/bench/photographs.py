# SPDX-License-Identifier: GPL-2.0-only
"""The processor time and memory of "smartlcdctl convert", beside ImageMagick and ffmpeg."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

CTL = Path("build/bin/smartlcdctl").resolve()
FLOOR = Path("build/guest/bench-vips-floor").resolve()
# How the converter has libvips shrink a phone's picture as it is decoded.
SHRUNK = {".jpg": "[shrink=4]", ".webp": "[scale=0.238]", ".svg": "[scale=0.159]"}
ICON, PHONE, LARGE, LARGEST = (200, 150), (4032, 3024), (9248, 6936), (16320, 12240)
# A name, and PIL's options or a command that makes the file from a JPEG.
HOW = {
    "baseline.jpg": {"quality": 90},
    "progressive.jpg": {"progressive": True, "subsampling": 0},
    "plain.png": {"compress_level": 1},
    "alpha.png": {"compress_level": 1},
    "plain.bmp": {},
    "plain.gif": {},
    "plain.ppm": {},
    "one-strip.tiff": {"compression": "packbits", "strip_size": 1 << 30},
    "lossy.webp": {"method": 1, "quality": 10},
    "lossless.webp": {"lossless": True, "method": 0, "quality": 0},
    "plain.heic": "heif-enc -p preset=ultrafast IN -o OUT",
    "plain.avif": "heif-enc -A -p speed=9 IN -o OUT",
    "drawing.svg": {},
}
# For memory alone.
LIMITS = {"baseline.jpg": LARGEST, "progressive.jpg": LARGE, "plain.png": LARGEST,
          "plain.bmp": LARGEST, "one-strip.tiff": LARGEST, "lossy.webp": LARGEST,
          "lossless.webp": LARGE, "plain.heic": LARGE, "plain.avif": (6000, 4000)}
# A name, the number of frames, and the milliseconds of each.
ANIMATIONS = [("clip", 100, 40), ("slides", 4, 5000)]
MAGICK = "/usr/bin/convert -quality 90"
FFMPEG = "ffmpeg -v error -y"
MJPEG = "-c:v mjpeg -pix_fmt yuvj420p -q:v 3 -huffman default peer.avi"


class Cost(NamedTuple):
    seconds: float
    # The resident size of the program or a child, mapped files included.
    peak: int


# A name, our cost, the seconds of libvips alone if it reads the file, and the peers' costs.
Row = tuple[str, Cost, float | None, dict[str, Cost | None]]


def photograph(size: tuple[int, int], seed: int = 0) -> Image.Image:
    """Soft shapes. Unless it is huge, it has grain too."""
    random = np.random.default_rng(seed)
    image = Image.fromarray(random.integers(16, 240, (9, 12, 3), dtype="u1"))
    image = image.resize(size, Image.BILINEAR)
    if size[0] > PHONE[0]:
        return image
    return Image.fromarray(np.array(image) + random.integers(0, 12, (*size[::-1], 1), dtype="u1"))


def make(path: Path, size: tuple[int, int]) -> None:
    image, how = photograph(size), HOW[path.name]
    if path.suffix == ".svg":
        path.write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 40 30">'
            % size + "".join(f'<circle cx="{n % 40}" cy="{n * 7 % 30}" r="2" fill="#{n:03x}"/>'
                             for n in range(size[0] // 4)) + "</svg>")
    elif isinstance(how, dict):
        if path.stem == "alpha":
            image.putalpha(Image.radial_gradient("L").resize(size))
        image.save(path, **how)
    else:
        image.save(path.with_name("source.jpg"), quality=90)
        subprocess.run(how.replace("IN", "source.jpg").replace("OUT", path.name).split(),
                       cwd=path.parent, check=True, capture_output=True)


def measure(command: str, directory: str, runs: int) -> Cost | None:
    """The least of some runs, or None if it fails. bash's clock is finer than that of time(1)."""
    costs = []
    for _ in range(runs):
        result = subprocess.run(
            ["bash", "-c", f"TIMEFORMAT='%3U %3S'; time /usr/bin/time -f %M {command}"],
            cwd=directory, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if result.returncode:
            return None
        peak, user, system = result.stderr.split()[-3:]
        costs.append(Cost(float(user) + float(system), 1024 * int(peak)))
    return min(costs)


def ours(model: str, name: str, out: str, directory: str, runs: int) -> Cost:
    cost = measure(f"{CTL} convert --overwrite --model {model} {name} {out}", directory, runs)
    assert cost, name
    return cost


def floor(name: str, directory: str, runs: int) -> float | None:
    """With the huge pages that the converter has too, if they help."""
    costs = [measure(f"env GLIBC_TUNABLES=glibc.malloc.hugetlb={huge} {FLOOR} {name}", directory,
                     runs) for huge in (0, 1)]
    return min((cost.seconds for cost in costs if cost), default=None)


def stills() -> Iterator[Row]:
    """To a JPEG for a PD.Screen. A peer that cannot read the format has None."""
    for size, runs in (ICON, 5), (PHONE, 3):
        for name in HOW:
            scale = "-vf \"scale='min(iw,800)':'min(ih,480)':force_original_aspect_ratio=decrease\""
            hint = "-define jpeg:size=800x480" * (size == PHONE)
            peers = {"ImageMagick": f"{MAGICK} {hint} {name} -resize '800x480>' peer.jpg",
                     "ffmpeg": f"{FFMPEG} -i {name} {scale} -frames:v 1 -q:v 3 peer.jpg"}
            with tempfile.TemporaryDirectory() as directory:
                make(Path(directory, name), size)
                yield (f"{name}, {size[0]}x{size[1]}",
                       ours("pdscreen", name, "out.jpg", directory, runs),
                       floor(name + SHRUNK.get(Path(name).suffix, "") * (size == PHONE), directory,
                             runs),
                       {peer: measure(command, directory, runs) for peer, command in peers.items()})


def animations() -> Iterator[Row]:
    """To a CFA039A0's video. ffmpeg has no reader for WebP's, so it gets the frames as stills."""
    pages = {"gif": "[n=-1]", "webp": "[n=-1,scale=0.475]"}
    for name, count, ms in ANIMATIONS:
        frames = [photograph((480, 270), n) for n in range(count)]
        with tempfile.TemporaryDirectory() as directory:
            for n, frame in enumerate(frames):
                frame.save(Path(directory, f"{n}.webp"), method=0)
            for kind in "gif", "webp", "png":
                file = f"{name}.{kind}"
                frames[0].save(Path(directory, file), save_all=True, append_images=frames[1:],
                               duration=ms, method=0, compress_level=1)
                source = f"-framerate 1000/{ms} -i %d.webp" if kind == "webp" else f"-i {file}"
                peer = f"{FFMPEG} {source} -vf scale=228:128,fps=25 {MJPEG}"
                yield (f"{file}, {count} frames", ours("cfa039a0", file, "out.avi", directory, 2),
                       floor(file + pages[kind], directory, 2) if kind in pages else None,
                       {"ffmpeg": measure(peer, directory, 2)})


def largest() -> Iterator[tuple[str, Cost]]:
    for name, size in LIMITS.items():
        with tempfile.TemporaryDirectory() as directory:
            make(Path(directory, name), size)
            yield f"{name}, {size[0]}x{size[1]}", ours("pdscreen", name, "0", directory, 1)
