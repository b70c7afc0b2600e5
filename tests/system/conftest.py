# SPDX-License-Identifier: GPL-2.0-only
"""The fixtures of the system tests; see README.rst."""

import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest

from rig.accelerator import choose_accelerator
from rig.agent import GuestError
from rig.display import Display, tidy
from rig.guest import Guest
from rig.kernel import Kernel, architecture
from rig.shares import share


def pytest_addoption(parser):
    parser.addoption("--kernel", default="6.12",
                     help="a name of scripts/kernel-cache, or a kernel's build tree")
    parser.addoption("--share", default="0/1", metavar="I/N",
                     help="of the tests outside the core, run the Ith of N shares")
    parser.addoption("--share-all", action="store_true", help="divide the core too")
    parser.addoption("--profile", default="instant", choices=["instant", "slow"],
                     help="how long the simulated modules take over their work")
    parser.addoption("--core", action="store_true", help="run only the tests marked core")


def pytest_report_collectionfinish(config, items):
    if any("machine" in item.fixturenames for item in items) and not config.option.collectonly:
        kernel = Kernel(config.getoption("kernel"))
        return f"Linux {kernel.release}. {choose_accelerator(kernel).remark}"
    return []


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Try KVM once for all the workers, and before they load the machine."""
    kernel = Kernel(config.getoption("kernel"))
    accelerator = choose_accelerator(kernel)
    print(f"Linux {kernel.release}. {accelerator.remark}")
    os.environ["GUEST_ACCEL"] = accelerator.name


def boot_options(item):
    return {"vga": bool(item.get_closest_marker("vga")),
            "product": not item.get_closest_marker("uninstalled")}


def wants_udev(item):
    marker = item.get_closest_marker("without_udev")
    return not marker or marker.args == (False,)


def marked(item, name):
    return [pattern for marker in item.iter_markers(name) for pattern in marker.args]


def fits(config, item):
    """An arm64 guest has few programs, so it runs the core unless others are asked for."""
    arm64 = architecture(config.getoption("kernel")) == "arm64"
    asked_for = config.option.keyword or any(".py" in argument for argument in config.args)
    if item.get_closest_marker("device_tree"):
        return arm64
    if (options := marked(item, "needs")) and "/" in config.getoption("kernel") and \
            any(map(Kernel(config.getoption("kernel")).lacks, options)):
        return False
    if config.getoption("core") or arm64 and not asked_for:
        return bool(item.get_closest_marker("core"))
    return True


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Leave the other kernels their share, and group the tests by the guest that they need."""
    mine, kernels = map(int, config.getoption("share").split("/"))
    unfit = [item for item in items if not fits(config, item)]
    divided = [item.nodeid for item in items if item not in unfit
               and (config.getoption("share_all") or not item.get_closest_marker("core"))]
    elsewhere = set(divided) - share(divided, mine, kernels)
    others = unfit + [item for item in items if item.nodeid in elsewhere]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if item not in others]
    items.sort(key=lambda item: ("guest" in item.fixturenames, *boot_options(item).values(),
                                 wants_udev(item)))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item, nextitem):
    """Looking for leaks is slow, so it is left to the last test of a guest."""
    item.last_in_guest = not nextitem or boot_options(nextitem) != boot_options(item) or \
        item.get_closest_marker("reboot")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    """Add the kernel log and the glass to the report of a failure."""
    report = (yield).get_result()
    guest = getattr(item, "funcargs", {}).get("guest")
    if not guest or not report.failed or call.when == "teardown":
        return
    for display in guest.slots.values():
        if display.sim.process.poll() is None:
            path = guest.logs / re.sub(r"[^\w.-]+", "_", f"{item.name[:100]}-{display.slot}.png")
            display.sim.save_png(path)
            report.sections.append((repr(display), f"glass: {path}\n{display.sim.counters()}"))
    try:
        report.sections.append(("kernel log", "\n".join(guest.log()[-100:])))
    except GuestError:
        report.sections.append(("console", guest.console()))


class Machine:
    """Keeps one guest up for as long as it is sound and of the kind wanted."""

    def __init__(self, kernel, name):
        self.kernel = kernel
        self.name = name
        self.guest = None

    def get(self, options):
        if self.guest and self.guest.options != options:
            self.discard()
        self.guest = self.guest or Guest(self.kernel, name=self.name, **options)
        return self.guest

    def discard(self):
        if self.guest:
            for display in self.guest.slots.values():
                display.sim.close()
            self.guest.close()
        self.guest = None


@pytest.fixture(scope="session")
def machine(request):
    name = os.environ.get("PYTEST_XDIST_WORKER", "0")
    machine = Machine(Kernel(request.config.getoption("kernel")), f"console-{name}")
    yield machine
    machine.discard()


@pytest.fixture
def guest(request, machine):
    """The guest (rig/guest.py). Violations and the kernel log are checked afterwards."""
    if request.session.shouldfail:  # a worker of xdist goes on regardless
        pytest.fail(request.session.shouldfail, pytrace=False)
    quiet = request.node.get_closest_marker("deferred")
    if quiet and machine.guest and not machine.guest.deferring:
        machine.discard()
    try:
        guest = machine.get(boot_options(request.node))
    except GuestError:
        request.session.shouldfail = "the guest does not boot"
        raise
    if guest.deferring and not quiet:
        guest.end_deferral()
    guest.deferring = False
    guest.use_udev(wants_udev(request.node))
    guest.allow_log(*marked(request.node, "allow_log"))
    request.node.last_in_guest = False  # after Ctrl-C, pytest_runtest_teardown() is not called
    yield guest
    try:
        problems = tidy(guest, marked(request.node, "allow_violations"))
        if guest.kernel.debug and request.node.last_in_guest and (leaks := guest.leaks()):
            problems.append(f"leaked by this test, or an earlier one:\n{leaks}")
    except Exception as error:
        console = guest.console()
        machine.discard()
        raise GuestError(f"cannot tidy up; the next test gets a new guest\n{console}") from error
    # The kernel gives many of its warnings only once.
    if request.node.get_closest_marker("reboot") or any("Call Trace" in p for p in problems):
        machine.discard()
    if problems:
        pytest.fail("\n".join(problems), pytrace=False)


@pytest.fixture
def plug(request, guest):
    """plug(model, bus, wait=True, **options) returns a Display (rig/display.py)."""
    def plug(model="cfa835", bus="usb", wait=True, **options):
        options.setdefault("profile", request.config.getoption("profile"))
        display = Display(guest, model, bus, **options)
        display.connect(wait)
        return display
    return plug


@pytest.fixture
def shared(guest):
    """An empty directory that host and guest can both write, at the same path in both."""
    directory = Path(tempfile.mkdtemp(dir=guest.shared))
    directory.chmod(0o777)
    yield directory
    shutil.rmtree(directory, ignore_errors=True)
