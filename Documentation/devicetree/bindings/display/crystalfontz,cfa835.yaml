# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/crystalfontz,cfa835.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Intelligent displays from Crystalfontz, Matrix Orbital and ProtoDevs

maintainers:
  - Smartlcd maintainers <maintainers@users.noreply.smartlcd.example>

description:
  Display modules with a controller of their own that takes drawing commands,
  and with a keypad or a touchscreen. The node is a child of an I2C controller,
  an SPI controller (Crystalfontz only) or a UART.

properties:
  compatible:
    enum:
      - crystalfontz,cfa039a0
      - crystalfontz,cfa835
      - matrixorbital,glk
      - protodevs,pdscreen

  reg:
    description: The 7-bit I2C address or the SPI chip select. Absent on a UART.
    maxItems: 1

  interrupts:
    description:
      The data-ready line of the I2C or SPI interface. It is open-drain and stays
      low while the module has bytes to be read, so its type is level-low.
    maxItems: 1

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The baud rate to which the module is set, if not the factory's, which is
      115200 for Crystalfontz, 19200 for Matrix Orbital and 921600 for ProtoDevs.
    minimum: 300

  matrixorbital,width:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The pixels across, for a module whose type code does not tell its size.
    minimum: 8
    maximum: 240

  matrixorbital,height:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The pixels down, likewise.
    minimum: 8
    maximum: 128

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: How far the module is mounted turned anticlockwise, in degrees.
    enum: [ 0, 90, 180, 270 ]

  touchscreen-min-x: true
  touchscreen-min-y: true
  touchscreen-size-x: true
  touchscreen-size-y: true
  touchscreen-fuzz-x: true
  touchscreen-fuzz-y: true
  touchscreen-inverted-x: true
  touchscreen-inverted-y: true
  touchscreen-swapped-x-y: true

  spi-max-frequency: true
  spi-cpha: true
  spi-cpol: true
  spi-lsb-first: true

required:
  - compatible

dependencies:
  interrupts: [ reg ]
  spi-max-frequency: [ reg ]
  matrixorbital,width: [ 'matrixorbital,height' ]
  matrixorbital,height: [ 'matrixorbital,width' ]

allOf:
  - if:
      required:
        - reg
    then:
      properties:
        current-speed: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - crystalfontz,cfa039a0
              - crystalfontz,cfa835
    then:
      properties:
        current-speed:
          enum: [ 9600, 19200, 115200 ]
    else:
      properties:
        interrupts: false
        spi-max-frequency: false
        spi-cpha: false
        spi-cpol: false
        spi-lsb-first: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@44 {
            compatible = "crystalfontz,cfa835";
            reg = <0x44>;
            interrupt-parent = <&gpio>;
            interrupts = <25 IRQ_TYPE_LEVEL_LOW>;
        };

        display@39 {
            compatible = "protodevs,pdscreen";
            reg = <0x39>;
        };
    };

  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "crystalfontz,cfa039a0";
            reg = <0>;
            spi-max-frequency = <1000000>;
            interrupt-parent = <&gpio>;
            interrupts = <25 IRQ_TYPE_LEVEL_LOW>;
        };
    };

  - |
    serial {
        display {
            compatible = "matrixorbital,glk";
            current-speed = <19200>;
        };
    };
