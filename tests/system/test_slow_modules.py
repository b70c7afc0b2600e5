# SPDX-License-Identifier: GPL-2.0-only
"""Modules that take their time. "make test-profile" runs the other tests against them too."""

import json
import time

import pytest

import cooling
import glass
from files_numbered import slow
from files_tools import noise
from glass import without_console
from inputs import check_keys
from rig import wait_until
from test_files_glk import FONT, SMILEY, Glk
from test_files_pdscreen import ADDED, NEW, OLD, Board

pytest_plugins = ["files_numbered"]
pytestmark = pytest.mark.without_udev

FAST_GLK = {"baud": 115200, "attach": "--baud 115200"}


def send(guest, *words):
    reply = json.loads(guest.sh(["smartlcdctl", "--json", "send", *map(str, words)]))
    assert reply.pop("command") == words[0]
    return reply


def commands(display):
    return display.sim.status()["commands"]


@pytest.mark.parametrize("model, bus", [
    ("cfa835", "spi-polled"), ("cfa039a0", "usb"), ("glk", "i2c"), ("pdscreen", "serial"),
    ("pdscreen", "i2c"), *(slow(model, bus) for model, buses in {
        "cfa835": ["usb", "serial", "i2c", "i2c-polled", "spi"],
        "cfa039a0": ["serial", "i2c", "i2c-polled", "spi", "spi-polled"],
        "glk": ["serial"]}.items() for bus in buses)])
def test_picture_keys_sensors_and_files(guest, plug, model, bus):
    options = {"fbscabs": 1} if model.startswith("cfa") else {}
    display = without_console(plug(model, bus, profile="slow", patience=30, **options))
    glass.show(display, glass.patches(display, 1))
    if model == "pdscreen":
        display.sim.command("temp 31.5")
        wait_until(lambda: cooling.Chip(display)["temp1_input"] == "31500")
    elif model == "glk":
        check_keys(display, {"A": "KEY_1", "Y": "KEY_ENTER"})
    else:
        check_keys(display)
        cooling.check_sensors(display)

    name, data = {"glk": "bitmap/1", "pdscreen": "0"}.get(model, "a.bin"), b"FN" + noise(700)
    guest.put("/tmp/file", data)
    guest.sh("rm -rf /var/lib/smartlcd/* /run/smartlcd")
    guest.start("smartlcdd").wait_for("listening")
    guest.sh(f"smartlcdctl put /tmp/file {name} && smartlcdctl get {name} - >/tmp/back")
    assert guest.get("/tmp/back") == data
    assert display.sim.counters()["work_us"] > 0 and glass.counters(display)["timeouts"] == 0


@pytest.mark.parametrize("idle_byte", [0xff, slow(0)])
def test_a_late_pdscreen_on_i2c_gives_no_wrong_answer(guest, connect, idle_byte):
    board = connect(Board, "i2c", idle_byte=idle_byte)
    board.store(OLD)
    expected = board.listing(), send(guest, "rdflusr", 0, 8), send(guest, "prnt_q_stat")
    assert expected[1]["data"] == board.path.read_bytes()[:8].hex()

    board.sim.set(times="any:20")
    assert (board.listing(), send(guest, "rdflusr", 0, 8), send(guest, "prnt_q_stat")) == expected
    # Erased flash may look just like no reply.
    assert send(guest, "rdsect", 0x100000, 4)["data"] == "ffffffff"

    board.sim.set(times="")
    board.sim.command("fault late rdflusr ms=2500")
    result = guest.run("smartlcdctl send rdflusr 0 8")
    assert result.status == 1 and "did not answer" in result.stderr


