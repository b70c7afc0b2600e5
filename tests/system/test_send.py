# SPDX-License-Identifier: GPL-2.0-only
"""smartlcdctl send and run: every row of every table, against the simulator."""

import json

import pytest
from PIL import Image

from catalog_walk import install_files, picture, use
from rig import wait_until

pytestmark = pytest.mark.without_udev

# The driver has to find the module again after each of these.
RESTARTS = ["reload-boot-state", "restart", "cpu_reset", "restart-host", "power-off-host",
            "restore-defaults", "enter-bootloader"]
# These need a user, or an address that the module chooses. test_native.py reaches them.
INTERACTIVE = {"calibrate", "gettouch", "read_ram"}


class Walk:
    """Plays all of a display's table, and keeps the last reply to each command."""

    def __init__(self, guest, display, shared):
        self.guest, self.display = guest, display
        self.table = json.loads(guest.sh("smartlcdctl --json send --list"))
        rows = [row for row in self.table if row["name"] not in {*RESTARTS, *INTERACTIVE}]
        install_files(display)
        (shared / "walk.png").write_bytes(picture("PNG"))
        (shared / "walk").write_text("\n".join(use(display.model, row) for row in rows))
        self.process = guest.start(f"cd {shared} && exec smartlcdctl --json run --yes walk")
        self.process.wait_for("Holding the screen")
        self.replies = {reply.pop("command"): reply
                        for reply in map(json.loads, self.process.stdout.splitlines())}
        status = display.sim.status()
        self.module = status["module"]
        assert not display.sim.violations()
        for row in rows:
            if row["code"]:
                assert list(self.replies[row["name"]]) == \
                    row["reply"][:len(self.replies[row["name"]])]
                assert self.ran(row, status["commands"]), row["name"]

    @staticmethod
    def ran(row, commands):
        parts = row["code"].split("/")
        return {parts[0], "/".join(parts[:2]), row["alias"]} & commands.keys()

    def finish(self, query="version", restarts=True):
        """Give the screen back, and send the commands that restart something."""
        assert self.process.stop() == 0
        names = {row["name"] for row in self.table}
        for name in (name for name in RESTARTS if restarts and name in names):
            wait_until(lambda: self.guest.run(["smartlcdctl", "send", query]).status == 0,
                       f"the module to answer before {name}")
            self.guest.sh(["smartlcdctl", "send", "--yes", name])


def check_crystalfontz(walk):
    assert walk.replies["serial-get"] == {
        "options": ["enabled", "interpreter", "reports", "errors"], "baud": "19200"}
    assert walk.replies["i2c-get"] == {"options": [], "address": 0x45, "khz": "400"}
    assert walk.replies["atx-get"] == {"functions": ["auto-polarity", "keypad-restart"],
                                       "pulse": 16}
    assert walk.replies["temperature-get"] == {"celsius": -10.25, "status": "ok"}
    assert walk.replies["adc-get"]["maximum"] == 1234
    assert walk.replies["fans-get"]["power4"] == 40 and walk.replies["fans-get"]["glitch3"] == 3
    assert walk.replies["fan-auto-get"] == {
        "control": "on", "below-minimum": "stop", "responsiveness": 5, "sensor": 1,
        "celsius": -7, "minimum": 20, "maximum": 90}
    assert walk.replies["text-get"] == {"text": "H"}
    assert walk.replies["file-read"] == {"data": "015a"}
    assert walk.replies["character-get"] == {"rows": "5a" * 8}
    assert walk.module["atx"] == [0x21, 16] and walk.module["cursor_style"] == 4
    assert walk.module["gpio"][0].items() >= {"level": 50, "drive": 1, "user": True}.items()
    fan = walk.module["fbscabs"][0]["fans"][1]
    assert fan.items() >= {"auto": True, "may_stop": True, "responsiveness": 5, "sensor": 1,
                           "target": -7, "min": 20, "max": 90}.items()


