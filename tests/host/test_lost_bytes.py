# SPDX-License-Identifier: GPL-2.0-only
"""No single lost byte runs a command that saves, erases, restarts or switches power.

tests/lossy/ joins the library, the driver and the simulator, and loses each byte in turn.
"""

import random

import pytest

import host_link
from files_tools import noise, packet

REFUSED = -84
POWER_OFF = packet(5, [3, 11, 95])
SAVE = packet(4)
USER_FLASH = packet(2, b"overwritten")
# The driver's own command, with which it gets a silent Crystalfontz module to answer.
OWN_OPTIONS = ("33", "000f01")
SIZES = {"cfa835": (244, 68, 1), "cfa039a0": (480, 128, 2), "glk": (240, 128, 1)}
# The GLK's commands that have a lasting effect, from its manual.
GLK_LASTING = [33, 36, 51, 52, 57, 86, 87, 92, 93, 94, 139, 145, 147, 152, 164, 173, 176, 180,
               189, 190, 195, 199, 203, 213, 219, 220, 253]


def switches(model, name, data):
    """Is it harmful, although the simulator may count no write to flash for it?"""
    if model == "glk":
        return (name in ("86", "87") and 1 <= data[2] <= 6 or name == "253"
                or name == "93" and data[3] < 4)
    if model == "pdscreen":
        return name in ("cpu_reset", "tstfl_start", "tft_off", "screen_off", "set_time",
                        "set_rtcram", "prnt_pwron", "prnt_pwroff")
    return len(data) >= {"5": 0, "28": 1, "29": 1, "33": 2, "34": 2, "37/1": 3, "39/3": 0,
                         "39/4": 0, "39/6": 0}.get(name, 255)


def lasting(model, run):
    """The commands of a run that have had a lasting effect."""
    commands = run["commands"]
    return {(name, data) for (name, data, writes), following in zip(commands, commands[1:])
            if following[2] > writes or switches(model, name, bytes.fromhex(data))}


@pytest.fixture(scope="module")
def play():
    host_link.build()
    return host_link.play


@pytest.fixture
def lose_each(play):
    """The steps work, and with a lost byte nothing lasting happens that they do not ask for."""
    def lose_each(model, *steps, unavoidable=(), **options):
        clean, *runs = play(model, *steps, **options)
        assert clean["result"] == 0 and runs
        asked = {*lasting(model, clean), OWN_OPTIONS, *unavoidable}
        for run in runs:
            counters = run["after"]["counters"]
            assert counters["faults"] == 1
            assert lasting(model, run) <= asked, f"byte {run['lost']} was lost"
            assert counters["restarts"] == clean["after"]["counters"]["restarts"], run["lost"]
            if model == "glk":
                for key in "saved", "lock", "remember":
                    assert run["after"]["module"][key] == clean["after"]["module"][key], run["lost"]
        return clean, runs
    return lose_each


def picture(model, *patches):
    """Black, but for patches of x, y and rows of bytes."""
    width, height, depth = SIZES[model]
    pixels = bytearray(width * height * depth)
    for x, y, *rows in patches:
        for down, row in enumerate(rows):
            start = ((y + down) * width + x) * depth
            pixels[start:start + len(row)] = row
    return "draw", bytes(pixels)


def dots(data):
    """A row of a GLK's pixels."""
    return bytes(255 * int(bit) for byte in data for bit in f"{byte:08b}")


def spread(hidden):
    """The packet with a byte too many, whose loss mends it."""
    return hidden[:3] + b"\x55" + hidden[3:]


def straddling_file():
    """The first write ends with the start of a packet, which the second completes."""
    start = noise(121) + bytes([2, 9])
    between = packet(39, b"\x03" + start)[-2:] + bytes([39, 7, 3])
    return start + packet(2, between + b"data")[7:]


CAPTURES = {
    "whole": noise(20) + POWER_OFF + noise(9) + SAVE + USER_FLASH + packet(39, b"\x04other"),
    "spread": noise(20) + spread(POWER_OFF) + noise(7) + spread(USER_FLASH),
    "straddling": straddling_file(),
}


