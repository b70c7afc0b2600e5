# SPDX-License-Identifier: GPL-2.0-only
"""Runs "smartlcdctl convert", and makes and decodes files without its code."""

import io
import json
import os
import re
import struct
import subprocess
import zlib
from pathlib import Path

from PIL import Image, ImageChops

CTL = Path(__file__).resolve().parents[2] / "build/bin/smartlcdctl"
PANELS = {"cfa835": (244, 68), "cfa039a0": (480, 128), "glk": (240, 128),
          "pdscreen": (800, 480)}
DEJAVU = Path("/usr/share/fonts/truetype/dejavu")


class Converter:
    def __init__(self, directory):
        self.directory = directory
        self.env = dict(os.environ)

    def run(self, *args):
        return subprocess.run([CTL, "convert", *args], cwd=self.directory, env=self.env,
                              capture_output=True, text=True, timeout=120)

    def attempt(self, model, data, *options, name="input", out="output"):
        (self.directory / name).write_bytes(data)
        return self.run("--model", model, *options, name, out)

    def __call__(self, model, data, *options, out="output"):
        """Convert, and require that the result passes the check in turn."""
        result = self.attempt(model, data, "--overwrite", *options, out=out)
        assert (result.returncode, result.stderr) == (0, "")
        converted = (self.directory / out).read_bytes()
        remote = options[options.index("--as") + 1] if "--as" in options else out
        assert self.check(model, converted, remote) == ("usable", None)
        return converted

    def picture(self, model, data, *options, out="output"):
        return Image.open(io.BytesIO(self(model, data, *options, out=out)))

    def decoded(self, data):
        """--fit keeps a usable file from being passed through."""
        return self.picture("pdscreen", data, "--fit", "none", out="out.png")

    def refusal(self, model, data, *options, name="input"):
        """The message, which must name the file; no output may appear."""
        result = self.attempt(model, data, *options, name=name, out="refused")
        assert result.returncode == 1
        assert result.stderr.startswith(f"smartlcdctl: {name}: ")
        assert not (self.directory / "refused").exists()
        return result.stderr

    def check(self, model, data, remote="checked"):
        (self.directory / "checked").write_bytes(data)
        result = self.run("--json", "--check", "--model", model, "--as", remote, "checked")
        report = json.loads(result.stdout)
        assert result.returncode == (report["verdict"] != "usable")
        return report["verdict"], report["reason"]


def scene(width=61, height=37):
    """Smooth, and different under every flip, turn and swap of channels."""
    ramp = Image.linear_gradient("L")
    planes = ramp.rotate(90), ramp, Image.radial_gradient("L").crop((0, 0, 200, 150))
    return Image.merge("RGB", [plane.resize((width, height)) for plane in planes])


def encode(image, kind, **options):
    out = io.BytesIO()
    image.save(out, kind, **options)
    return out.getvalue()


def distance(a, b, mode="RGB"):
    """The largest difference in any channel of any pixel."""
    assert a.size == b.size
    return max(ImageChops.difference(a.convert(mode), b.convert(mode)).tobytes())


def png(width, height, depth, colour, rows, interlace=0):
    def chunk(tag, body):
        return struct.pack(">I", len(body)) + tag + body + struct.pack(
            ">I", zlib.crc32(tag + body))

    header = struct.pack(">IIBBBBB", width, height, depth, colour, 0, 0, interlace)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header)
            + chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows)))
            + chunk(b"IEND", b""))


def bmp(width, height, bits, pixels, compression=0, table=b"", header_size=40):
    """@table is the palette or the masks."""
    header = struct.pack("<IiiHHI20x", header_size, width, height, 1, bits, compression)
    header = (header + table).ljust(header_size, b"\0")
    return struct.pack("<2sI4xI", b"BM", 14 + len(header) + len(pixels),
                       14 + len(header)) + header + pixels


def glk_bits(data, width, height):
    """The picture in GLK data, whose rows are not padded."""
    bits = "".join(f"{byte:08b}" for byte in data[:(width * height + 7) // 8])
    return Image.frombytes("L", (width, height), bytes(255 * int(bit) for bit in bits))


def glk_bitmap(data):
    return glk_bits(data[2:], data[0], data[1])


def cfa835_glyphs(data):
    mark, version, width, height, start, end = struct.unpack_from("<4sHBBHH", data)
    size = 2 + (width * height + 1) // 2
    assert (mark, version, len(data)) == (b"CFFF", 105, 149 + (end - start) * size)
    glyphs = {}
    for code, at in zip(range(start, end), range(149, len(data), size)):
        nibbles = data[at + 2:at + size].hex()
        assert set(nibbles) <= {"0", "7"} and data[at] in (0, 1)
        cell = Image.frombytes("L", (width, height), bytes(255 * (n == "7") for n in nibbles))
        if data[at]:
            glyphs[chr(code)] = cell.crop((0, 0, data[at + 1], height))
    return glyphs


def avi_frames(data):
    """The frames and their rate, from an AVI that must have one MJPEG stream."""
    period, count, streams = struct.unpack_from("<I12xI4xI", data, data.index(b"avih") + 8)
    assert streams == 1 and b"vidsMJPG" in data
    frames = [Image.open(io.BytesIO(data[found.end():]))
              for found in re.finditer(rb"00dc....(?=\xff\xd8)", data, re.DOTALL)]
    assert len(frames) == count
    return frames, round(1e6 / period)


def drawing(*rows):
    return Image.frombytes("L", (len(rows[0]), len(rows)),
                           bytes(255 * (cell == "#") for cell in "".join(rows)))
