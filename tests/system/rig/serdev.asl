// SPDX-License-Identifier: GPL-2.0-only
// A CFA835 on the third UART, described with the properties of the device-tree binding.
DefinitionBlock ("", "SSDT", 2, "SLCD", "SERDEV", 1)
{
    Device (\_SB.SLCD)
    {
        Name (_HID, "PRP0001")
        Name (_CRS, ResourceTemplate () {
            UartSerialBusV2 (115200, , , 0, , , , 16, 16, "\\_SB.PCI0.SF8.COM3")
        })
        Name (_DSD, Package () {
            ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"),
            Package () {
                Package () { "compatible", "crystalfontz,cfa835" },
                Package () { "current-speed", 115200 }
            }
        })
    }
}
