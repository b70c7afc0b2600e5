// SPDX-License-Identifier: GPL-2.0-only
/* What a display's input devices have in common. */
#include <linux/input.h>

#include "function/function.h"

static const u16 smartlcd_input_buses[SMARTLCD_BUS_TYPES] = {
	[SMARTLCD_BUS_SERIAL] = BUS_RS232,
	[SMARTLCD_BUS_USB] = BUS_USB,
	[SMARTLCD_BUS_SPI] = BUS_SPI,
	[SMARTLCD_BUS_I2C] = BUS_I2C,
};

/* Name an input device after the display and @what it is. */
void smartlcd_input_label(struct smartlcd *lcd, struct smartlcd_input_label *label,
			  const char *what)
{
	snprintf(label->name, sizeof(label->name), "%s %s", lcd->model->title, what);
	snprintf(label->phys, sizeof(label->phys), "%s/%s", dev_name(&lcd->dev), what);
}

void smartlcd_input_identify(struct smartlcd *lcd, struct input_dev *input,
			     const struct smartlcd_input_label *label)
{
	input->dev.parent = &lcd->dev;
	input->name = label->name;
	input->phys = label->phys;
	input->uniq = lcd->info.serial;
	input->id.bustype = smartlcd_input_buses[lcd->port.ops->type];
	input->id.vendor = lcd->model->vendor;
	input->id.product = lcd->model->product;
}

/* A managed input device. */
struct input_dev *smartlcd_input_alloc(struct smartlcd *lcd, const char *what)
{
	struct smartlcd_input_label *label;
	struct input_dev *input;

	/* The label comes first, so that it is freed after the device is gone. */
	label = devm_kzalloc(&lcd->dev, sizeof(*label), GFP_KERNEL);
	if (!label)
		return NULL;

	input = devm_input_allocate_device(&lcd->dev);
	if (!input)
		return NULL;

	smartlcd_input_label(lcd, label, what);
	smartlcd_input_identify(lcd, input, label);
	return input;
}

/* Whether one program has its events to itself, as for a PIN. The input core has no call for it. */
bool smartlcd_input_is_grabbed(struct input_dev *input)
{
	return input && rcu_access_pointer(input->grab);
}