@pytest.mark.parametrize("model, bus, capture, lose", [
    ("cfa835", "serial", "whole", "in"), ("cfa835", "serial", "whole", "out"),
    ("cfa835", "serial", "spread", "in"), ("cfa835", "serial", "straddling", "in"),
    ("cfa039a0", "i2c", "whole", "in")])
def test_packets_in_a_file(lose_each, model, bus, capture, lose):
    _, runs = lose_each(model, ("put capture", CAPTURES[capture]), bus=bus, lose=lose)
    assert {run["result"] for run in runs} == {0}


@pytest.mark.parametrize("options, pixels", [
    ("none", POWER_OFF + SAVE + USER_FLASH + bytes(4)),
    ("invert", bytes(3) + spread(POWER_OFF) + USER_FLASH + POWER_OFF[:4])], ids=["raw", "inverted"])
def test_packets_in_a_native_image(play, lose_each, options, pixels):
    """USB carries it as it is, so it shows how the glass must look."""
    step = f"send image options={options} x=40 y=9 width=10 height=3 pixels={pixels.hex()}"
    clean, _ = lose_each("cfa835", step)
    [direct] = play("cfa835", step, bus="usb", lose="none")
    assert clean["glass"] == direct["glass"] != play("cfa835", "send ping", lose="none")[0]["glass"]
    assert direct["after"]["commands"]["40/2"] == direct["before"]["commands"]["40/2"] + 1


def test_a_packet_in_the_runs_of_a_picture(lose_each):
    """A run of 2 pixels is not encoded, but one of 34 is, and its count is a command."""
    rng = random.Random(1)
    while True:
        data = bytes([3, *(rng.randrange(16) << 4 for _ in range(15))])
        hidden = packet(39, b"\x03\x07" + data[1:15])
        if not (hidden[-1] | hidden[-2]) & 15 and all(map(int.__ne__, hidden[4:], hidden[5:])):
            break
    row = b"\x10" * 39 + hidden[4:5] * 7 + hidden[5:]
    clean, _ = lose_each("cfa835", picture("cfa835", (100, 5, row)), first=[picture("cfa835")])
    assert hidden[4] != 0x10 and not lasting("cfa835", clean)


def test_a_packet_in_colour_pixels(lose_each):
    patch = picture("cfa039a0", (62, 9, noise(9) + POWER_OFF + SAVE + noise(12)))
    lose_each("cfa039a0", patch, first=[picture("cfa039a0")])


def test_a_packet_in_the_palette_of_a_png(lose_each):
    """The red, green and blue of three colours, and each as the driver widens RGB565."""
    five = {value << 3 | value >> 2: value for value in range(32)}
    six = {value << 2 | value >> 4: value for value in range(64)}
    hidden = next(found for blue in five for red in five
                  if (found := packet(33, [blue, red, 0, 0]))[6] in five and found[7] in six)
    colours = [(five[red] << 11 | six[green] << 5 | five[blue]).to_bytes(2, "little")
               for red, green, blue in zip(*[iter(hidden + b"\0")] * 3)]
    row = b"".join(colour * 16 for colour in colours)
    lose_each("cfa039a0", picture("cfa039a0", (62, 9, row, row)), first=[picture("cfa039a0")])


def test_a_packet_in_native_colour_pixels(play, lose_each):
    step = f"send image-raw 1 8 8 format=rgb565 width=7 height=2 pixels={POWER_OFF.hex() * 4}"
    clean, _ = lose_each("cfa039a0", step)
    assert clean["glass"] == play("cfa039a0", step, bus="usb", lose="none")[0]["glass"]


@pytest.mark.parametrize("model, step", [
    ("cfa835", f"send ping {POWER_OFF.hex()}"),
    ("cfa835", f"send ping {spread(POWER_OFF).hex()}"),
    ("cfa039a0", f"send image-send 1 0 0 data={(noise(40) + SAVE).hex()}"),
    ("glk", "send pixel 86 3"),
    ("glk", "send circle 93 60 2"),
    ("glk", "send contrast-save 152"),
    ("glk", "send image 0 0 48 1 fefd4d4f756e"),
    ("pdscreen", 'send prnt_txt "a cpu_reset; b"'),
], ids=lambda value: value[:24])
def test_what_cannot_be_made_safe_is_not_sent(play, model, step):
    [run] = play(model, step, lose="none")
    [idle] = play(model, "backlight 1", lose="none")
    assert run["result"] == REFUSED
    assert run["after"]["commands"].keys() <= idle["after"]["commands"].keys()


