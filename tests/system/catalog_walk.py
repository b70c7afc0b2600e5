# SPDX-License-Identifier: GPL-2.0-only
"""A valid use of every command in the tables, and the files that those uses need.

A command gets plausible values for its required arguments, unless USES has lines
for it: these may also set up what it works on.
"""

import io
import struct
import zlib

from PIL import Image

NUMBERS = {"x": 16, "y": 16, "x1": 8, "y1": 8, "x2": 40, "y2": 32, "x3": 20, "y3": 50,
           "width": 16, "height": 16, "radius": 4, "fbscab": 0, "sensor": 0, "maximum": 90,
           "hertz": 440, "right": 400, "font": 1}
ALL = "enabled,interpreter,reports,errors"

CRYSTALFONTZ = {
    "key-reports": "key-reports all all",
    "atx": "atx auto-polarity,keypad-restart 16",
    "serial": f"serial {ALL} 19200",
    "usb": f"serial {ALL} 115200\nusb {ALL}",
    "graphics": "graphics none",
    "spi": "spi none cpol",
    "i2c": "i2c none 0x45 400",
    "gpio": "gpio 0 50 push-pull",
    "gpio-get": "gpio-get 0",
    "fans": "fans 0 10 20 30 40 none 0 1 2 3 4",
    "fan-auto": "fan-auto 0 1 on stop 5 1 -7 20 90",
    "file-open": "file-open truncate walk.txt",
    "file-seek": "file-write 0102\nfile-seek 1",
    "file-read": "file-seek 0\nfile-read 2",
}

WIDGETS = {"video": 2, "image": 3, "text": 4, "sketch": 5, "button": 6, "slider": 7,
           "number": 8, "checkbox": 9, "progress": 10}

USES = {
    "cfa835": CRYSTALFONTZ | {
        "bridge": "i2c enabled 0x45 400\nbridge i2c read=2 data=4869",
        "live-display": "live-display 1 temperature 0 1 5 2 3 1",
        "font-load": "font-load 1 /walk.cff",
        "image": "image 1 1 2 2 10203040",
        "image-file": "image-file 1 1 walk.bmp",
        "screenshot": "screenshot shot.bmp",
        "video-load": "video-load 1 walk.cvf",
    },
    "cfa039a0": CRYSTALFONTZ | {
        "idle-dimming": "idle-dimming display,keypad keys 30 60 50 10",
        "touch-reports": "touch-reports multi",
        "space": "space flash",
        "object-move": "sketch-new 1 0 0 8 8\nobject-move 1 -3 4",
        "style-font": "style-font 0",
        "style-opacity": "style-opacity 255",
        "video-new": "video-new 2 0 0 walk.avi",
        "video-control": "video-control 2 pause\nvideo-control 2 play 1 0 3",
        "image-new": "image-new 3 0 0 a:/walk.png options=button,toggle",
        "image-down": "image-down 3 walk.png",
        "image-disabled": "image-disabled 3 walk.png",
        "image-options": "image-options 3 button,toggle,report",
        "image-send": "image-send 20 0 0 @walk.png",
        "image-raw": "image-raw 21 0 0 rgb565 1 2 1f00e007",
        "font-load": "font-load 1 walk.ttf",
        "button-options": "button-options 6 toggle",
        "slider-value": "slider-value 7 42",
        "sketch-new": "sketch-new 5 0 0 64 64",
    },
    "glk": {
        "baud": "baud 115200",
        "baud-custom": "baud-custom 57600",
        "i2c-address": "i2c-address 0x28",
        "label": "label 1 Hello",
        "bitmap": "bitmap 1 0 0",
        "bitmap-part": "bitmap-part 1 0 0 1 1 2 2",
        "image": "image 8 8 8 2 fe58",
        "output-at-start": "output-at-start 2 on",
        "touch-mode": "touch-mode coordinate",
        "file-move": "file-move font 2 font 7",
        "remember": "remember off",
        "lock": "lock none",
        "lock-save": "lock-save none",
    },
    "pdscreen": {
        "draw_pic": "recache\ndraw_pic 0",
        "draw_pic2": "draw_pic2 0 1 1 0 0 8 8",
        "show_pic_up": "show_pic_up 0 @walk.png",
        "draw_trct2": "draw_trct2 1 0 0 16 16 0 0 0 white Hi",
        "layer_copy": "layer_copy buffer background 0 0 16 16 8 8",
        "qr_print": "qr_print qrcode 0 0 100 100 Hello",
        "prnt_qr": "prnt_qr gs1-128-cc 100 100 [21]1 primary=[01]1",
        "tstfl_start": "tstfl_start 8000 1",
        "fwupd_prepare": "fwupd_prepare 2 v2",
        "fwupd_wrblock": "fwupd_wrblock 0 beef",
        "fwupd_rdblock": "fwupd_rdblock 0 2",
        "prnt_def_custchs": f"prnt_def_custchs small 6 65 66 {'ff' * 24}",
        "prnt_def_custch": f"prnt_def_custch normal 12 65 {'ff' * 36}",
        "prnt_gr_vmodule": "prnt_gr_vmodule high 2 010203040506",
        "prnt_gr_hmodule": "prnt_gr_hmodule width 2 1 ff00",
        "prnt_gr_defbmp": "prnt_gr_defbmp 8 1 0102030405060708",
        "prnt_gr_wbmp": "prnt_gr_wbmp 1 2 ff00",
        "prnt_gr_msbbmp": f"prnt_gr_msbbmp 1 {'0f' * 48}",
        "prnt_gr_lsbbmp": f"prnt_gr_lsbbmp 1 {'0f' * 48}",
        "touch_capture": "touch_capture check",
        "touch_captoff": "touch_captoff off",
        "setram": "setram 4 2 0x10 32",
        "qr_check_wait": "qr_check_wait 0",
    },
}


