#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Fills the screen with red, and prints its keys and touches. ctypes spares SDL's headers."""

import ctypes
import struct

INIT_VIDEO, WINDOW_FULLSCREEN_DESKTOP = 0x20, 0x1001
KEYDOWN, FINGERDOWN, QUIT = 0x300, 0x700, 0x100

sdl = ctypes.CDLL("libSDL2-2.0.so.0")
sdl.SDL_GetError.restype = sdl.SDL_GetKeyName.restype = ctypes.c_char_p


class Handle(ctypes.c_void_p):
    """Unlike its base, it is not turned into an int when it is returned."""


sdl.SDL_CreateWindow.restype = sdl.SDL_CreateRenderer.restype = Handle
assert not sdl.SDL_Init(INIT_VIDEO), sdl.SDL_GetError()
window = sdl.SDL_CreateWindow(b"test", 0, 0, 0, 0, WINDOW_FULLSCREEN_DESKTOP)
renderer = sdl.SDL_CreateRenderer(window, -1, 0)
assert renderer, sdl.SDL_GetError()
width, height = ctypes.c_int(), ctypes.c_int()
sdl.SDL_GetRendererOutputSize(renderer, ctypes.byref(width), ctypes.byref(height))
sdl.SDL_SetRenderDrawColor(renderer, 255, 0, 0, 255)

event = ctypes.create_string_buffer(56)
while True:
    if not sdl.SDL_WaitEventTimeout(event, 500):
        sdl.SDL_RenderClear(renderer)
        sdl.SDL_RenderPresent(renderer)
        continue
    kind, key, x, y = struct.unpack_from("I16xiff", event)
    if kind == KEYDOWN:
        print("key", sdl.SDL_GetKeyName(key).decode(), flush=True)
    elif kind == FINGERDOWN:
        print("touch", int(x * width.value), int(y * height.value), flush=True)
    elif kind == QUIT:
        break
