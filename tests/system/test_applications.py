# SPDX-License-Identifier: GPL-2.0-only
"""The commands of Documentation/applications.rst, run by a new user."""

import pytest

from manual import HOME, blocks, newcomer
from rig import TIMEOUT, wait_until
from rig.kernel import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.stock_kernel]

RED, BLUE, WHITE = 0xf800, 0x001f, 0xffff
FIND, = blocks("applications", "Your own programs")


@pytest.fixture
def user(guest):
    with newcomer(guest) as user:
        user.join_groups()
        yield user


def colours(display):
    return set(memoryview(display.sim.glass().data).cast("H"))


def draws_and_hears(display, user, program, place, *lines):
    user.guest.put(f"{HOME}/app", (ROOT / "tests/system/applications" / program).read_text(), 0o755)
    with user.start("\n".join([*FIND, *lines])) as process:
        def drawn():
            assert colours(display) == {RED} or process.status is not None, process
            return True

        wait_until(drawn, "the picture", 2 * TIMEOUT)
        assert process.status is None, process
        display.sim.key("left")
        process.wait_for("^key Left$")
        display.sim.command("touch 0 down", *place)
        seen = tuple(map(int, process.wait_for(r"^touch (\d+) (\d+)$").groups()))
        display.sim.command("touch 0 up")
        # Both scale the position to a fraction and back.
        assert seen == pytest.approx(place, abs=1)


def test_python_sdl_and_qt(plug, user):
    """In one test, since each takes less time once Python has been loaded."""
    display = plug("cfa039a0")
    (python,), (sdl,), (qt, on_card) = (blocks("applications", section)
                                        for section in ("Python", "SDL2", "Qt"))

    def paint():
        user.run(*FIND, *python)
        wait_until(lambda: colours(display) >= {BLUE, WHITE} and RED not in colours(display))

    # evdev does not repeat a position, so each has its own.
    for program, place, lines in [("qt.py", (300, 100), qt), ("qt.py", (40, 60), on_card + qt),
                                  ("sdl.py", (420, 20), sdl)]:
        paint()
        draws_and_hears(display, user, program, place, *lines)
