# SPDX-License-Identifier: GPL-2.0-only
import contextlib

import pytest

from rig.sim import Sim
from wire import Host


@pytest.fixture
def start():
    """Starts simulators. A violation that the test has not collected fails it."""
    with contextlib.ExitStack() as stack:
        sims = []

        def factory(*args, **settings):
            # So that a stalled test does not time a stream out.
            settings.setdefault("patience", 100)
            sims.append(stack.enter_context(Sim(*args, delays="none", **settings)))
            return sims[-1]

        yield factory
        for sim in sims:
            assert sim.violations() == []


@pytest.fixture
def connect(start):
    with contextlib.ExitStack() as stack:
        def factory(model="cfa835", bus="uart", **settings):
            host = Host(start(model, bus, **{"boot_screen": 0, **settings}))
            stack.callback(host.close)
            host.drain()
            return host

        yield factory


@pytest.fixture(params=["cfa835", "cfa039a0"])
def model(request):
    return request.param
