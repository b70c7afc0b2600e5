// SPDX-License-Identifier: GPL-2.0-only
/* Serial ports, /dev/ttySIMn, that tell the simulator their baud rate. */
#include <linux/kfifo.h>
#include <linux/module.h>
#include <linux/tty.h>
#include <linux/tty_flip.h>
#include <linux/version.h>
#include <linux/workqueue.h>

#include "bridge.h"

#define PORTS 8
#define TX_CHUNK 256

#if KERNEL_VERSION(6, 6, 0) <= LINUX_VERSION_CODE
#define tty_count_t size_t
#define tty_result_t ssize_t
#else
#define tty_count_t int
#define tty_result_t int
#endif

/* Static, because an open tty outlives its link. */
static struct line {
	struct tty_port port;
	struct work_struct work;

	/* Guards bridge, and is held while bytes are on their way. */
	struct mutex lock;
	struct bridge *bridge;

	/* Guards fifo and in_flight. */
	spinlock_t fifo_lock;
	DECLARE_KFIFO(fifo, u8, SZ_4K);
	unsigned int in_flight;
} lines[PORTS];

static struct tty_driver *driver;

static unsigned int take_chunk(struct line *line, u8 *chunk)
{
	unsigned int length;

	spin_lock_irq(&line->fifo_lock);
	length = kfifo_out(&line->fifo, chunk, TX_CHUNK);
	line->in_flight = length;
	spin_unlock_irq(&line->fifo_lock);
	return length;
}

static void transmit(struct work_struct *work)
{
	struct line *line = container_of(work, struct line, work);
	unsigned int length;
	u8 chunk[TX_CHUNK];

	do {
		mutex_lock(&line->lock);
		length = take_chunk(line, chunk);
		if (length && line->bridge)
			bridge_request(line->bridge, BRIDGE_UART_TX, 0, 0, chunk, length, NULL, 0);
		mutex_unlock(&line->lock);
		tty_port_tty_wakeup(&line->port);
	} while (length);
}

static tty_result_t line_write(struct tty_struct *tty, const u8 *data, tty_count_t length)
{
	struct line *line = &lines[tty->index];

	length = kfifo_in_spinlocked(&line->fifo, data, length, &line->fifo_lock);
	queue_work(system_long_wq, &line->work);
	return length;
}

static unsigned int line_chars_in_buffer(struct tty_struct *tty)
{
	struct line *line = &lines[tty->index];
	unsigned long flags;
	unsigned int count;

	spin_lock_irqsave(&line->fifo_lock, flags);
	count = kfifo_len(&line->fifo) + line->in_flight;
	spin_unlock_irqrestore(&line->fifo_lock, flags);
	return count;
}

static unsigned int line_write_room(struct tty_struct *tty)
{
	return kfifo_avail(&lines[tty->index].fifo);
}

static void line_flush_buffer(struct tty_struct *tty)
{
	struct line *line = &lines[tty->index];
	unsigned long flags;

	spin_lock_irqsave(&line->fifo_lock, flags);
	kfifo_reset(&line->fifo);
	spin_unlock_irqrestore(&line->fifo_lock, flags);
	tty_wakeup(tty);
}

static void line_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
	struct line *line = &lines[tty->index];

	mutex_lock(&line->lock);
	if (line->bridge)
		bridge_request(line->bridge, BRIDGE_UART_BAUD, 0, tty_get_baud_rate(tty), NULL, 0,
			       NULL, 0);
	mutex_unlock(&line->lock);
}

static int line_open(struct tty_struct *tty, struct file *file)
{
	return tty_port_open(tty->port, tty, file);
}

static void line_close(struct tty_struct *tty, struct file *file)
{
	tty_port_close(tty->port, tty, file);
}

static void line_hangup(struct tty_struct *tty)
{
	tty_port_hangup(tty->port);
}

static const struct tty_operations line_ops = {
	.open = line_open,
	.close = line_close,
	.hangup = line_hangup,
	.write = line_write,
	.write_room = line_write_room,
	.chars_in_buffer = line_chars_in_buffer,
	.flush_buffer = line_flush_buffer,
	.set_termios = line_set_termios,
};

static void receive_into(struct line *line, struct tty_port *port)
{
	mutex_lock(&line->lock);
	if (line->bridge) {
		spin_lock_irq(&line->bridge->rx_lock);
		line->bridge->tty_port = port;
		spin_unlock_irq(&line->bridge->rx_lock);
	}
	mutex_unlock(&line->lock);
}

static int port_activate(struct tty_port *port, struct tty_struct *tty)
{
	line_set_termios(tty, NULL);
	receive_into(container_of(port, struct line, port), port);
	return 0;
}

static void port_shutdown(struct tty_port *port)
{
	receive_into(container_of(port, struct line, port), NULL);
}

static const struct tty_port_operations port_ops = {
	.activate = port_activate,
	.shutdown = port_shutdown,
};

static void set_bridge(struct line *line, struct bridge *bridge)
{
	mutex_lock(&line->lock);
	line->bridge = bridge;
	mutex_unlock(&line->lock);
}

static int connect(struct bridge *bridge, const char *model)
{
	u32 index = bridge->address;
	struct device *dev;

	if (index >= PORTS || lines[index].bridge)
		return -EINVAL;

	set_bridge(&lines[index], bridge);
	/* Under the PCI device, as libsensors cannot walk up through a virtio one. */
	dev = tty_port_register_device(&lines[index].port, driver, index, bridge->vdev->dev.parent);
	if (IS_ERR(dev))
		set_bridge(&lines[index], NULL);
	return PTR_ERR_OR_ZERO(dev);
}

static void disconnect(struct bridge *bridge)
{
	struct line *line = &lines[bridge->address];
	struct tty_struct *tty = tty_port_tty_get(&line->port);

	if (tty) {
		tty_vhangup(tty);
		tty_kref_put(tty);
	}
	tty_unregister_device(driver, bridge->address);
	receive_into(line, NULL);
	set_bridge(line, NULL);
}

const struct bridge_bus bridge_uart = { "uart", connect, disconnect };

int bridge_tty_init(void)
{
	struct line *line;
	int ret;

	driver = tty_alloc_driver(PORTS, TTY_DRIVER_REAL_RAW | TTY_DRIVER_DYNAMIC_DEV);
	if (IS_ERR(driver))
		return PTR_ERR(driver);
	driver->driver_name = "smartlcd-bridge";
	driver->name = "ttySIM";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->init_termios = tty_std_termios;
	driver->init_termios.c_cflag |= CLOCAL;
	tty_set_operations(driver, &line_ops);

	for (line = lines; line < lines + PORTS; line++) {
		tty_port_init(&line->port);
		line->port.ops = &port_ops;
		INIT_WORK(&line->work, transmit);
		mutex_init(&line->lock);
		spin_lock_init(&line->fifo_lock);
		INIT_KFIFO(line->fifo);
	}

	ret = tty_register_driver(driver);
	if (ret)
		tty_driver_kref_put(driver);
	return ret;
}

void bridge_tty_exit(void)
{
	struct line *line;

	tty_unregister_driver(driver);
	for (line = lines; line < lines + PORTS; line++) {
		cancel_work_sync(&line->work);
		tty_port_destroy(&line->port);
	}
	tty_driver_kref_put(driver);
}
