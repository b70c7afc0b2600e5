// SPDX-License-Identifier: GPL-2.0-only
/* Displays on a UART that the device tree describes. */
#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/serdev.h>

#include <smartlcd/bus.h>
#include <smartlcd/compat.h>

/* A port that takes no byte for this long is broken. */
#define LCD_SERDEV_TIMEOUT	(5 * HZ)
/* Far less than the UART's buffer takes to drain, at any speed that a module has. */
#define LCD_SERDEV_RETRY_US	4000

/* Not serdev_device_write(), which any signal would cut short in mid-command. */
static int lcd_serdev_write(void *serdev, const u8 *data, size_t len)
{
	unsigned long deadline = jiffies + LCD_SERDEV_TIMEOUT;

	for (;;) {
		int done = serdev_device_write_buf(serdev, data, len);

		if (done < 0 || done == len)
			return min(done, 0);
		if (done)
			deadline = jiffies + LCD_SERDEV_TIMEOUT;
		else if (time_after(jiffies, deadline))
			return -ETIMEDOUT;

		data += done;
		len -= done;
		fsleep(LCD_SERDEV_RETRY_US);
	}
}

static int lcd_serdev_set_baud(void *serdev, unsigned int baud)
{
	serdev_device_wait_until_sent(serdev, LCD_SERDEV_TIMEOUT);
	return smartlcd_baud_is_near(serdev_device_set_baudrate(serdev, baud), baud) ? 0 : -EINVAL;
}

static const struct smartlcd_bus_ops lcd_serdev_ops = {
	.type = SMARTLCD_BUS_SERIAL,
	.write = lcd_serdev_write,
	.set_baud = lcd_serdev_set_baud,
};

static smartlcd_serdev_count_t lcd_serdev_receive(struct serdev_device *serdev, const u8 *data,
						  size_t len)
{
	smartlcd_receive(serdev_device_get_drvdata(serdev), data, len);
	return len;
}

static const struct serdev_device_ops lcd_serdev_client_ops = {
	.receive_buf = lcd_serdev_receive,
};

static int lcd_serdev_probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	const char *model = device_get_match_data(dev);
	u32 baud = smartlcd_default_baud(model);
	struct smartlcd_port port = {
		.ops = &lcd_serdev_ops,
		.context = serdev,
		.parent = dev,
		.label = dev_name(dev),
	};
	struct smartlcd *lcd;
	int err;

	device_property_read_u32(dev, "current-speed", &baud);
	port.rate = baud / SMARTLCD_UART_BITS;
	smartlcd_port_read_size(&port);

	lcd = smartlcd_create(&port, model);
	if (IS_ERR(lcd))
		return PTR_ERR(lcd);

	serdev_device_set_drvdata(serdev, lcd);
	serdev_device_set_client_ops(serdev, &lcd_serdev_client_ops);
	err = serdev_device_open(serdev);
	if (err)
		goto err_put;

	serdev_device_set_flow_control(serdev, false);
	err = lcd_serdev_set_baud(serdev, baud);
	if (!err)
		err = smartlcd_start(lcd);
	if (!err)
		return 0;

	serdev_device_close(serdev);
err_put:
	smartlcd_put(lcd);
	if (err == -EMEDIUMTYPE)
		return -ENODEV;
	return dev_err_probe(dev, err, "cannot start a %s at %u baud\n", model, baud);
}

static void lcd_serdev_remove(struct serdev_device *serdev)
{
	struct smartlcd *lcd = serdev_device_get_drvdata(serdev);

	smartlcd_stop(lcd);
	serdev_device_close(serdev);
	smartlcd_put(lcd);
}

static const struct of_device_id lcd_serdev_of_ids[] = {
	{ .compatible = "crystalfontz,cfa835", .data = "cfa835" },
	{ .compatible = "crystalfontz,cfa039a0", .data = "cfa039a0" },
	{ .compatible = "matrixorbital,glk", .data = "glk" },
	{ .compatible = "protodevs,pdscreen", .data = "pdscreen" },
	{ }
};
MODULE_DEVICE_TABLE(of, lcd_serdev_of_ids);

static struct serdev_device_driver lcd_serdev_driver = {
	.driver = {
		.name = "smartlcd-serdev",
		.of_match_table = lcd_serdev_of_ids,
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.probe = lcd_serdev_probe,
	.remove = lcd_serdev_remove,
};
module_serdev_device_driver(lcd_serdev_driver);

MODULE_DESCRIPTION("Intelligent displays on a serial device bus");
MODULE_LICENSE("GPL");
