# SPDX-License-Identifier: GPL-2.0-only
"""Native drawing beside DRM, scripts at run time, smartlcdctl monitor, and the examples."""

import json
import random
import signal

import pytest
from PIL import Image, ImageChops

from catalog_walk import install_files
from rig import wait_until

pytestmark = pytest.mark.without_udev

MODES = {"grey8": "L", "rgb565": "LA", "rgb888": "RGB"}
# Each leaves the module in a state that would spoil the driver's own drawing.
DRAWINGS = {
    "cfa835": "clear\ntext 10 2 Native\ncursor 19 3\ncursor-style underscore\n"
              "rectangle 0 0 30 30 255 255\ngraphics manual-flush,gamma",
    "cfa039a0": "clear\nstyle-fill-a white\nsketch-new 1 fill 0 0 30 30 z=255\n"
                "text 10 2 Native\nstyle-opacity 9\nstyle-text-a red\ngraphics manual-flush",
    "glk": "clear\nrectangle-filled 0 0 29 29\nwindow-new 1 40 0 90 20\nwindow 1\ncolour off",
    "pdscreen": "fill_rect 0 0 0 800 480 black\nfill_rect 1 0 0 30 30 white\nlayer_show 1 1\n"
                "layer_show 0 0",
}


def lit(display):
    """Which pixels are at least half bright."""
    glass = display.sim.glass()
    image = Image.frombytes(MODES[glass.format], (glass.width, glass.height), glass.data)
    return image.split()[-1].point(lambda level: 255 * (level >= 128))


def shows(display, image):
    return not ImageChops.difference(lit(display), image).getbbox()


def events(process):
    return [json.loads(line) for line in process.stdout.splitlines()]


@pytest.mark.parametrize("model, bus", [("cfa835", "usb"), ("cfa039a0", "usb"), ("glk", "serial"),
                                        ("pdscreen", "serial")])
def test_drm_pauses_and_comes_back_whole(guest, plug, shared, model, bus):
    display = plug(model, bus)
    size = lit(display).size
    blocks = bytes(random.Random(1).choices((0, 255), k=12 * 4))
    image = Image.frombytes("L", (12, 4), blocks).resize(size, Image.NEAREST)
    image.save(shared / "blocks.png")
    (shared / "script").write_text(DRAWINGS[model])

    for change in True, False:
        native = guest.start(["smartlcdctl", "run", shared / "script"])
        native.wait_for("Holding the screen")
        wait_until(lambda: lit(display).crop((0, 0, 30, 30)).getextrema() == (255, 255))
        drawn = display.sim.glass_crc()
        if change:
            show = guest.start(["smartlcdctl", "show", shared / "blocks.png"])
            wait_until(lambda: "poll" in guest.read(f"/proc/{show.pid}/wchan"), "show's commit")
            second = guest.run(["smartlcdctl", "run", shared / "script"])
            assert second.status == 8 and "another program" in second.stderr
            assert not shows(display, image)
            assert display.sim.glass_crc() == drawn
        assert native.stop(signal.SIGINT if change else signal.SIGKILL) == (0 if change else -9)
        wait_until(lambda: shows(display, image), "the DRM picture")


def test_scripts_and_reports_on_a_cfa039a0(guest, plug, shared):
    display = plug("cfa039a0", "usb")
    script = shared / "script"

    def run(text, *options):
        script.write_text(text)
        return guest.start(["smartlcdctl", "run", *options, script])

    def count(code):
        return display.sim.status()["commands"].get(code, 0)

    bad = run("build-date\nslider-value 1 99999\n")
    assert bad.wait() == 2 and f"{script}:2: slider-value: value" in bad.stderr
    assert not bad.stdout

    refused = run("leds led1 none 1 2 3\n\nobject-remove 99\nbuild-date\n")
    assert refused.wait() != 0 and not refused.stdout
    assert f"{script}:3: object-remove: {display.name}: no object has this ID" in refused.stderr

    repeats = run("*outer 2\n[outer]\n*inner 3\n[inner]\nping 07\nsketch-new 1 0 0 9 9\nclear\n",
                  "--seconds", "0.1")
    assert repeats.wait() == 0 and repeats.stdout == "ping data=07\n" * 6

    endless = run("*loop *\n[loop]\ncursor-get\nsleep 1\n")
    wait_until(lambda: endless.stdout.count("cursor-get") > 3, "the loop")
    assert endless.stop(signal.SIGINT) == 130

    panel = run('button-new 1 10 10 80 40 "Go on"\nslider-new 2 100 10 200 40 Level\n',
                "--monitor", "--json")
    panel.wait_for("Holding the screen")
    monitor = guest.start("smartlcdctl monitor --debug notice")
    monitor.wait_for("Monitoring")
    display.sim.command("touch 0 down 20 30")
    display.sim.command("touch 0 up")
    display.sim.command("widget 2 77")
    display.sim.key("left")
    display.sim.command("debug", 1, "low on memory")
    monitor.wait_for('debug text="low on memory')
    panel.wait_for('"debug"')
    assert monitor.stop(signal.SIGINT) == 0
    for line in ("touch finger=0 action=press x=20 y=30", "button id=1 state=down",
                 "slider id=2 value=77", "key key=left action=release"):
        assert line in monitor.stdout.splitlines()
    assert {"event": "slider", "id": 2, "value": 77} in events(panel)

    display.unplug()
    assert panel.wait() == 3 and "disconnected" in panel.stderr


