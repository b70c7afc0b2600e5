// SPDX-License-Identifier: GPL-2.0-only
/* The life of a display, from the bus finding it to the last file closing. */
#include <linux/debugfs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>

#include <smartlcd/compat.h>

#include "core/core.h"
#include "function/function.h"

#define SMARTLCD_MINORS		256
#define SMARTLCD_MAX_BATCH	256

struct workqueue_struct *smartlcd_wq;

static DEFINE_IDA(smartlcd_ida);
static dev_t smartlcd_devt;

static const char * const smartlcd_bus_names[SMARTLCD_BUS_TYPES] = {
	[SMARTLCD_BUS_SERIAL] = "serial",
	[SMARTLCD_BUS_USB] = "usb",
	[SMARTLCD_BUS_SPI] = "spi",
	[SMARTLCD_BUS_I2C] = "i2c",
};

static void smartlcd_free(void *memory)
{
	kvfree(memory);
}

/* Like devm_kzalloc(), for buffers too large to be physically contiguous. */
void *smartlcd_alloc(struct smartlcd *lcd, size_t size)
{
	void *memory = kvzalloc(size, GFP_KERNEL);

	if (!memory || devm_add_action_or_reset(&lcd->dev, smartlcd_free, memory))
		return NULL;
	smartlcd_count(lcd, SMARTLCD_BUFFER_BYTES, size);
	return memory;
}

struct smartlcd_listener {
	struct smartlcd *lcd;
	struct notifier_block *nb;
};

static void smartlcd_unlisten(void *data)
{
	struct smartlcd_listener *listener = data;

	blocking_notifier_chain_unregister(&listener->lcd->events, listener->nb);
}

int smartlcd_listen(struct smartlcd *lcd, struct notifier_block *nb, notifier_fn_t call)
{
	struct smartlcd_listener *listener;

	listener = devm_kzalloc(&lcd->dev, sizeof(*listener), GFP_KERNEL);
	if (!listener)
		return -ENOMEM;

	listener->lcd = lcd;
	listener->nb = nb;
	nb->notifier_call = call;
	blocking_notifier_chain_register(&lcd->events, nb);
	return devm_add_action_or_reset(&lcd->dev, smartlcd_unlisten, listener);
}

static int smartlcd_uevent(smartlcd_uevent_device_t *dev, struct kobj_uevent_env *env)
{
	const struct smartlcd *lcd = container_of(dev, const struct smartlcd, dev);
	const struct smartlcd_info *info = &lcd->info;
	int err;

	err = add_uevent_var(env, "SMARTLCD_MODEL=%s", info->model);
	if (err)
		return err;

	err = add_uevent_var(env, "SMARTLCD_SERIAL=%s", info->serial);
	if (err)
		return err;

	err = add_uevent_var(env, "SMARTLCD_PORT=%s", lcd->port_name);
	if (err)
		return err;
	return add_uevent_var(env, "SMARTLCD_BUS=%s", info->bus);
}

static void smartlcd_release(struct device *dev)
{
	kfree(to_smartlcd(dev));
}

static struct class smartlcd_class = {
	.name = "smartlcd",
	.dev_groups = smartlcd_groups,
	.dev_uevent = smartlcd_uevent,
	.dev_release = smartlcd_release,
	.shutdown_pre = smartlcd_class_shutdown,
	.pm = pm_sleep_ptr(&smartlcd_pm_ops),
};

struct smartlcd *smartlcd_create(const struct smartlcd_port *port, const char *name)
{
	const struct smartlcd_model *model = smartlcd_find_model(name);
	struct smartlcd *lcd;

	if (!model || !port->rate)
		return ERR_PTR(-EINVAL);

	lcd = kzalloc(sizeof(*lcd), GFP_KERNEL);
	if (!lcd)
		return ERR_PTR(-ENOMEM);

	lcd->model = model;
	lcd->port = *port;
	lcd->port.label = NULL;
	lcd->info.abi_version = SMARTLCD_ABI_VERSION;
	lcd->info.max_batch = SMARTLCD_MAX_BATCH;
	strscpy(lcd->info.model, model->name, sizeof(lcd->info.model));
	strscpy(lcd->info.bus, smartlcd_bus_names[port->ops->type], sizeof(lcd->info.bus));
	smartlcd_copy_name(lcd->info.serial, sizeof(lcd->info.serial), (const u8 *)port->label,
			   strlen(port->label));

	smartlcd_identity_init(lcd);
	smartlcd_link_init(lcd);
	smartlcd_baud_init(lcd);
	smartlcd_recovery_init(lcd);
	smartlcd_poll_init(lcd);
	BLOCKING_INIT_NOTIFIER_HEAD(&lcd->events);
	init_rwsem(&lcd->gate);
	mutex_init(&lcd->claim_lock);
	INIT_LIST_HEAD(&lcd->readers);
	init_waitqueue_head(&lcd->readers_wait);

