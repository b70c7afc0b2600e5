# SPDX-License-Identifier: GPL-2.0-only
"""The ways in which a simulator is wired to the guest.

Each has: `sim_bus`, the simulator's end; `module`, the product's bus driver; `anchor`, a part
of the sysfs path of whatever is behind it; open() and close() for the wiring; and connect()
and disconnect() for what the guest must be told when a display comes or goes.
"""

import contextlib
from pathlib import Path
from typing import Any

from .agent import GuestError
from .boards import PL011_SOCKET
from .guest import BRIDGE, Guest
from .qemu import bridge_address
from .wait import wait_until

I2C_ADDRESSES = {"cfa835": 0x44, "cfa039a0": 0x44, "glk": 0x28, "pdscreen": 0x39}
VIRTIO_DRIVERS = "/sys/bus/virtio/drivers"
NO_BACKEND = {"type": "null", "data": {}}


def _backend(path: Path) -> dict[str, Any]:
    address = {"type": "unix", "data": {"path": str(path)}}
    return {"type": "socket", "data": {"addr": address, "server": False}}


class Usb:
    """A port of the xHCI controller, through usbredir."""

    sim_bus = "usb"
    module = "smartlcd-usb"

    def __init__(self, guest: Guest, slot: int) -> None:
        self._guest = guest
        self._port = slot + 1
        self._id = f"usb{slot}"
        self.anchor = f"/usb1/1-{self._port}/"
        self.device = f"/sys/bus/usb/devices/1-{self._port}"

    def open(self, path: Path) -> None:
        self._guest.qmp("chardev-add", id=self._id, backend=_backend(path))
        self._guest.qmp("device_add", driver="usb-redir", id=self._id, chardev=self._id,
                        bus="xhci.0", port=str(self._port))

    def connect(self, model: str) -> None:
        wait_until(lambda: self._guest.exists(f"{self.device}/*:*"), "USB enumeration")

    def disconnect(self) -> None:
        wait_until(lambda: not self._guest.exists(self.device), "the USB device to go")

    def close(self) -> None:
        self._guest.qmp("device_del", id=self._id)
        # The device takes its backend with it, a moment later.
        wait_until(lambda: all(backend["label"] != self._id
                               for backend in self._guest.qmp("query-chardev")), "device_del")


class Ftdi(Usb):
    """QEMU's FTDI adapter, in front of the module's serial port."""

    sim_bus = "serial"
    module = "smartlcd-tty"
    tty = "/dev/ttyUSB0"

    def open(self, path: Path) -> None:
        self._guest.load("ftdi_sio")
        self._guest.qmp("chardev-add", id=self._id, backend=_backend(path))
        self._guest.qmp("device_add", driver="usb-serial", id=self._id, chardev=self._id,
                        bus="xhci.0", port=str(self._port), serial="FT42")

    def connect(self, model: str) -> None:
        wait_until(lambda: self._guest.exists(self.tty), "the adapter")
        self._guest.settle()

    def disconnect(self) -> None:
        """The adapter stays."""

    def close(self) -> None:
        self._guest.qmp("device_del", id=self._id)
        # QEMU lets go of the backend a moment later.
        wait_until(self._remove_backend, "device_del")

    def _remove_backend(self) -> bool:
        with contextlib.suppress(GuestError):
            self._guest.qmp("chardev-remove", id=self._id)
            return True
        return False


class Uart:
    """QEMU's own 16550. There is one, and the simulator cannot see its baud rate."""

    sim_bus = "serial"
    module = "smartlcd-tty"
    anchor = "/ttyS1/"
    tty: str | None = "/dev/ttyS1"
    _chardev = "uart"

    def __init__(self, guest: Guest, slot: int) -> None:
        assert not any(type(d.wire) is type(self) for d in guest.slots.values()), "it is taken"
        self._guest = guest

    def open(self, path: Path) -> None:
        self._guest.qmp("chardev-change", id=self._chardev, backend=_backend(path))

    def connect(self, model: str) -> None:
        """The port is always there."""

    def disconnect(self) -> None:
        """The port is always there."""

    def close(self) -> None:
        self._guest.qmp("chardev-change", id=self._chardev, backend=NO_BACKEND)