def test_a_protoscreen_ini(guest, plug, shared):
    display = plug("pdscreen", "serial")
    install_files(display)
    (shared / "ProtoScreen.ini").write_text("""[upload]
0=content\\d0.bmp
[download]
dir=shots
[commands]
*start
draw_pic 1 0 100 50
draw_text 1 20 200 0xFFFFFFFF 0 1 1 "JPEG .."
settime 24 12 2031 18 30 0
gettime
qr_start 0
qr_check_wait 50000 0
gettouch
touch_capton 400 0 160 80 1
touch_captoff 1
[start]
recache
screen_on
fill_rect 1 0 0 800 480 0x00000000
layer_show 1 1
""", encoding="utf-8-sig", newline="\r\n")
    script = guest.start(["smartlcdctl", "run", shared / "ProtoScreen.ini"])
    wait_until(lambda: script.status is not None or display.sim.module()["scanning"])
    script.wait_for("get_time status=ok year=31 month=12 day=24 hour=18 minute=3")
    display.sim.command("scan", "Order 66")
    script.wait_for('qr_check_wait code="Order 66"')
    display.sim.command("touch 0 tap 300 200")
    script.wait_for("gettouch .* x=300 y=200")
    wait_until(lambda: "touch_captoff" in display.sim.status()["commands"], "the capture")
    display.sim.command("capture done")
    script.wait_for("Holding the screen")
    assert Image.open(shared / "shots/capture-1.jpg").size == (160, 80)
    assert [lit(display).getpixel(at) for at in ((100, 50), (99, 50), (300, 200))] == [255, 0, 255]
    assert script.stop() == 0

    monitor = guest.start("smartlcdctl --json monitor --scan")
    monitor.wait_for("Monitoring")
    display.sim.command("scan hex", "A\né".encode())
    display.sim.command("touch 0 down 12 34")
    monitor.wait_for('"scan"')
    monitor.wait_for('"press"')
    assert monitor.stop() == 0 and not display.sim.module()["scanning"]
    assert {"event": "scan", "code": "A\né"} in events(monitor)
    assert {"event": "touch", "finger": 0, "action": "press", "x": 12, "y": 34} in events(monitor)

    unconfirmed = guest.run("smartlcdctl send tstfl_start 0 0")
    assert unconfirmed.status == 2 and "tstfl_start" not in display.sim.status()["commands"]


def test_regions_and_calibration_on_a_glt(guest, plug, shared):
    display = plug("glk", "serial", type="0x7a")
    (shared / "script").write_text("touch-mode region\nregion-new 0 0 0 50 50 65 97\n"
                                   "slider-new 3 100 100 100 20\nversion\n")
    panel = guest.start(["smartlcdctl", "run", "--monitor", shared / "script"])
    panel.wait_for("Holding the screen")
    display.sim.command("touch 0 tap 10 10")
    panel.wait_for("region code=65\nregion code=97")
    display.sim.command("touch 0 tap 150 110")
    panel.wait_for("slider id=3 x=150 y=110")
    assert panel.stop() == 0

    calibrate = guest.start("smartlcdctl send calibrate")
    wait_until(lambda: "139" in display.sim.status()["commands"], "the calibration")
    display.sim.command("calibration pass")
    assert calibrate.wait() == 0 and calibrate.stdout == "result: passed\n"


def test_status_screen_example(guest, plug):
    display = plug("cfa835", "usb")
    example = guest.start(["status-screen", display.card])
    wait_until(lambda: lit(display).crop((0, 67, 244, 68)).getextrema() == (255, 255), "the bar")
    memory = {line.split(":")[0]: int(line.split()[1])
              for line in guest.read("/proc/meminfo").splitlines()}
    bar = lit(display).crop((0, 55, 244, 56)).getbbox()[2]
    assert bar == pytest.approx(244 * (1 - memory["MemFree"] / memory["MemTotal"]), abs=5)
    first = lit(display).crop((0, 0, 244, 34))
    # The guest has been up for less than ten hours, so the first digit is a 0.
    assert first.crop((5, 5, 20, 30)).resize((3, 5), Image.NEAREST).tobytes() == \
        bytes(255 * int(dot) for dot in "111101101101111")
    wait_until(lambda: lit(display).crop((0, 0, 244, 34)) != first, "the next second")
    assert example.status is None


def test_fan_slider_example(guest, plug):
    display = plug("cfa039a0", "usb", fbscabs=1)
    wait_until(lambda: display.hwmon, "the FBSCAB")
    guest.start(["fan-slider", f"{display.hwmon[0]}/pwm2"])

    def sliders():
        return [item for item in display.sim.command("objects")["objects"]
                if item["type"] == "slider"]

    wait_until(sliders, "the slider")
    display.sim.command("touch 0 down 240 64")
    display.sim.command("touch 0 up")
    value = sliders()[0]["value"]
    assert 20 < value < 80
    wait_until(lambda: display.sim.module()["fbscabs"][0]["fans"][1]["power"] == value,
               "the fan")