	device_initialize(&lcd->dev);
	lcd->dev.class = &smartlcd_class;
	lcd->dev.parent = port->parent;
	cdev_init(&lcd->cdev, &smartlcd_fops);
	lcd->cdev.owner = THIS_MODULE;
	return lcd;
}
EXPORT_SYMBOL_GPL(smartlcd_create);

/* From here on, only this task gets the link: the functions use it to hand the module back. */
static void smartlcd_remove_functions(struct smartlcd *lcd)
{
	smartlcd_link_set_state(lcd, SMARTLCD_LINK_CLOSING);
	smartlcd_cdev_close(lcd);
	smartlcd_recovery_stop(lcd);
	devres_release_group(&lcd->dev, &lcd->features);
}

static void smartlcd_remove_family(struct smartlcd *lcd)
{
	smartlcd_link_set_state(lcd, SMARTLCD_LINK_DOWN);
	smartlcd_link_listen(lcd, false);
	devres_release_group(&lcd->dev, &lcd->priv);
	smartlcd_baud_stop(lcd);
}

/* The bus reports the failure, and may have more to try. So this tells only the step. */
static int smartlcd_step(struct smartlcd *lcd, const char *step, int err)
{
	if (!err)
		dev_dbg(&lcd->dev, "%s: done\n", step);
	else if (lcd->port.rate_is_guess || err == -EMEDIUMTYPE)
		dev_dbg(&lcd->dev, "%s failed: %pe\n", step, ERR_PTR(err));
	else
		dev_info_ratelimited(&lcd->dev, "%s failed: %pe\n", step, ERR_PTR(err));
	return err;
}

static int smartlcd_add_family(struct smartlcd *lcd)
{
	const struct smartlcd_family *family = lcd->model->family;
	int err;

	dev_dbg(&lcd->dev, "looking for a %s on %s at %u bytes a second\n", lcd->info.model,
		lcd->info.bus, lcd->port.rate);
	if (!devres_open_group(&lcd->dev, &lcd->priv, GFP_KERNEL))
		return -ENOMEM;

	err = smartlcd_step(lcd, "setting up the protocol", family->init(lcd));
	if (err)
		goto err_remove;

	smartlcd_link_listen(lcd, true);
	err = smartlcd_step(lcd, "starting to receive", smartlcd_poll_start(lcd));
	if (err)
		goto err_remove;

	err = smartlcd_step(lcd, "identifying the module", family->probe(lcd));
	if (err)
		goto err_poll;

	/* The module is there, so one damaged reply is no reason to give it up. */
	err = family->restore(lcd);
	if (err)
		err = family->restore(lcd);
	if (!smartlcd_step(lcd, "configuring the module", err))
		return 0;

err_poll:
	smartlcd_poll_stop(lcd);
err_remove:
	smartlcd_remove_family(lcd);
	return err;
}

int smartlcd_start(struct smartlcd *lcd)
{
	int index, err;

	index = ida_alloc_max(&smartlcd_ida, SMARTLCD_MINORS - 1, GFP_KERNEL);
	if (index < 0)
		return index;

	lcd->dev.devt = MKDEV(MAJOR(smartlcd_devt), index);
	err = dev_set_name(&lcd->dev, "smartlcd%d", index);
	if (!err)
		err = smartlcd_add_family(lcd);
	if (err)
		goto err_index;

	smartlcd_identity_take(lcd);

	/* Whoever opens the device early waits here for its functions. */
	down_write(&lcd->gate);
	err = smartlcd_step(lcd, "adding the device", cdev_device_add(&lcd->cdev, &lcd->dev));
	if (err) {
		lcd->gone = true;
		up_write(&lcd->gate);
		goto err_family;
	}

	if (!devres_open_group(&lcd->dev, &lcd->features, GFP_KERNEL)) {
		err = -ENOMEM;
		lcd->gone = true;
		up_write(&lcd->gate);
		goto err_device;
	}

	smartlcd_link_set_state(lcd, SMARTLCD_LINK_UP);
	err = smartlcd_add_functions(lcd);
	lcd->gone = err;
	up_write(&lcd->gate);
	if (err)
		goto err_functions;

	smartlcd_recovery_start(lcd);
	smartlcd_debugfs_add(lcd);
	WRITE_ONCE(lcd->ready, true);
	kobject_uevent(&lcd->dev.kobj, KOBJ_CHANGE);
	dev_info(&lcd->dev, "%s (%s), serial %s, on %s\n", lcd->model->title, lcd->info.version,
		 lcd->info.serial, lcd->info.bus);
	return 0;

err_functions:
	smartlcd_remove_functions(lcd);
err_device:
	smartlcd_poll_stop(lcd);
	smartlcd_remove_family(lcd);
	cdev_device_del(&lcd->cdev, &lcd->dev);
	goto err_index;
err_family:
	smartlcd_poll_stop(lcd);
	smartlcd_remove_family(lcd);
err_index:
	smartlcd_identity_drop(lcd);
	ida_free(&smartlcd_ida, index);
	return err;
}
EXPORT_SYMBOL_GPL(smartlcd_start);

