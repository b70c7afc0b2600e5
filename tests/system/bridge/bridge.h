/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SMARTLCD_BRIDGE_H
#define SMARTLCD_BRIDGE_H

#include <linux/completion.h>
#include <linux/i2c.h>
#include <linux/irq_work.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/spinlock.h>
#include <linux/virtio.h>

/* The frames are described in userspace/sim/README.rst. */
enum bridge_frame_type {
	BRIDGE_I2C_WRITE	= 0x01,
	BRIDGE_I2C_READ		= 0x02,
	BRIDGE_SPI		= 0x03,
	BRIDGE_UART_TX		= 0x04,
	BRIDGE_UART_BAUD	= 0x05,
	BRIDGE_DONE		= 0x80,
	BRIDGE_READY		= 0x81,
	BRIDGE_UART_RX		= 0x82,
};

enum bridge_result {
	BRIDGE_OK,
	BRIDGE_ADDRESS_NAK,
	BRIDGE_DATA_NAK,
};

struct bridge_header {
	u8 type;
	u8 arg;
	__le16 length;
	__le32 value;
};

struct bridge_frame {
	struct bridge_header header;
	u8 payload[U16_MAX];
};

struct bridge;

struct bridge_bus {
	const char *name;
	/* @model is NULL for a controller with no client. */
	int (*connect)(struct bridge *bridge, const char *model);
	void (*disconnect)(struct bridge *bridge);
};

struct bridge {
	struct virtio_device *vdev;

	/* The sysfs attributes; see main.c. */
	u32 address, client, device_tree, hz, interrupt, max_read, max_write;

	/* Guards bus and the controller that it has registered. */
	struct mutex bus_lock;
	const struct bridge_bus *bus;
	struct device_node *node;
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
	struct spi_controller *spi;

	/* One request at a time: guards tx_queue, tx and broken. */
	struct mutex request_lock;
	struct virtqueue *tx_queue;
	struct bridge_frame *tx;
	bool broken;

	/* Guards what follows against the receive interrupt. */
	spinlock_t rx_lock;
	struct virtqueue *rx_queue;
	u8 *rx_chunk;
	struct bridge_frame *rx;
	size_t rx_length;
	void *answer;
	size_t answer_length;
	int result;
	struct completion done;
	struct tty_port *tty_port;

	int irq;
	struct irq_domain *irq_domain;
	struct irq_work irq_work;
	bool irq_active, irq_masked;
};

int bridge_link_open(struct bridge *bridge);
void bridge_link_close(struct bridge *bridge);
int bridge_request(struct bridge *bridge, u8 type, u8 arg, u32 value, const void *data,
		   size_t length, void *answer, size_t answer_length);

int bridge_irq_create(struct bridge *bridge);
int bridge_irq_add_to_tree(struct bridge *bridge);
void bridge_irq_destroy(struct bridge *bridge);
void bridge_irq_set_level(struct bridge *bridge, bool active);

int bridge_tty_init(void);
void bridge_tty_exit(void);
void bridge_exporter_init(void);
void bridge_exporter_exit(void);

extern const struct bridge_bus bridge_i2c, bridge_spi, bridge_uart;

#endif