class Serdev(Uart):
    """Another, on which serdev.asl or the UART's overlay says that there is a CFA835."""

    module = "smartlcd-serdev"
    anchor = "/serial0-0/"
    tty = None
    _chardev = "serdev"
    _driver = "/sys/bus/serial/drivers/smartlcd-serdev"

    def open(self, path: Path) -> None:
        if not self._guest.kernel.arm64:
            super().open(path)
            return
        (self._guest.work / PL011_SOCKET).symlink_to(path)
        wait_until(self._is_connected, "the PL011 to connect")

    def close(self) -> None:
        if self._guest.kernel.arm64:
            (self._guest.work / PL011_SOCKET).unlink()
        else:
            super().close()

    def _is_connected(self) -> bool:
        return any(backend["label"] == self._chardev and "disconnected" not in backend["filename"]
                   for backend in self._guest.qmp("query-chardev"))

    def connect(self, model: str) -> None:
        assert model == "cfa835"
        self._guest.write(f"{self._driver}/bind", "serial0-0")

    def disconnect(self) -> None:
        if self._guest.exists(f"{self._driver}/serial0-0"):
            self._guest.write(f"{self._driver}/unbind", "serial0-0")


class Bridge:
    """A controller of the test module in ../bridge, which documents the attributes."""

    def __init__(self, guest: Guest, slot: int, **attributes: int) -> None:
        self._guest = guest
        self._chardev = f"bridge{slot}"
        self._attributes = attributes
        self.anchor = f"/{bridge_address(slot)}/"
        self.controller, = guest.glob(f"/sys/bus/pci/devices{self.anchor}virtio*")
        self._name = Path(self.controller).name

    def open(self, path: Path) -> None:
        self._guest.load(BRIDGE)
        if self._guest.exists(f"{self.controller}/driver"):
            self._guest.write(f"{self.controller}/driver/unbind", self._name)
        self._guest.qmp("chardev-change", id=self._chardev, backend=_backend(path))
        self._guest.write(f"{VIRTIO_DRIVERS}/{BRIDGE}/bind", self._name)
        for name, value in self._attributes.items():
            self._guest.write(f"{self.controller}/{name}", int(value))

    def connect(self, model: str) -> None:
        self._guest.write(f"{self.controller}/connect", f"{self.sim_bus} {model}")

    def disconnect(self) -> None:
        self._guest.write(f"{self.controller}/disconnect", 1)

    def close(self) -> None:
        self._guest.write(f"{VIRTIO_DRIVERS}/{BRIDGE}/unbind", self._name)
        self._guest.qmp("chardev-change", id=self._chardev, backend=NO_BACKEND)


class I2c(Bridge):
    sim_bus = "i2c"
    module = "smartlcd-i2c"

    def connect(self, model: str) -> None:
        address = self._attributes.get("address") or I2C_ADDRESSES[model]
        self._guest.write(f"{self.controller}/address", address)
        super().connect(model)

    @property
    def device(self) -> str:
        return self._guest.glob(f"{self.controller}/i2c-*/*-00*")[0]


class Spi(Bridge):
    sim_bus = "spi"
    module = "smartlcd-spi"

    @property
    def device(self) -> str:
        return self._guest.glob(f"{self.controller}/spi_master/spi*/spi*.0")[0]


class Serial(Bridge):
    """A tty that passes on its baud rate, and goes with the display as a USB adapter would."""

    sim_bus = "uart"
    module = "smartlcd-tty"

    def __init__(self, guest: Guest, slot: int) -> None:
        super().__init__(guest, slot, address=slot)
        self.tty = f"/dev/ttySIM{slot}"


BUSES = {
    "usb": (Usb, {}),
    "i2c": (I2c, {"interrupt": 1}),
    "i2c-polled": (I2c, {}),
    "spi": (Spi, {"interrupt": 1}),
    "spi-polled": (Spi, {}),
    "serial": (Serial, {}),
    "ftdi": (Ftdi, {}),
    "uart": (Uart, {}),
    "serdev": (Serdev, {}),
}