SENSORS = ("temp 0 0 -10.25", "adc 1 1234")


def test_cfa835(guest, plug, shared):
    display = plug("cfa835", "serial", fbscabs=1, do=SENSORS)
    walk = Walk(guest, display, shared)
    check_crystalfontz(walk)
    assert display.sim.command("bridge i2c")["sent"] == "4869"
    assert walk.replies["pixel-get"]["shade"] >= 0xf0
    assert (display.sim.storage / "card/shot.bmp").read_bytes().startswith(b"BM")
    walk.finish()


def test_cfa039a0(guest, plug, shared):
    display = plug("cfa039a0", "serial", fbscabs=1, do=SENSORS)
    walk = Walk(guest, display, shared)
    check_crystalfontz(walk)
    objects = {item["id"]: item for item in display.sim.command("objects")["objects"]}
    assert (objects[2]["loops"], objects[3]["flags"], objects[9]["value"]) == (3, 0x16, 2)
    assert objects[7]["value"] == walk.replies["slider-value-get"]["value"] == 42
    assert walk.replies["checkbox-state-get"] == {"state": "crossed"}
    assert walk.replies["background-get"] == {"colour": 0x2608}
    corner = display.sim.glass().pixel(470, 120)
    assert corner == 0x2608
    walk.finish()


@pytest.mark.parametrize("kind, firmware, bus", [("0x72", "8.6", "serial"), ("0x7a", "8.6", "i2c"),
                                                 ("0x72", "8.3", "serial"),
                                                 ("0x7a", "8.4", "serial"),
                                                 ("0x72", "8.0", "serial")])
def test_glk(guest, plug, shared, kind, firmware, bus):
    display = plug("glk", bus, type=kind, firmware=firmware)
    walk = Walk(guest, display, shared)
    assert walk.replies["version"] == {"major": 8, "minor": int(firmware[-1])}
    assert walk.replies["module-type"] == {"type": int(kind, 16)}
    assert walk.replies["customer-data-read"] == {"data": "5a" * 16}
    assert ("region-new" in walk.replies) == (kind == "0x7a") != ("debounce" in walk.replies)
    assert ("baud" in walk.replies) == (bus == "serial")
    assert [440, 1] in walk.module["beeps"] and walk.module["contrast"] == 1
    if firmware == "8.0":
        refused = guest.run("smartlcdctl send circle 9 9 3")
        assert refused.status == 9 and "needs firmware 8.3" in refused.stderr
    else:
        assert walk.module["labels"][0]["text"] == "Hello"
        assert walk.replies["scratchpad-read"] == walk.replies["echo"] == {"data": "5a"}
        assert len(walk.replies["screen-get"]["pixels"]) == 2 * 240 * 128 // 8
    walk.finish()


@pytest.mark.parametrize("bus, answers", [("serial", 0), ("i2c", 1)])
def test_pdscreen(guest, plug, shared, bus, answers):
    display = plug("pdscreen", bus, show_pic_answers=answers, note_play_answers=answers,
                   do=("temp -3.5", "light 321"))
    walk = Walk(guest, display, shared)
    assert walk.replies["get_temp"] == {"celsius": -3.5}
    assert walk.replies["get_light"] == {"status": "ok", "lux": 321}
    assert walk.replies["screen_info"] == {"width": 800, "height": 480}
    assert walk.replies["rdflusr"] == {"data": "5a"}
    assert walk.replies["fwupd_rdblock"] == {"data": "beef"}
    assert walk.replies["fwupd_rinfo"]["comment"] == "v2"
    assert "prnt_txt Hi" in walk.module["printer"]["log"]
    assert Image.open(shared / walk.replies["get_screenshot"]["file"]).size == (800, 480)
    # On I2C the simulator restarts before the reply to cpu_reset can be read.
    walk.finish("apiver", restarts=bus != "i2c")
