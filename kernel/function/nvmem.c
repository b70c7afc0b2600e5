// SPDX-License-Identifier: GPL-2.0-only
/* The owner's bytes of the module's flash, as an nvmem device. */
#include <linux/nvmem-provider.h>

#include "function.h"

struct smartlcd_nvmem {
	struct smartlcd *lcd;
	/* Guards @data, and makes reading and writing back one step. */
	struct mutex lock;
	u8 data[];
};

static int smartlcd_nvmem_access(struct smartlcd_nvmem *flash, unsigned int offset, void *bytes,
				 size_t len, bool write)
{
	const struct smartlcd_nvmem_ops *ops = flash->lcd->features.nvmem;
	int err;

	if (offset > ops->size || len > ops->size - offset)
		return -EINVAL;

	mutex_lock(&flash->lock);
	err = ops->read(flash->lcd, flash->data);
	if (!err && !write) {
		memcpy(bytes, flash->data + offset, len);
	} else if (!err && memcmp(bytes, flash->data + offset, len)) {
		/* Flash wears out, so what is there already is not written again. */
		memcpy(flash->data + offset, bytes, len);
		err = ops->write(flash->lcd, flash->data);
	}
	mutex_unlock(&flash->lock);
	return err;
}

static int smartlcd_nvmem_read(void *flash, unsigned int offset, void *bytes, size_t len)
{
	return smartlcd_nvmem_access(flash, offset, bytes, len, false);
}

static int smartlcd_nvmem_write(void *flash, unsigned int offset, void *bytes, size_t len)
{
	return smartlcd_nvmem_access(flash, offset, bytes, len, true);
}

int smartlcd_nvmem_add(struct smartlcd *lcd)
{
	struct nvmem_config config = {
		.dev = &lcd->dev,
		.name = devm_kasprintf(&lcd->dev, GFP_KERNEL, "%s-flash", dev_name(&lcd->dev)),
		.id = NVMEM_DEVID_NONE,
		.owner = THIS_MODULE,
		.type = NVMEM_TYPE_EEPROM,
		.root_only = true,
		.size = lcd->features.nvmem->size,
		.reg_read = smartlcd_nvmem_read,
		.reg_write = smartlcd_nvmem_write,
	};
	struct smartlcd_nvmem *flash;

	flash = devm_kzalloc(&lcd->dev, struct_size(flash, data, config.size), GFP_KERNEL);
	if (!flash || !config.name)
		return -ENOMEM;

	flash->lcd = lcd;
	mutex_init(&flash->lock);
	config.priv = flash;
	return PTR_ERR_OR_ZERO(devm_nvmem_register(&lcd->dev, &config));
}
