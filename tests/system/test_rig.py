# SPDX-License-Identifier: GPL-2.0-only
"""The rig's own checks must be able to fail, or the other tests prove nothing."""

import errno
import random
import signal

import pytest

from rig import wait_until
from rig.agent import GuestError
from rig.display import tidy
from rig.guest import BRIDGE


@pytest.mark.core
def test_runs_the_chosen_kernel_with_slab_poisoning(guest):
    assert guest.read("/proc/sys/kernel/osrelease") == guest.kernel.release
    assert guest.kernel.debug or guest.read("/sys/kernel/slab/kmalloc-64/poison") == "1"


def test_commands_give_status_and_output(guest):
    result = guest.run("cat; echo err >&2; exit 3", input="out")
    assert (result.status, result.stdout, result.stderr) == (3, "out", "err\n")
    assert guest.run(["no-such-program"]).status == 127
    with pytest.raises(GuestError, match="still waiting"):
        guest.run("sleep 1000", timeout=0.1)


def test_background_process(guest):
    process = guest.start("cat", stdin=True)
    process.write("ping\n")
    process.wait_for("^ping$")
    assert process.stop() == -signal.SIGTERM


def test_files(guest, shared):
    data = random.Random(1).randbytes(300_000)
    guest.put(shared / "file", data)
    assert (shared / "file").read_bytes() == data
    (shared / "file").write_bytes(data[::-1])
    assert guest.get(shared / "file") == data[::-1]
    with pytest.raises(OSError) as caught:
        guest.write("/proc/sys/kernel/printk", "nonsense")
    assert caught.value.errno == errno.EINVAL


def test_kernel_complaints_are_noticed(guest):
    bad = [(4, "smartlcd smartlcd0: made up"), (6, "BUG: made up")]
    for level, text in [*bad, (6, "smartlcd smartlcd0: harmless")]:
        guest.write("/dev/kmsg", f"<{level}>{text}\n")
    assert guest.complaints() == [text for _, text in bad]
    guest.allow_log("made up")


@pytest.mark.slow
@pytest.mark.stress
@pytest.mark.debug_kernel
@pytest.mark.allow_log("kmemleak: ")
@pytest.mark.reboot
def test_leaks_are_noticed(guest):
    assert not guest.leaks()
    guest.load(BRIDGE)
    guest.sh("echo lost >/sys/module/smartlcd_bridge/parameters/leak")
    assert "kstrndup" in guest.leaks()


def test_violations_are_noticed(guest, plug):
    display = plug("cfa835", "uart", load=False, attach=False, wait=False)
    # Command 1, the version, with more data than it takes.
    packet = bytes.fromhex("01 02 00 00 dd 55")
    guest.run(f"stty raw -echo <{display.tty}; cat >{display.tty}", input=packet, check=True)
    wait_until(display.sim.violations, "a violation")
    assert "violation: length" in tidy(guest, [])[0]


def test_guest_survives_suspend(guest):
    before = int(guest.read("/sys/power/suspend_stats/success"))
    with guest.suspended():
        pass
    assert int(guest.read("/sys/power/suspend_stats/success")) == before + 1
    assert guest.sh("tac --version").startswith("tac")


@pytest.mark.without_udev
def test_udevd_is_gone_when_a_test_wants_none(guest):
    assert guest.run("udevadm control --ping").status
