// SPDX-License-Identifier: GPL-2.0-only
/* Displays on I2C. */
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/property.h>

#include <smartlcd/bus.h>
#include <smartlcd/compat.h>

/* The longest transfer that any of the modules takes. */
#define LCD_I2C_BUFFER		4104
/* Eight bits and an acknowledge. */
#define LCD_I2C_BITS		9
/* A busy module does not acknowledge its address. The core waits longer, where it knows why. */
#define LCD_I2C_ATTEMPTS	20
#define LCD_I2C_BUSY_US		2000

struct lcd_i2c {
	struct i2c_client *client;
	struct smartlcd *lcd;
	size_t max_write, max_read;
	/* Fit for DMA. The core makes one call at a time. */
	u8 *buffer;
};

static int lcd_i2c_transfer(struct lcd_i2c *i2c, size_t len, u16 flags, bool first)
{
	unsigned int attempts = LCD_I2C_ATTEMPTS;
	int done;

	for (;;) {
		done = i2c_transfer_buffer_flags(i2c->client, i2c->buffer, len,
						 flags | I2C_M_DMA_SAFE);
		/*
		 * Some adapters, the Raspberry Pi's among them, give -EREMOTEIO for any NAK.
		 * If it came in mid-write, bytes are doubled, which the families recover from.
		 */
		if ((done != -ENXIO && done != -EREMOTEIO) || !--attempts)
			break;
		usleep_range(LCD_I2C_BUSY_US, 2 * LCD_I2C_BUSY_US);
	}
	if (done == -ENXIO || done == -EREMOTEIO)
		return first ? -ENXIO : -EREMOTEIO;
	if (done < 0)
		return done;
	return done == len ? 0 : -EIO;
}

static int lcd_i2c_write(void *context, const u8 *data, size_t len)
{
	struct lcd_i2c *i2c = context;
	size_t done, count;
	int err = 0;

	for (done = 0; done < len && !err; done += count) {
		count = min(len - done, i2c->max_write);
		memcpy(i2c->buffer, data + done, count);
		err = lcd_i2c_transfer(i2c, count, 0, !done);
	}
	return err;
}

static int lcd_i2c_read(void *context, u8 *data, size_t len)
{
	struct lcd_i2c *i2c = context;
	size_t done, count;
	int err = 0;

	for (done = 0; done < len && !err; done += count) {
		count = min(len - done, i2c->max_read);
		err = lcd_i2c_transfer(i2c, count, I2C_M_RD, !done);
		memcpy(data + done, i2c->buffer, count);
	}
	return err;
}

static const struct smartlcd_bus_ops lcd_i2c_ops = {
	.type = SMARTLCD_BUS_I2C,
	.write = lcd_i2c_write,
	.read = lcd_i2c_read,
};

static int lcd_i2c_probe(struct i2c_client *client)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;
	struct device *dev = &client->dev;
	struct smartlcd_port port = {
		.ops = &lcd_i2c_ops,
		.parent = dev,
		.label = dev_name(dev),
		.irq = max(client->irq, 0),
	};
	u32 hz = I2C_MAX_STANDARD_MODE_FREQ;
	struct lcd_i2c *i2c;

	if (!i2c_check_functionality(client->adapter, I2C_FUNC_I2C))
		return dev_err_probe(dev, -EOPNOTSUPP, "the adapter speaks only SMBus\n");

	i2c = devm_kzalloc(dev, sizeof(*i2c), GFP_KERNEL);
	if (!i2c)
		return -ENOMEM;

	i2c->buffer = devm_kmalloc(dev, LCD_I2C_BUFFER, GFP_KERNEL);
	if (!i2c->buffer)
		return -ENOMEM;

	i2c->client = client;
	i2c->max_write = min_not_zero(quirks ? quirks->max_write_len : 0, LCD_I2C_BUFFER);
	i2c->max_read = min_not_zero(quirks ? quirks->max_read_len : 0, LCD_I2C_BUFFER);

	device_property_read_u32(&client->adapter->dev, "clock-frequency", &hz);
	port.rate = hz / LCD_I2C_BITS;
	port.max_write = i2c->max_write;
	port.context = i2c;
	smartlcd_port_read_size(&port);

	/* From a device tree too, the client's name is the model's. */
	return devm_smartlcd_add(&port, client->name, &i2c->lcd);
}

static const struct of_device_id lcd_i2c_of_ids[] = {
	{ .compatible = "crystalfontz,cfa835" },
	{ .compatible = "crystalfontz,cfa039a0" },
	{ .compatible = "matrixorbital,glk" },
	{ .compatible = "protodevs,pdscreen" },
	{ }
};
MODULE_DEVICE_TABLE(of, lcd_i2c_of_ids);

static const struct i2c_device_id lcd_i2c_ids[] = {
	{ .name = "cfa835" },
	{ .name = "cfa039a0" },
	{ .name = "glk" },
	{ .name = "pdscreen" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, lcd_i2c_ids);

static struct i2c_driver lcd_i2c_driver = {
	.driver = {
		.name = "smartlcd-i2c",
		.of_match_table = lcd_i2c_of_ids,
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = lcd_i2c_ids,
	.SMARTLCD_I2C_PROBE = lcd_i2c_probe,
};
module_i2c_driver(lcd_i2c_driver);

MODULE_DESCRIPTION("Intelligent displays on I2C");
MODULE_LICENSE("GPL");
