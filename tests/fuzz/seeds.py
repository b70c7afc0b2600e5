# SPDX-License-Identifier: GPL-2.0-only
"""The inputs that each target starts from. Its C file says how it reads them."""

import io
import struct
import zlib

from PIL import Image

SEEDS = {}


def seeds(*names):
    def register(function):
        SEEDS.update(dict.fromkeys(names, function))
        return function
    return register


def join(*parts):
    """Numbers are single bytes."""
    return b"".join(bytes([part]) if isinstance(part, int) else part for part in parts)


def piece(*parts):
    return join(len(join(*parts)), *parts)


def packet(command, *parts):
    data = join(command, piece(*parts))
    crc = 0xffff
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x8408 * (crc & 1)
    return data + struct.pack("<H", crc ^ 0xffff)


RESET_HOST = packet(5, 12, 28, 97)
RESERVED = (RESET_HOST, packet(28, 1), packet(29, 1), packet(33, 3, 0, 0, 0), packet(34, 2, 100),
            packet(39, 6, 0))


@seeds("cfa-packets")
def cfa_packets():
    yield join(255, 2, 0x80, piece(1), 0, piece(b"AT\r\x40\x09"), 0x40, piece(b"ping"),
               0xc0, piece(1, 2), 37, piece(0, 1))
    yield join(255, 60, 0x67, piece(packet(0x80, 1), bytes(119)), 0, piece(0x40, 124))


@seeds("glk-events")
def glk_events():
    for mode in range(3):
        yield join(mode, 3, 83, 83, b"Aa", 1, 20, 30, 0x86, 0xf5, 83, 1, 2, 3)


@seeds("cfa-policy")
def cfa_policy():
    for hidden in RESERVED:
        yield join(40, piece(2), 0, piece(0, hidden), 1, 1)
        yield join(hidden[0], piece(hidden[2:-2]), 0, piece(), 0)


