// SPDX-License-Identifier: GPL-2.0-only
/* An SPI controller that checks what one with DMA and a small FIFO would need. */
#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "bridge.h"

/* The bridge protocol uses the kernel's values for these. */
#define MODE_BITS (SPI_CPHA | SPI_CPOL | SPI_LSB_FIRST)

static size_t max_transfer_size(struct spi_device *spi)
{
	struct bridge *bridge = spi_controller_get_devdata(spi->controller);

	return bridge->max_write ?: U16_MAX;
}

/* Rules out stacks, module data and vmalloc memory. */
static bool dma_safe(const void *buffer)
{
	return !buffer || (virt_addr_valid(buffer) && !object_is_on_stack(buffer));
}

static int transfer_one(struct spi_controller *controller, struct spi_device *spi,
			struct spi_transfer *xfer)
{
	struct bridge *bridge = spi_controller_get_devdata(controller);

	if (xfer->len > max_transfer_size(spi)) {
		dev_err(&bridge->vdev->dev, "an SPI transfer of %u bytes is too long\n", xfer->len);
		return -EMSGSIZE;
	}
	if (!dma_safe(xfer->tx_buf) || !dma_safe(xfer->rx_buf)) {
		dev_err(&bridge->vdev->dev, "an SPI buffer is not safe for DMA\n");
		return -EFAULT;
	}
	return bridge_request(bridge, BRIDGE_SPI, spi->mode & MODE_BITS, xfer->speed_hz,
			      xfer->tx_buf, xfer->len, xfer->rx_buf, xfer->len);
}

static void disconnect(struct bridge *bridge)
{
	spi_unregister_controller(bridge->spi);
}

static int connect(struct bridge *bridge, const char *model)
{
	struct spi_board_info info = {
		.max_speed_hz = bridge->hz ?: 1000000,
		.irq = bridge->interrupt ? bridge->irq : 0,
	};
	struct spi_controller *controller;
	int ret;

	controller = __spi_alloc_controller(&bridge->vdev->dev, 0, false);
	if (!controller)
		return -ENOMEM;
	spi_controller_set_devdata(controller, bridge);
	device_set_node(&controller->dev, of_fwnode_handle(bridge->node));
	controller->mode_bits = MODE_BITS;
	controller->bits_per_word_mask = SPI_BPW_MASK(8);
	controller->max_transfer_size = max_transfer_size;
	controller->transfer_one = transfer_one;
	ret = spi_register_controller(controller);
	if (ret) {
		spi_controller_put(controller);
		return ret;
	}
	bridge->spi = controller;
	if (!model)
		return 0;

	strscpy(info.modalias, model, sizeof(info.modalias));
	if (spi_new_device(controller, &info))
		return 0;
	disconnect(bridge);
	return -ENODEV;
}

const struct bridge_bus bridge_spi = { "spi", connect, disconnect };
