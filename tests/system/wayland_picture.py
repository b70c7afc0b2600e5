# SPDX-License-Identifier: GPL-2.0-only
"""A Wayland client that shows a file of XRGB8888 pixels: SOCKET FILE WIDTH HEIGHT.

It prints touches and keys. Weston's own picture viewer insists on a window that
is larger than these displays.
"""

import os
import socket
import struct
import sys

(DISPLAY, REGISTRY, SYNC, COMPOSITOR, SHM, WM_BASE, SEAT, POOL, BUFFER, SURFACE, XDG_SURFACE,
 TOPLEVEL) = range(1, 13)
SEAT_HAS_KEYBOARD, SEAT_HAS_TOUCH = 2, 4
XRGB8888 = 1


def main(path: str, pixels: str, width: int, height: int) -> None:
    link = socket.socket(socket.AF_UNIX)
    link.connect(path)
    stream = link.makefile("rb")

    def request(target: int, opcode: int, *words: int | bytes, fds: tuple[int, ...] = ()) -> None:
        body = b"".join(struct.pack("I", word) if isinstance(word, int) else word for word in words)
        socket.send_fds(link, [struct.pack("IHH", target, opcode, 8 + len(body)) + body], fds)

    def event() -> tuple[int, bytes, int]:
        sender, opcode, size = struct.unpack("IHH", stream.read(8))
        body = stream.read(size - 8)
        if (sender, opcode) == (DISPLAY, 0):
            sys.exit(f"protocol error: {body[12:]!r}")
        return sender, body, opcode

    request(DISPLAY, 1, REGISTRY)  # get_registry
    request(DISPLAY, 0, SYNC)  # sync
    offers = {}
    while (message := event())[0] != SYNC:
        # Without its version, a "global" event is the start of a "bind" request.
        offers[message[1][8:].partition(b"\0")[0]] = message[1][:-4]
    for name, new in {b"wl_compositor": COMPOSITOR, b"wl_shm": SHM,
                      b"xdg_wm_base": WM_BASE, b"wl_seat": SEAT}.items():
        request(REGISTRY, 0, offers[name], 1, new)  # bind

    memory = os.memfd_create("picture")
    with open(pixels, "rb") as file:
        size = os.write(memory, file.read())
    request(SHM, 0, POOL, size, fds=(memory,))  # create_pool
    request(POOL, 0, BUFFER, 0, width, height, 4 * width, XRGB8888)  # create_buffer
    request(COMPOSITOR, 0, SURFACE)  # create_surface
    request(WM_BASE, 2, XDG_SURFACE, SURFACE)  # get_xdg_surface
    request(XDG_SURFACE, 1, TOPLEVEL)  # get_toplevel
    request(SURFACE, 6)  # commit

    devices: dict[int, int] = {}
    while True:
        sender, serial, opcode = event()
        if (sender, opcode) == (SEAT, 0):  # capabilities
            for kind, getter in (SEAT_HAS_KEYBOARD, 1), (SEAT_HAS_TOUCH, 2):
                if serial[0] & kind and kind not in devices:
                    devices[kind] = TOPLEVEL + 1 + len(devices)
                    request(SEAT, getter, devices[kind])
        elif (sender, opcode) == (devices.get(SEAT_HAS_KEYBOARD), 3):  # key
            code, pressed = struct.unpack("8xII", serial)
            if pressed:
                print("key", code, flush=True)
        elif (sender, opcode) == (devices.get(SEAT_HAS_TOUCH), 0):  # down
            print("touch", *(round(at / 256) for at in struct.unpack("16xii", serial)), flush=True)
        elif sender == WM_BASE:
            request(WM_BASE, 3, serial)  # pong
        elif sender == XDG_SURFACE:
            request(XDG_SURFACE, 4, serial)  # ack_configure
            request(SURFACE, 1, BUFFER, 0, 0)  # attach
            request(SURFACE, 2, 0, 0, width, height)  # damage
            request(SURFACE, 6)  # commit


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