void smartlcd_stop(struct smartlcd *lcd)
{
	debugfs_remove(lcd->debugfs);
	smartlcd_remove_functions(lcd);
	smartlcd_poll_stop(lcd);
	smartlcd_remove_family(lcd);
	cdev_device_del(&lcd->cdev, &lcd->dev);
	smartlcd_identity_drop(lcd);
	ida_free(&smartlcd_ida, smartlcd_index(lcd));
}
EXPORT_SYMBOL_GPL(smartlcd_stop);

void smartlcd_put(struct smartlcd *lcd)
{
	put_device(&lcd->dev);
}
EXPORT_SYMBOL_GPL(smartlcd_put);

static void smartlcd_devm_remove(void *lcd)
{
	smartlcd_stop(lcd);
	smartlcd_put(lcd);
}

/**
 * devm_smartlcd_add() - create and start a display until its parent is unbound
 * @port: the connection, on a bus that receives only when the core calls it
 * @model: the name of the model
 * @lcdp: set before the first call to the bus
 *
 * Return: 0 or a negative errno, which has been logged.
 */
int devm_smartlcd_add(const struct smartlcd_port *port, const char *model, struct smartlcd **lcdp)
{
	struct smartlcd *lcd = smartlcd_create(port, model);
	int err;

	if (IS_ERR(lcd))
		return PTR_ERR(lcd);

	*lcdp = lcd;
	err = smartlcd_start(lcd);
	if (!err)
		return devm_add_action_or_reset(port->parent, smartlcd_devm_remove, lcd);

	smartlcd_put(lcd);
	if (err == -EMEDIUMTYPE)
		return -ENODEV;
	if (err == -EPROTONOSUPPORT)
		return dev_err_probe(port->parent, err, "the module is of an unknown type\n");
	return dev_err_probe(port->parent, err,
			     "cannot start a %s: check the wiring, and that the module has this interface enabled\n",
			     model);
}
EXPORT_SYMBOL_GPL(devm_smartlcd_add);

/* Take the panel's size from the firmware's description of @port->parent, if it has one. */
void smartlcd_port_read_size(struct smartlcd_port *port)
{
	device_property_read_u32(port->parent, "matrixorbital,width", &port->width);
	device_property_read_u32(port->parent, "matrixorbital,height", &port->height);
}
EXPORT_SYMBOL_GPL(smartlcd_port_read_size);

unsigned int smartlcd_index(const struct smartlcd *lcd)
{
	return MINOR(lcd->dev.devt);
}
EXPORT_SYMBOL_GPL(smartlcd_index);

/* What a module has said of itself, if smartlcd_start() has found it not to be one of ours. */
void smartlcd_unknown_module(const struct smartlcd *lcd, u16 *type, u16 *firmware)
{
	*type = lcd->unknown_type;
	*firmware = lcd->unknown_firmware;
}
EXPORT_SYMBOL_GPL(smartlcd_unknown_module);

static int __init smartlcd_init(void)
{
	int err;

	smartlcd_wq = alloc_workqueue("smartlcd", WQ_UNBOUND, 0);
	if (!smartlcd_wq)
		return -ENOMEM;

	err = alloc_chrdev_region(&smartlcd_devt, 0, SMARTLCD_MINORS, "smartlcd");
	if (err)
		goto err_workqueue;

	err = class_register(&smartlcd_class);
	if (err)
		goto err_region;

	smartlcd_debugfs_init();
	return 0;

err_region:
	unregister_chrdev_region(smartlcd_devt, SMARTLCD_MINORS);
err_workqueue:
	destroy_workqueue(smartlcd_wq);
	return err;
}
module_init(smartlcd_init);

static void __exit smartlcd_exit(void)
{
	smartlcd_debugfs_exit();
	class_unregister(&smartlcd_class);
	unregister_chrdev_region(smartlcd_devt, SMARTLCD_MINORS);
	destroy_workqueue(smartlcd_wq);
}
module_exit(smartlcd_exit);

MODULE_DESCRIPTION("Intelligent displays with keypads, touchscreens and fan controllers");
MODULE_LICENSE("GPL");
