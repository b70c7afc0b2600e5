// SPDX-License-Identifier: GPL-2.0-only
/* The data-ready line: it interrupts for as long as it is low and not masked. */
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>

#include "bridge.h"

/* The pin that the overlays name. */
#define READY_GPIO 25

static bool pending(const struct bridge *bridge)
{
	return READ_ONCE(bridge->irq_active) && !READ_ONCE(bridge->irq_masked);
}

static void fire(struct irq_work *work)
{
	struct bridge *bridge = container_of(work, struct bridge, irq_work);

	if (pending(bridge))
		generic_handle_irq(bridge->irq);
}

static void update(struct bridge *bridge, bool *state, bool value)
{
	/* Of a new level and an unmasking at the same time, one must see the other. */
	smp_store_mb(*state, value);
	if (pending(bridge))
		irq_work_queue(&bridge->irq_work);
}

void bridge_irq_set_level(struct bridge *bridge, bool active)
{
	update(bridge, &bridge->irq_active, active);
}

static void mask(struct irq_data *data)
{
	struct bridge *bridge = irq_data_get_irq_chip_data(data);

	update(bridge, &bridge->irq_masked, true);
}

static void unmask(struct irq_data *data)
{
	struct bridge *bridge = irq_data_get_irq_chip_data(data);

	update(bridge, &bridge->irq_masked, false);
}

static int set_type(struct irq_data *data, unsigned int type)
{
	return type == IRQ_TYPE_LEVEL_LOW ? 0 : -EINVAL;
}

static const struct irq_chip bridge_irq_chip = {
	.name = "smartlcd-bridge",
	.irq_mask = mask,
	.irq_unmask = unmask,
	.irq_set_type = set_type,
	.flags = IRQCHIP_SKIP_SET_WAKE,
};

int bridge_irq_create(struct bridge *bridge)
{
	bridge->irq_masked = true;
	init_irq_work(&bridge->irq_work, fire);
	bridge->irq = irq_alloc_desc_from(1, NUMA_NO_NODE);
	if (bridge->irq < 0)
		return bridge->irq;

	irq_set_chip_data(bridge->irq, bridge);
	irq_set_chip_and_handler(bridge->irq, &bridge_irq_chip, handle_level_irq);
	irq_clear_status_flags(bridge->irq, IRQ_NOREQUEST);
	irq_set_irq_type(bridge->irq, IRQ_TYPE_LEVEL_LOW);
	return 0;
}

/* Makes the line a pin of the device tree's GPIO controller. */
int bridge_irq_add_to_tree(struct bridge *bridge)
{
	static const struct irq_domain_ops ops = { .xlate = irq_domain_xlate_twocell };
	struct device_node *node = of_find_node_by_path("/bridge-gpio");

	if (!node)
		return -ENODEV;
	bridge->irq_domain = irq_domain_create_linear(&node->fwnode, READY_GPIO + 1, &ops, NULL);
	of_node_put(node);
	if (!bridge->irq_domain)
		return -ENOMEM;
	return irq_domain_associate(bridge->irq_domain, bridge->irq, READY_GPIO);
}

void bridge_irq_destroy(struct bridge *bridge)
{
	if (bridge->irq_domain)
		irq_domain_remove(bridge->irq_domain);
	irq_work_sync(&bridge->irq_work);
	irq_free_desc(bridge->irq);
}