def _value(command, argument):
    name, kind = argument["name"], argument["type"]
    if kind == "number":
        default = WIDGETS.get(command.split("-")[0], 1) if name == "id" else 1
        return min(max(NUMBERS.get(name, default), argument["min"]), argument["max"])
    if kind in ("choice", "flags"):
        return argument["values"][-1]
    return {"colour": "#20c040", "text": "Hi", "notes": "C41P02",
            "bytes": "5a" * max(argument["min"], 1)}[kind]


def use(model, command):
    """Script lines that end with this command."""
    name = command["name"]
    if name in USES[model]:
        return USES[model][name]
    return " ".join([name, *(f"{argument['name']}={_value(name, argument)}"
                             for argument in command["arguments"] if argument["required"])])


def picture(kind, mode="RGB"):
    """A white square of 16 pixels."""
    data = io.BytesIO()
    Image.new(mode, (16, 16), "white").save(data, kind)
    return data.getvalue()


def _media_image(*entries):
    body = b"".join(data + bytes(-len(data) % 4) + struct.pack("<I", zlib.crc32(data))
                    for _, data in entries)
    header = struct.pack(f"<{2 + len(entries)}I", len(entries) - 1,
                         12 + 4 * len(entries) + len(body),
                         *(kind << 28 | len(data) for kind, data in entries))
    return b"\xff" * 4096 + header + struct.pack("<I", zlib.crc32(header)) + body


def install_files(display):
    """Store the least that the simulator takes for a picture, a font and so on."""
    bitmap = bytes([8, 8]) + b"\xaa" * 8
    glyphs = struct.pack("<5BI", 4, 8, 5, 0, 0, 0) * 95
    font = b"FN" + struct.pack("<I5B", 11 + len(glyphs), 32, 126, 32, 8, 0) + glyphs \
        + struct.pack("<I", 4) + b"\xff" * 4
    files = {
        "cfa835": {
            "card/walk.cff": struct.pack("<4sHBBHH4xB132x", b"CFFF", 105, 3, 1, 65, 66, 2)
            + bytes([1, 2, 0x70, 0x70]),
            "card/walk.bmp": picture("BMP", "L"),
            "card/walk.cvf": b"video"},
        "cfa039a0": {
            "flash/walk.png": picture("PNG"),
            "flash/walk.ttf": b"\0\1\0\0" + bytes(96),
            "flash/walk.avi": b"RIFF\0\0\0\0AVI avih" + struct.pack("<36xII16x", 64, 32)
            + b"vidsMJPG"},
        "glk": {
            "flash/slice-1": bytes([8, 8, 2, 2, 2, 2]) + bitmap[2:],
            "flash/animation-1": struct.pack("<BIIHH", 2, 13, 23, 1, 1) + 2 * bitmap,
            "flash/script-1": b"\xfeX"},
        "pdscreen": {"flash.bin": _media_image((1, picture("BMP")), (4, font))},
    }
    for name, data in files[display.model].items():
        (display.sim.storage / name).write_bytes(data)
