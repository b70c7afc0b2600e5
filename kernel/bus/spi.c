// SPDX-License-Identifier: GPL-2.0-only
/* Displays on SPI. The bus is full duplex: what arrives during a write counts too. */
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include <smartlcd/bus.h>

#define LCD_SPI_BUFFER		1024
/* The speed of the vendor's example, and the only one known to work. */
#define LCD_SPI_DEFAULT_HZ	1000000
/* What the host clocks out in order to read. */
#define LCD_SPI_IDLE		0xff

struct lcd_spi {
	struct spi_device *spi;
	struct smartlcd *lcd;
	size_t max_transfer;
	/* Fit for DMA. The core makes one call at a time. */
	u8 *tx, *rx;
};

static int lcd_spi_transfer(struct lcd_spi *bus, size_t len)
{
	struct spi_transfer transfer = { .tx_buf = bus->tx, .rx_buf = bus->rx, .len = len };

	return spi_sync_transfer(bus->spi, &transfer, 1);
}

static int lcd_spi_write(void *context, const u8 *data, size_t len)
{
	struct lcd_spi *bus = context;
	size_t done, count;
	int err = 0;

	for (done = 0; done < len && !err; done += count) {
		count = min(len - done, bus->max_transfer);
		memcpy(bus->tx, data + done, count);
		err = lcd_spi_transfer(bus, count);
		if (!err)
			smartlcd_receive(bus->lcd, bus->rx, count);
	}
	return err;
}

static int lcd_spi_read(void *context, u8 *data, size_t len)
{
	struct lcd_spi *bus = context;
	size_t done, count;
	int err = 0;

	for (done = 0; done < len && !err; done += count) {
		count = min(len - done, bus->max_transfer);
		memset(bus->tx, LCD_SPI_IDLE, count);
		err = lcd_spi_transfer(bus, count);
		memcpy(data + done, bus->rx, count);
	}
	return err;
}

static const struct smartlcd_bus_ops lcd_spi_ops = {
	.type = SMARTLCD_BUS_SPI,
	.write = lcd_spi_write,
	.read = lcd_spi_read,
};

static int lcd_spi_probe(struct spi_device *spi)
{
	const struct spi_device_id *id = spi_get_device_id(spi);
	struct device *dev = &spi->dev;
	struct smartlcd_port port = {
		.ops = &lcd_spi_ops,
		.parent = dev,
		.label = dev_name(dev),
		.irq = max(spi->irq, 0),
	};
	struct lcd_spi *bus;
	int err;

	if (!id)
		return dev_err_probe(dev, -ENODEV, "no model is called %s\n", spi->modalias);

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;

	bus->tx = devm_kmalloc(dev, LCD_SPI_BUFFER, GFP_KERNEL);
	bus->rx = devm_kmalloc(dev, LCD_SPI_BUFFER, GFP_KERNEL);
	if (!bus->tx || !bus->rx)
		return -ENOMEM;

	spi->bits_per_word = 8;
	/* For a device that names no speed, the SPI core fills in the controller's highest. */
	if (!device_property_present(dev, "spi-max-frequency") &&
	    spi->max_speed_hz == spi->controller->max_speed_hz)
		spi->max_speed_hz = min_not_zero(spi->max_speed_hz, (u32)LCD_SPI_DEFAULT_HZ);
	err = spi_setup(spi);
	if (err)
		return dev_err_probe(dev, err, "the controller cannot do this mode or speed\n");

	bus->spi = spi;
	bus->max_transfer = min_t(size_t, spi_max_transfer_size(spi), LCD_SPI_BUFFER);
	port.rate = spi->max_speed_hz / BITS_PER_BYTE;
	port.context = bus;
	return devm_smartlcd_add(&port, id->name, &bus->lcd);
}

static const struct of_device_id lcd_spi_of_ids[] = {
	{ .compatible = "crystalfontz,cfa835" },
	{ .compatible = "crystalfontz,cfa039a0" },
	{ }
};
MODULE_DEVICE_TABLE(of, lcd_spi_of_ids);

static const struct spi_device_id lcd_spi_ids[] = {
	{ .name = "cfa835" },
	{ .name = "cfa039a0" },
	{ }
};
MODULE_DEVICE_TABLE(spi, lcd_spi_ids);

static struct spi_driver lcd_spi_driver = {
	.driver = {
		.name = "smartlcd-spi",
		.of_match_table = lcd_spi_of_ids,
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = lcd_spi_ids,
	.probe = lcd_spi_probe,
};
module_spi_driver(lcd_spi_driver);

MODULE_DESCRIPTION("Intelligent displays on SPI");
MODULE_LICENSE("GPL");
