// SPDX-License-Identifier: GPL-2.0-only
/* What a display's input devices have in common. */
#include <linux/input.h>

#include "function.h"

static const u16 input_buses[SMARTLCD_BUS_TYPES] = {
	[SMARTLCD_BUS_SERIAL] = BUS_RS232,
	[SMARTLCD_BUS_USB] = BUS_USB,
	[SMARTLCD_BUS_SPI] = BUS_SPI,
	[SMARTLCD_BUS_I2C] = BUS_I2C,
};

/* A managed input device, named after the display and @what it is. */
struct input_dev *smartlcd_input_alloc(struct smartlcd *lcd, const char *what)
{
	struct device *dev = &lcd->dev;
	const char *name, *phys;
	struct input_dev *input;

	/* The strings come first, so that they are freed after the device is gone. */
	name = devm_kasprintf(dev, GFP_KERNEL, "%s %s", lcd->model->title, what);
	phys = devm_kasprintf(dev, GFP_KERNEL, "%s/%s", dev_name(dev), what);
	input = name && phys ? devm_input_allocate_device(dev) : NULL;
	if (!input)
		return NULL;

	input->name = name;
	input->phys = phys;
	input->uniq = lcd->info.serial;
	input->id.bustype = input_buses[lcd->port.ops->type];
	input->id.vendor = lcd->model->vendor;
	input->id.product = lcd->model->product;
	return input;
}