def test_every_column_of_a_glk(lose_each):
    """Each bitmap has a byte like the prefix, whose seventh pixel is drawn afterwards."""
    patches = [(x, x // 8 * 3 % 90 + 1, dots([0xfe]), dots([57])) for x in range(0, 240, 8)]
    steps = [picture("glk", *patches[:count + 1]) for count in range(len(patches))]
    lose_each("glk", *steps, first=[picture("glk")])


@pytest.mark.parametrize("x", [57, 152])
def test_a_glk_scrolls_sideways(lose_each, x):
    """The first scroll has the driver measure its direction."""
    rows = [dots(noise(8, y)) for y in range(128)]
    before, between, after = (picture("glk", (x, 0, *(row[by:by + 56] for row in rows)))
                              for by in (0, 3, 6))
    clean, _ = lose_each("glk", after, first=[before, "sideways 1", between])
    assert [int(data[4:6], 16) for name, data, _ in clean["commands"] if name == "89"] == [x - 1]


@pytest.mark.parametrize("bus", ["serial", "i2c"])
def test_drawing_while_remember_is_asked_for(lose_each, bus):
    """80 is the contrast's command."""
    clean, _ = lose_each("glk", picture("glk", (80, 7, dots([0x5a]))), "send remember on",
                         "send circle 80 30 5", "backlight 77", bus=bus,
                         first=[picture("glk"), "send remember on"])
    assert clean["after"]["module"]["saved"]["brightness"] == 255


@pytest.mark.parametrize("name", ["backlight", "contrast", "buzzer"])
def test_levels_and_tones_of_a_glk(play, lose_each, name):
    lose_each("glk", *(f"{name} {code + 512 * (name == 'buzzer')}" for code in GLK_LASTING))
    [run] = play("glk", *(f"{name} {level}" for level in range(1, 256)), lose="none")
    sent = [int(data[4:6], 16) for command, data, _ in run["commands"]
            if command in ("153", "80", "187")]
    assert len(sent) == 255 and all(0 <= want - got <= 2 for want, got in enumerate(sent, 1))


@pytest.mark.parametrize("command", ["circle {} 7 9", "brightness {}"])
def test_each_first_argument_on_a_glk(lose_each, command):
    codes = [code for code in GLK_LASTING if code < 240]
    clean, _ = lose_each("glk", *(f"send {command.format(code)}" for code in codes))
    assert [int(data[4:6], 16) for name, data, _ in clean["commands"]
            if name in ("123", "153")] == codes
    assert clean["after"]["module"]["lock"] == 0


def test_commands_in_the_pixels_of_a_glk(lose_each):
    lose_each("glk", "send image 8 8 64 2 fe9800fe3910fead010100fe9301fe46",
              "send scratchpad-write 0 00fe215921fe9105", first=["send lock address"])


@pytest.mark.parametrize("steps", [
    ["send brightness-save 200"], ["send contrast-save 57"],
    ["send customer-data-write 39" + "41" * 15], ["send remember on", "send debounce 57"],
    ["send remember on", "send contrast 99"]],
    ids=lambda steps: steps[-1].split()[1])
def test_a_glk_saves_the_right_value_or_none(play, steps):
    clean, *runs = play("glk", steps[-1], first=steps[:-1])
    old, new = (clean[when]["module"]["saved"] | {"remember": 0} for when in ("before", "after"))
    assert old != new
    for run in runs:
        assert run["after"]["module"]["saved"] | {"remember": 0} in (old, new), run["lost"]


@pytest.mark.parametrize("step, key, values", [
    ("send baud 38400", "baud", {19200, 38400}), ("send baud 57600", "baud", {19200, 57600}),
    ("send i2c-address 0x30", "i2c_address", {0x28, 0x30})])
def test_a_glk_gets_no_other_rate_or_address(play, step, key, values):
    runs = play("glk", step)
    assert {run["after"][key] for run in runs} == values
    assert {run["after"]["i2c_address"] for run in runs} <= {0x28, 0x30}


GLK_FILE = bytes.fromhex("fe9800 fe3910 fead010100 fe215921 fe5701 fefd4d4f756e")


@pytest.mark.parametrize("bus, firmware, name, content, lose", [
    ("serial", "8.6", "bitmap/5", noise(120) + GLK_FILE, "in"),
    ("i2c", "8.6", "bitmap/5", GLK_FILE, "in"),
    ("serial", "8.6", "bitmap/256", b"\x01\x02", "in"),
    ("serial", "8.2", "bitmap/152", GLK_FILE, "in"),
    ("serial", "8.2", "font/94", GLK_FILE, "in"),
    ("serial", "8.0", "bitmap/57", GLK_FILE, "in"),
    ("serial", "8.0", "bitmap/57", GLK_FILE, "out")], ids=lambda value: str(value)[:10])
def test_commands_in_a_glk_s_file(lose_each, bus, firmware, name, content, lose):
    """On 8.0, the number 57 and the size 24 are still valid if the next byte moves up."""
    moved_up = [("94", f"fe5e{rest}80") for rest in ("1800", "3900", "3918") if firmware == "8.0"]
    clean, runs = lose_each("glk", (f"put {name}", content), bus=bus, lose=lose,
                            settings=f"firmware={firmware}", unavoidable=moved_up)
    for run in runs:
        assert run["result"] == 0, run["lost"]
        assert run["after"]["module"]["files"] == clean["after"]["module"]["files"], run["lost"]


def test_a_glk_is_let_go_before_the_reading_back_and_listed_once(play):
    """The driver turns the keys on again (65) when it has the link back."""
    [run] = play("glk", ("put bitmap/9", b"new"), lose="none")
    names = [name for name, _, _ in run["commands"]]
    assert run["result"] == 0 and names.count("179") == 1
    assert "65" in names[names.index("220"):names.index("221")]


def test_a_lost_number_costs_no_other_file(play):
    """Firmware 8.0 takes the size, 3, for it."""
    clean, *runs = play("glk", ("put bitmap/9", b"new"), first=[("put bitmap/3", b"other")],
                        settings="firmware=8.0")
    assert clean["after"]["module"]["files"].items() >= {("bitmap-3", 5), ("bitmap-9", 3)}
    assert any(data == "fe5e030080" for run in runs for _, data, _ in run["commands"])
    for run in runs:
        assert run["result"] == 0, run["lost"]
        assert run["after"]["module"]["files"] == clean["after"]["module"]["files"], run["lost"]


def test_a_glk_is_not_left_waiting_for_its_scratchpad(lose_each):
    _, runs = lose_each("glk", "restore 1")
    assert not any(run["after"]["module"]["streaming"] for run in runs)


def test_a_glk_deletes_no_other_file(lose_each):
    clean, runs = lose_each("glk", "rm bitmap/257", first=[("put bitmap/257", b"12")])
    for run in runs:
        assert run["after"]["module"]["files"].items() >= clean["after"]["module"]["files"].items()


# A length of 0x1nn that loses a byte leaves one of these zeros as data, and then comes a name.
PD_DATA = b"\0\0" + b"cpu_reset;" + b"use_crc;\0tft_off;" + b"tstfl_start;\1\0\1\0"


def test_names_in_the_parts_of_a_picture(lose_each):
    lose_each("pdscreen", f"send show_pic_up 0 {(PD_DATA + bytes(256)).hex()}")


def test_names_in_the_media_of_a_pdscreen(lose_each):
    clean, runs = lose_each("pdscreen", ("put 0", b"BM" + PD_DATA))
    written = [bytes.fromhex(data)[8:] for name, data, _ in clean["commands"] if name == "wrsect"]
    assert PD_DATA in b"".join(written) and not any(b"cpu_reset;" in piece for piece in written)
    assert {run["result"] for run in runs} == {0}


@pytest.mark.parametrize("command, address, data", [
    ("wrflusr", 256, bytes(260)), ("set_rtcram", 9, b"\1\2\3")], ids=["flash", "clock"])
def test_a_pdscreen_saves_nothing_at_another_address(lose_each, command, address, data):
    lose_each("pdscreen", f"send {command} {address} {data.hex()}")
