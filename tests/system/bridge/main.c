// SPDX-License-Identifier: GPL-2.0-only
/*
 * For tests only: I2C, SPI and serial controllers whose wires end in the
 * simulator. QEMU's PC has no such controllers to offer.
 *
 * Bind this driver by hand to a virtio console. It then has these attributes:
 *
 *   connect      "BUS MODEL" registers a controller (i2c, spi or uart) and its client
 *   disconnect   removes both
 *
 * and these, which can be set while it is not connected:
 *
 *   address      the I2C address, or the number of the tty
 *   client       0 leaves the controller empty
 *   device_tree  1 gives the controller the node /bridge-BUS, which names the client;
 *                2 gives it /bridge-BUS-other
 *   hz           the clock; 0 is 100 kHz on I2C and 1 MHz on SPI
 *   interrupt    1 gives the client the data-ready line
 *   max_read     the longest I2C read; 0 is no limit
 *   max_write    the longest I2C write or SPI transfer; 0 is no limit
 */
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/virtio_ids.h>

#include "bridge.h"

static const struct bridge_bus * const buses[] = { &bridge_i2c, &bridge_spi, &bridge_uart };

static struct bridge *to_bridge(struct device *dev)
{
	return dev_to_virtio(dev)->priv;
}

static int connect_bus(struct bridge *bridge, const struct bridge_bus *bus, const char *model)
{
	char path[32];
	int ret;

	if (!bridge->device_tree)
		return bus->connect(bridge, bridge->client ? model : NULL);

	if (!bridge->irq_domain) {
		ret = bridge_irq_add_to_tree(bridge);
		if (ret)
			return ret;
	}
	snprintf(path, sizeof(path), "/bridge-%s%s", bus->name,
		 bridge->device_tree > 1 ? "-other" : "");
	of_node_put(bridge->node);
	bridge->node = of_find_node_by_path(path);
	if (!bridge->node)
		return -ENODEV;
	return bus->connect(bridge, NULL);
}

static ssize_t connect_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct bridge *bridge = to_bridge(dev);
	char name[8], model[16];
	int i, ret = -EINVAL;

	if (sscanf(buf, "%7s %15s", name, model) != 2)
		return -EINVAL;

	mutex_lock(&bridge->bus_lock);
	for (i = 0; i < ARRAY_SIZE(buses) && !bridge->bus; i++) {
		if (strcmp(name, buses[i]->name))
			continue;
		ret = connect_bus(bridge, buses[i], model);
		if (!ret)
			bridge->bus = buses[i];
	}
	mutex_unlock(&bridge->bus_lock);
	return ret ?: count;
}
static DEVICE_ATTR_WO(connect);

static void disconnect(struct bridge *bridge)
{
	mutex_lock(&bridge->bus_lock);
	if (bridge->bus)
		bridge->bus->disconnect(bridge);
	bridge->bus = NULL;
	mutex_unlock(&bridge->bus_lock);
}

static ssize_t disconnect_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	disconnect(to_bridge(dev));
	return count;
}
static DEVICE_ATTR_WO(disconnect);

struct option {
	struct device_attribute attr;
	size_t offset;		/* of a u32 in struct bridge */
};

static ssize_t option_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct bridge *bridge = to_bridge(dev);
	u32 *value = (void *)bridge + container_of(attr, struct option, attr)->offset;
	int ret;

	mutex_lock(&bridge->bus_lock);
	ret = bridge->bus ? -EBUSY : kstrtou32(buf, 0, value);
	mutex_unlock(&bridge->bus_lock);
	return ret ?: count;
}

#define OPTION(name) \
	struct option name##_option = { \
		__ATTR(name, 0200, NULL, option_store), offsetof(struct bridge, name) \
	}

static OPTION(address);
static OPTION(client);
static OPTION(device_tree);
static OPTION(hz);
static OPTION(interrupt);
static OPTION(max_read);
static OPTION(max_write);

static struct attribute *bridge_attrs[] = {
	&dev_attr_connect.attr,
	&dev_attr_disconnect.attr,
	&address_option.attr.attr,
	&client_option.attr.attr,
	&device_tree_option.attr.attr,
	&hz_option.attr.attr,
	&interrupt_option.attr.attr,
	&max_read_option.attr.attr,
	&max_write_option.attr.attr,
	NULL
};
ATTRIBUTE_GROUPS(bridge);

static int bridge_probe(struct virtio_device *vdev)
{
	struct bridge *bridge = devm_kzalloc(&vdev->dev, sizeof(*bridge), GFP_KERNEL);
	int ret;

	if (!bridge)
		return -ENOMEM;
	vdev->priv = bridge;
	bridge->vdev = vdev;
	bridge->client = 1;
	mutex_init(&bridge->bus_lock);

	ret = bridge_irq_create(bridge);
	if (ret)
		return ret;
	ret = bridge_link_open(bridge);
	if (ret)
		bridge_irq_destroy(bridge);
	return ret;
}

static void bridge_remove(struct virtio_device *vdev)
{
	struct bridge *bridge = vdev->priv;

	disconnect(bridge);
	of_node_put(bridge->node);
	bridge_link_close(bridge);
	bridge_irq_destroy(bridge);
}

static const struct virtio_device_id bridge_ids[] = {
	{ VIRTIO_ID_CONSOLE, VIRTIO_DEV_ANY_ID },
	{ }
};

static struct virtio_driver bridge_driver = {
	.driver.name = "smartlcd-bridge",
	.driver.dev_groups = bridge_groups,
	.id_table = bridge_ids,
	.probe = bridge_probe,
	.remove = bridge_remove,
};

/*
 * Resuming resets a virtio device, and 9p, the guest's root, does not recover
 * from that. So leave them all out of system sleep.
 */
static void keep_virtio_awake(void)
{
	struct pci_dev *pdev = NULL;

	while ((pdev = pci_get_device(PCI_VENDOR_ID_REDHAT_QUMRANET, PCI_ANY_ID, pdev)))
		dev_pm_syscore_device(&pdev->dev, true);
}

static int __init bridge_init(void)
{
	int ret = bridge_tty_init();

	if (ret)
		return ret;
	keep_virtio_awake();
	ret = register_virtio_driver(&bridge_driver);
	if (ret)
		bridge_tty_exit();
	else
		bridge_exporter_init();
	return ret;
}
module_init(bridge_init);

static void __exit bridge_exit(void)
{
	bridge_exporter_exit();
	unregister_virtio_driver(&bridge_driver);
	bridge_tty_exit();
}
module_exit(bridge_exit);

MODULE_DESCRIPTION("I2C, SPI and serial controllers wired to the smartlcd simulator");
MODULE_LICENSE("GPL");