@pytest.mark.parametrize("settings", [{}, slow({"firmware": "8.0"}), slow({"old_i2c": 1})], ids=str)
def test_a_late_glk_on_i2c_gives_no_wrong_answer(guest, connect, settings):
    glk = connect(Glk, "i2c", times="any:25", **settings)
    glk.store("font/1", FONT)
    glk.store("bitmap/1", SMILEY)
    assert send(guest, "version") == {"major": 8, "minor": 0 if "firmware" in settings else 6}
    assert glk.get("bitmap/1") == SMILEY
    assert glk.free() == send(guest, "space")["free"] > 0
    if "old_i2c" not in settings:
        assert glk.listing() == [("font/1", len(FONT)), ("bitmap/1", len(SMILEY))]
    assert send(guest, "customer-data-read")["data"] == 16 * "00"

    glk.sim.command("fault late 175 ms=2500")
    result = guest.run("smartlcdctl send space")
    assert result.status == 1 and "did not answer" in result.stderr


def test_a_long_erase_on_i2c_is_waited_for(connect):
    board = connect(Board, "i2c", times="erase:300", when_busy="refuse")
    board.store(OLD)
    board.put(1, ADDED)
    assert board.holds(NEW) and board.erased() <= 5 and board.sim.counters()["naks"] > 0


@pytest.mark.slow
@pytest.mark.allow_log("does not answer")
def test_the_daemon_stops_erasing_what_it_cannot_write(connect):
    board = connect(Board, "serial")
    board.store(OLD)
    board.sim.command("fault short wrsect count=0")
    put = ["smartlcdctl", "put", board.file("new", ADDED), "1"]
    assert board.guest.run(put, timeout=200).status
    board.daemon.wait_for("given up", timeout=400)
    erased = board.erased()
    time.sleep(20)
    assert board.erased() == erased and board.journal()

    board.sim.command("fault clear")
    board.listing()
    assert board.holds(OLD) or board.holds(NEW)


@pytest.mark.parametrize("bus, answers", [("serial", 0), ("serial", 1), ("i2c", 0), slow("i2c", 1)])
def test_nothing_is_lost_behind_show_pic(plug, bus, answers):
    display = without_console(plug("pdscreen", bus, times="show_pic:120", when_busy="refuse",
                                   show_pic_answers=answers))
    picture = glass.blank(display)

    def change(seed):
        picture[:32, :32] = glass.noise(display, seed)[:32, :32]
        painter.flip(picture)
        glass.wait_for(display, picture)

    painter = glass.Painter(display, display.card)
    # The first is on the glass before the driver has learnt from it.
    change(0)
    change(1)
    missed = [display.sim.counters().get("missed_bytes", 0)]
    for seed in 2, 3, 4, 5:
        change(seed)
        missed.append(display.sim.counters().get("missed_bytes", 0))
    # The driver shortens its wait again, so a board that gives no answer may miss a question.
    assert len(set(missed)) <= (1 if answers else 2), missed
    assert (missed[-1] - missed[0]) % len("apiver\n") == 0
    assert glass.counters(display)["timeouts"] == 0


@pytest.mark.parametrize("ms", [10, slow(100)])
def test_urgent_commands_wait_for_little_work(guest, plug, ms):
    """An urgent command goes next, so it waits for the work that the module has in hand."""
    display = without_console(plug("cfa039a0", "usb", fbscabs=1, times=f"42:{ms}"))
    chip = cooling.Chip(display)
    chip["pwm1"] = 50
    glass.show(display, glass.blank(display))
    picture = glass.noise(display, 1)
    glass.show(display, picture)

    display.sim.command("clear counters")
    glass.show(display, glass.noise(display, 2))
    glass.show(display, glass.patches(display, 1, count=100))
    assert display.sim.status()["link"]["peak_work_us"] <= (100 + ms) * 1000
    assert cooling.board(display)["failsafe_trips"] == 0


def test_a_glk_is_given_little_work_at_a_time(plug):
    display = without_console(plug("glk", "serial", times="100:20,120:20,112:20", **FAST_GLK))
    for seed in 1, 2:
        display.sim.command("clear counters")
        picture = glass.blank(display)
        picture[seed::16, 8 * seed::64] = 0xffffff
        glass.show(display, picture)
    assert 20000 < display.sim.status()["link"]["peak_work_us"] <= 120000