@seeds("cfa-native")
def cfa_native():
    def command(data, stream=b""):
        return join(piece(data), 0, piece(stream), 0, 0)

    def grey(x, size):
        return join(40, 2, 0, x, 0, size, 1)

    def colour(identity, size):
        return join(42, 3, identity, 0, struct.pack("<HHBBBHHI", 0, 0, 1, 0, 2, size // 2, 1, size))

    for setup, image, refused in (0, grey, 250), (1, grey, 250), (2, colour, 0), (3, colour, 0):
        yield join(setup, command(image(1, 8), bytes(8)), command(b"\0ping"))
        yield join(setup, command(join(40, 2, 4, 0, 0, 9, 1), join(3, 8, 0x10, 0x20)))
        for hidden in *RESERVED, packet(39, 0, 2, b"a:Settings.ini"):
            yield join(setup, command(hidden[:1] + hidden[2:-2]),
                       command(image(refused, 20), hidden.ljust(20)))
        # The stream of a refused image starts something that swallows the guard and the head of
        # the next packet, whose payload then stands alone: a long packet, or another image.
        ping = join(0, packet(0, b"\xff" * 8, 0, 9)[-2:], RESET_HOST)
        yield join(setup, command(image(refused, 2), join(0, 10)), command(ping))
        inner = packet(*image(1, 10))
        yield join(setup, command(image(refused, len(inner)), inner), command(b"\0" + RESET_HOST))


UNPLUGGED, MUTE, REPEAT = 9, 1, 2
PROBE, RESYNC, LISTEN, CHECK, NATIVE, OWN = range(6)


def says(*parts):
    return join(2, piece(*parts))


def scripts(setups, *operations):
    for setup in range(setups):
        for operation in operations:
            yield join(setup, UNPLUGGED, operation, 0)
        yield join(setup, MUTE, RESYNC)
        yield join(setup, REPEAT, RESYNC, says(b"A"))


@seeds("cfa-replies")
def cfa_replies():
    def reply(*parts, echo=0):
        return join(5 | echo << 3, piece(*parts))

    return scripts(
        3,
        *(join(PROBE, reply(model, b":h1.0"), reply(b"12 /."), reply(1, 15, echo=1), reply(),
               reply(), reply(5, 0xf0)) for model in (b"CFA835", b"CFA039A0")),
        join(RESYNC, reply(bytes(4), echo=4), reply(1, 15, echo=1), reply()),
        join(LISTEN, 3, piece(1), 0x80, LISTEN, 3, piece(1, 0, 0, 9, 0, 9, 0), 0x83),
        join(CHECK, reply(19, 0), reply(63, 63), reply(1, 15, echo=1)),
        join(NATIVE, 0, piece(33, 0, 15, 2), 0, reply()),
        join(NATIVE, 0x43, piece(0, 7), 4, piece(39, 7, 0), 9, reply(7), 4, piece(7, 1, 9)),
        *(join(OWN, index, reply(b"\x28" * size, echo=4))
          for index, size in enumerate((2, 18, 11, 5, 14, 12, 8))),
        *(join(OWN + 1, choice, 5, reply(bytes(size), echo=4), reply(bytes(size), echo=4))
          for choice, size in ((0, 6), (1, 4), (3, 2), (5, 7))),
        *(join(OWN + 2, index, reply(bytes(size)))
          for index, size in enumerate((3, 1, 124, 2, 1, 4))))


@seeds("glk-replies")
def glk_replies():
    version = says(0x86)
    return scripts(
        3,
        join(PROBE, join(version, says(0x72), says(0), version) * 2),
        join(RESYNC, 0, version, version),
        join(LISTEN, says(b"Aa", 1, 9, 9, 2, 9, 9)),
        join(CHECK, says(0xf5, 0x86)),
        join(NATIVE, 0, piece(254, 55), 1, version, says(0x72), version, says(0xc1), says(0)),
        join(NATIVE, 0, piece(254, 57, 16), 0, version),
        join(OWN, version, says(240, 128, 0xa5, 0x5a), 1 | 31 << 3, says(0), version))


@seeds("pdscreen-replies")
def pdscreen_replies():
    ok, api = says(b"ok\n"), says(3, 1, 0)
    return scripts(
        2,
        join(PROBE, join(says(15, b"Sep 19 2024.01"), says(5, 32, 0, 16, 0)) * 2),
        join(RESYNC, 0, api, ok, says(5, 1, 0, 0, 0)),
        join(CHECK, says(5, 1, 2, 3, 4)),
        join(NATIVE, 0, piece(b"use_crc;\1"), 3, ok, api, ok),
        join(OWN, 0, 0, says(7, 1, 2, 9, 0, 9, 0)),
        join(OWN, 1, says(3, 9, 9) * 3),
        join(OWN, 2, says(4, 1, 9, 9)),
        join(OWN, 3, says(8, 1, 26, 12, 24, 18, 0, 0)),
        join(OWN, 4, says(b"eA\n")))


@seeds("cfa835-draw", "cfa039a0-draw", "glk-draw", "pdscreen-draw")
def drawings():
    pattern, noise, copy, show, overtake, refresh = 0, 1, 2, 3, 7, 255
    rest, photograph = 11, 250
    for setup in range(4):
        yield join(setup, noise, 0, 0, 255, 39, 200 if setup else 3, show, copy, 8, 0, 0, show,
                   pattern, 0, 9, 30, 5, piece(1, 1, 1, 1, 1, 1, 1, 0), 0, show,
                   copy, 0, 2, 0, refresh)
        yield join(setup, noise, 0, 0, 255, 70, 200, overtake, noise, 200, 60, 9, 5, 2,
                   copy, 8, 0, 0, noise, 0, 0, 255, 70, 0)
        yield join(setup, noise, 0, 0, 255, 75, photograph, show, copy, 8, 0, 0, show,
                   pattern, 90, 9, 30, 9, piece(1, 0, 0), 0, rest, noise, 9, 3, 200, 70, photograph,
                   overtake, noise, 200, 60, 9, 5, 2)


@seeds("jpeg")
def jpegs():
    for flags in range(2):
        yield join(flags, 0, 0, 63, 47, 255, *range(0, 250, 7))
        yield join(flags, 3, 5, 18, 33, 9, 0, 255, 0, 0)


@seeds("replies")
def replies():
    for model in range(4):
        yield join(0xfc + model, 1, b"CFA835:h1.0,f1.0")
        yield join(0xfc + model, 0x83, 1, 0, 0, 9, 0, 9, 0)
    yield join(0xfe, 0, 1, 9, 9, 2, 9, 9, b"Aa")


@seeds("serial-port")
def serial_port():
    yield join(3, 0, 0, piece(b"ping"), 255, piece(b"AT\r"), 40, piece(2, 4, 0, 0, 5, 1),
               255, piece(3, 4, 9, 9))
    yield join(3, 1, 42, piece(3, bytes(13), 2, 0, 0, 0), 255, piece(1, 2), 1, piece())


def flash_image(content):
    def checked(data):
        return data + struct.pack("<I", zlib.crc32(data))

    return checked(struct.pack("<III", 0, 20 + len(content), 1 << 28 | len(content))) + \
        checked(content)


@seeds("flash-image")
def flash_images():
    yield flash_image(b"BM..")
    yield join(1, 5, 3, 100, 9, 0, 30, 7)


def sound(*parts):
    return join(4, piece(*parts))


def spoilt(at, *parts):
    return join(3, piece(*parts), at)


LIST, GET, PUT, REMOVE, SPACE, BACKUP, FORMAT = range(7)
CFA_SIZE = sound(0, 2, 0, 0, 0) + sound()
CFA_READ = sound(0, 2, 0, 0, 0) + sound(0, b"BM") + sound()
NOT_FOUND = join(1, 10)
BOARD = join(2, piece(flash_image(b"BM..")), sound(10, 0, 0, 0, 0, 0, 0, 1))


@seeds("storage-replies")
def storage_replies():
    for model in 0, 1:
        yield join(GET, model, CFA_READ)
        yield join(REMOVE, model, CFA_SIZE, sound())
    yield join(PUT, 0, NOT_FOUND * 2, sound(0, 0, 0, 0, 0), sound(), sound(), CFA_READ)
    yield join(SPACE, 1, sound(bytes(10)))

    for operation in range(7):
        yield join(operation, BOARD, sound() * 60)
    yield join(GET, BOARD, sound() * 7, spoilt(0), sound() * 2)
    yield join(FORMAT, BOARD, sound() * 4, sound(3, 0xf1, 0xff), sound(3))

    def directory(entry):
        return join(sound(0, 1), sound(0x72), sound(1), sound(entry), sound(0x72))

    wide = directory(join(1, 0, 1, 0x10, 2))
    xmodem = join(sound(2), sound(0, 0, 0, b"BM"), sound(4))
    yield join(LIST, 3, wide)
    yield join(GET, 3, wide, xmodem)
    yield join(GET, 3, wide, sound(2), spoilt(3, 0, 0, 0, b"BM"), sound(4), xmodem)
    yield join(BACKUP, 3, xmodem)
    yield join(PUT, 3, wide, sound(2), sound(0, 0, 0, b"no"), sound(4), sound(b"C"), sound(6) * 2,
               wide, xmodem)
    narrow = directory(join(1, 0, 0x81, 2))
    yield join(GET, 4, narrow, sound(2), sound(b"B"), sound(b"M"), sound(2), sound(b"BM"))
    yield join(GET, 4, narrow, sound(2), 0, sound(b"B"), sound(1, b"M"), sound(1))
    yield join(PUT, 4, directory(join(0)), sound(1), sound(b"B"), sound(b"M"), narrow, sound(2))
    yield join(REMOVE, 5, sound(bytes(16), 0x72), directory(join(1, 0, 1, 0x30, 2)), wide)
    yield join(GET, 5, sound(), sound(2), sound(), sound(2), sound(b"BM"))


@seeds("state-files")
def state_files():
    def backup(layout, image):
        header = f"smartlcd-backup 1 {layout} {len(image)} {zlib.crc32(image):08x}"
        return join(header.ljust(63).encode(), b"\n", image)

    for step in b"write", b"roll-back":
        yield join(piece(b"smartlcd-journal 1\nfile\n", step, b"\na.bmp\n"),
                   piece(b"smartlcd-index 1\na.bmp\nb.bmp\n"), piece(b"BM"), piece(b"no"),
                   piece(backup("glk-8.1", b"BM")), LIST, 0, CFA_READ, CFA_SIZE * 2)
    yield join(piece(b"smartlcd-index-changes 1\n+c.bmp\n-A.bmp\n+cu"),
               piece(b"smartlcd-index 1\na.bmp\nb.bmp\n"), 0, 0, 0, LIST, 0, CFA_SIZE * 2)
    for name in b"b.bmp", b"\x9b2J.bmp":
        yield join(0, piece(b"smartlcd-index 1\na.bmp\n", name, b"\n"), 0, 0, 0, LIST, 0,
                   CFA_SIZE * 2)
    yield join(piece(b"smartlcd-journal 1\nimage\nwrite\n(file system)\n"), 0,
               piece(backup("pdscreen", flash_image(b"BMup"))),
               piece(backup("pdscreen", flash_image(b"BM.."))), 0, LIST, BOARD, sound() * 24)


def message(kind, value=0, name=b"a.bmp"):
    return b"SLCD" + struct.pack("<HHIQQ", 1, kind, 0, value, 0) + b"lcd\0" + name + b"\0b.bmp\0"


@seeds("daemon-messages")
def daemon_messages():
    yield message(1)


@seeds("daemon-connection")
def daemon_connection():
    file = join(1, 0, piece(b"BM"))
    for kind in range(2, 8):
        yield join(0, piece(message(kind)), file, 1, CFA_READ, sound(bytes(10)))
    yield join(0, piece(message(4)), 0, 1, CFA_READ, NOT_FOUND, sound(bytes(6), 9, 9, 9, 9),
               NOT_FOUND, sound() * 2, CFA_READ)
    for kind in 1, 8:
        yield join(1, piece(message(kind, 1)), 0, piece(message(9)), file, 0, CFA_SIZE, CFA_READ)
    yield join(1, piece(message(1, 1)), 0, piece(message(9, name=b"a.bm\x8a")), file, 0, CFA_SIZE)


def encodings(text):
    return text.encode(), text.replace("\n", "\r\n").encode("utf-8-sig")[:128]


@seeds("scripts")
def script_files():
    for model, text in enumerate((
            "clear\ntext 10 2 Hello # comment\nrectangle 0 0 30 30 255 255\nping 07 ff\n"
            "graphics manual-flush,gamma\n*loop 2\n[loop]\nsleep 1\n",
            'style-fill-a white\nsketch-new 1 fill 0 0 30 30 z=255\nleds led1 none 1 2 3\n'
            'button-new 1 10 10 80 40 "Go \\"on\\""\n',
            "touch-mode region\nregion-new 0 0 0 50 50 65 97\ncolour off\n*a *\n[a]\nversion\n",
            '[download]\ndir=shots\n[commands]\ndraw_text 1 20 200 0xFFFFFFFF 0 1 1 "é"\n'
            "settime 24 12 2031 18 30 0\ntouch_capton 400 0 160 80 1\nqr_check_wait 500 0\n")):
        yield from (join(model, data) for data in encodings(text))


@seeds("manifests")
def manifests():
    return encodings('[upload]\n0=content\\d0.bmp ; note\n"a=b" = "/é #1"\n0 = x\n'
                     "[manifest]\nversion = 1\n[commands]\nclear\n")


@seeds("settings")
def settings():
    return encodings("version = 1\nrole = console # note\nVT=3\noutput='USB-1'\nquirks = a b\n")


def saved(mode, kind, **options):
    file = io.BytesIO()
    Image.linear_gradient("L").resize((5, 3)).convert(mode).save(file, kind, **options)
    return file.getvalue()


@seeds("pictures")
def pictures():
    exif = Image.Exif()
    exif[0x112] = 6
    yield from (saved(mode, "PNG") for mode in ("1", "LA", "RGB"))
    yield from (saved(mode, "BMP") for mode in ("1", "RGB", "RGBA"))
    yield from (saved(mode, "JPEG", exif=exif, optimize=True) for mode in ("L", "RGB", "CMYK"))
    yield from (saved("P", "GIF", transparency=0), saved("RGBA", "WEBP", exif=exif))
    yield from (saved(mode, "TIFF") for mode in ("1", "LA", "RGB"))
    yield from (saved(mode, "PPM") for mode in ("1", "RGB"))
    yield from (b"P1 2 2 01 10", b"P2 2 1 # a\n999 5 998",
                b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 9\nENDHDR\n\1\2")
    for bits, compression in (8, 1), (4, 2):
        runs = join(2, 1, 0, 3, 1, 0, 1, 0, 0, 0, 0, 2, 1, 0, 2, 1, 0, 1)
        yield b"BM" + struct.pack("<I4xIIiiHHII8xI4x8x", 80, 62, 40, 5, 2, 1, bits, compression,
                                  len(runs), 2) + runs


def truetype():
    """Its one glyph, "f", is a triangle."""
    tables = {
        b"cmap": struct.pack(">HHHHI6H", 0, 1, 3, 1, 12, 6, 12, 0, ord("f"), 1, 1),
        b"glyf": struct.pack(">5hHH3B6hx", 1, 0, 0, 600, 700, 2, 0, 1, 1, 1,
                             0, 300, 300, 0, 700, -700),
        b"head": struct.pack(">I8xIHH16x4h5h", 0x10000, 0x5f0f3cf5, 0, 1000, 0, 0, 600, 700,
                             0, 8, 2, 0, 0),
        b"hhea": struct.pack(">I3hH22xH", 0x10000, 800, -200, 0, 700, 2),
        b"hmtx": struct.pack(">4H", 700, 0, 700, 0),
        b"loca": struct.pack(">3H", 0, 0, 15),
        b"maxp": struct.pack(">I3H22x", 0x10000, 2, 3, 1),
    }
    head, body = struct.pack(">IH6x", 0x10000, len(tables)), b""
    for tag, data in tables.items():
        head += struct.pack(">4s4xII", tag, 12 + 16 * len(tables) + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    return head + body


@seeds("fonts-and-formats")
def formats():
    def chunk(tag, *parts):
        data = join(*parts)
        return tag + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)

    yield truetype()
    yield (b"STARTFONT 2.1\nFONT f\nSIZE 8 75 75\nFONTBOUNDINGBOX 4 2 0 0\nSTARTPROPERTIES 5\n"
           b'PIXEL_SIZE 8\nFONT_ASCENT 7\nFONT_DESCENT 1\nCHARSET_REGISTRY "ISO10646"\n'
           b'CHARSET_ENCODING "1"\nENDPROPERTIES\nCHARS 1\nSTARTCHAR f\nENCODING 102\n'
           b"SWIDTH 500 0\nDWIDTH 5 0\nBBX 4 2 0 0\nBITMAP\nF0\n80\nENDCHAR\nENDFONT\n")
    yield b"CFFF" + struct.pack("<HBBHH", 105, 2, 2, 65, 66) + bytes(141)
    yield join(4, 2, 65, 65, 0, 7, 4, 0xff)
    yield join(4, 2, 0xff)
    yield join(4, 2, 1, 1, 1, 1, 0xff)
    yield chunk(b"RIFF", b"AVI ", chunk(
        b"LIST", b"hdrl", chunk(b"avih", struct.pack("<I12xI4xI4xII16x", 40000, 1, 1, 5, 3)),
        chunk(b"LIST", b"strl", chunk(b"strh", b"vidsMJPG", struct.pack("<12xII28x", 1, 25)),
              chunk(b"strf", struct.pack("<IIIHH4s20x", 40, 5, 3, 1, 24, b"MJPG")))),
        chunk(b"LIST", b"movi", chunk(b"00dc", saved("RGB", "JPEG", optimize=True))))
    yield from (saved("L", kind) for kind in ("PNG", "BMP", "JPEG"))


@seeds("terminal")
def terminal():
    for text in ("a\r\nb\033[2Fc\033[s日本\033[u\033[3b", "\033[4:3;38:2::1:2:3;48;5;9mx\033[8m",
                 "\033[?1049h\033[2;3r\033[?6;7lbox\033[?1049l", "\033)0\016q\0337\033]0;cut"):
        for piped in range(2):
            yield join(0x37, piped, piece(text.encode()), 1, 0x73, piece(b"K\xfcche"), 0, 0x22)