def test_pipelining_is_given_up_if_it_loses_commands(guest, plug):
    display = without_console(plug("cfa039a0", "usb", times="any:5", when_busy="refuse"))
    glass.show(display, glass.patches(display, 1))
    wait_until(lambda: display.read("quirks") == "no-pipeline", "the quirk")
    assert sum("one at a time" in line for line in guest.log()) == 1

    glass.show(display, glass.patches(display, 2))
    missed = display.sim.counters()["missed_bytes"]
    glass.show(display, glass.patches(display, 3))
    assert display.sim.counters()["missed_bytes"] == missed


@pytest.mark.parametrize("bus", ["spi-polled", slow("spi")])
def test_spi_clocks_little_filler_into_a_busy_module(guest, plug, bus):
    """More than the buffer holds would be a violation."""
    display = without_console(plug("cfa835", bus, times="4:4000"))
    guest.sh("smartlcdctl send save-boot-state")
    assert display.sim.module()["boot_state_saved"]


def test_reloading_and_opening_may_take_seconds(guest, plug):
    display = without_console(plug("cfa039a0", "usb", times="reload:2500"))
    guest.sh("smartlcdctl send save-boot-state && smartlcdctl send reload-boot-state")
    display.sim.command("fault late 39/0 ms=2300")
    guest.sh("smartlcdctl send file-open truncate a.bin")
    assert glass.counters(display)["timeouts"] == 0


@pytest.mark.allow_log("command 4[02] failed")
@pytest.mark.parametrize("later", [False, True])
@pytest.mark.parametrize("setting", [{"png_error": 18}, {"png_dropped": 1}], ids=str)
def test_png_is_proved_before_it_is_relied_on(guest, plug, setting, later):
    """On a slow link, where PNG is the quicker way however busy the host is."""
    display = without_console(plug("cfa039a0", "serial", **({} if later else setting)))
    glass.show(display, glass.patches(display, 1))
    display.sim.set(**setting)
    glass.show(display, glass.patches(display, 2))
    assert display.read("quirks") == "no-png"
    assert sum("raw pixels" in line for line in guest.log()) == 1


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.allow_log("command 42 failed")
def test_a_picture_that_keeps_failing_does_not_spin(guest, plug):
    display = without_console(plug("cfa039a0", "usb"))
    glass.show(display, glass.blank(display))
    display.sim.set(memory_kib=0)
    picture = glass.patches(display, 1)
    glass.write_fb(display, picture)
    wait_until(lambda: any("cannot draw the picture" in line for line in guest.log()), "a message")

    attempts = commands(display)["6"]
    time.sleep(3)
    assert commands(display)["6"] - attempts <= 1
    display.sim.set(memory_kib=16384)
    glass.wait_for(display, picture)
    assert [sum(text in line for line in guest.log())
            for text in ("cannot draw", "command 42 failed")] == [1, 1]


@pytest.mark.parametrize("model, bus, command, burst", [
    ("cfa835", "usb", "14", "differs"), slow("glk", "serial", "88", "ok"),
    slow("pdscreen", "serial", "get_temp", "differs")])
def test_the_self_test_gives_times_for_the_simulator(guest, plug, model, bus, command, burst):
    display = without_console(plug(model, bus, times=f"any:3,{command}:60"))
    display.sim.set(when_busy="buffer" if model == "glk" else "refuse")
    result = guest.run("smartlcdctl --json selftest --report /tmp/report </dev/null", timeout=200)
    findings = json.loads(result.stdout)["checks"]
    assert findings["burst"]["result"] == burst

    times = findings["command-times"]["detail"]
    measured = {name: float(ms) for name, ms in (entry.split(":") for entry in times.split(","))}
    assert max(measured, key=measured.get) == command
    display.sim.set(times=times)
