// SPDX-License-Identifier: GPL-2.0-only
/* In place of the buses, the functions and the device's life. */
#include "core/core.h"
#include "rig.h"

#define USB_RATE	1000000
#define I2C_RATE	11111
#define SPI_RATE	125000
#define SPI_TRANSFER	4096
#define TICK_US		20000

struct smartlcd *lcd;
const struct peer *peer;
const char *const bus_names[SMARTLCD_BUS_TYPES] = {
	[SMARTLCD_BUS_SERIAL] = "serial", [SMARTLCD_BUS_USB] = "usb", [SMARTLCD_BUS_SPI] = "spi",
	[SMARTLCD_BUS_I2C] = "i2c",
};

void *smartlcd_alloc(struct smartlcd *device, size_t size)
{
	return machine_alloc(size);
}

void smartlcd_report_key(struct smartlcd *device, unsigned int scancode, bool down)
{
	lockdep_assert_held(&device->link.rx_lock);
	require(scancode < SMARTLCD_MAX_KEYS);
}

void smartlcd_report_touch(struct smartlcd *device, const struct smartlcd_contact *contacts,
			   unsigned int count)
{
	lockdep_assert_held(&device->link.rx_lock);
	free(exact_copy(contacts, count * sizeof(*contacts)));
}

bool smartlcd_keys_are_grabbed(struct smartlcd *device)
{
	lockdep_assert_held(&device->link.rx_lock);
	return false;
}

bool smartlcd_touch_is_grabbed(struct smartlcd *device)
{
	return smartlcd_keys_are_grabbed(device);
}

bool smartlcd_input_is_private(struct smartlcd *device)
{
	return false;
}

void smartlcd_report_native(struct smartlcd *device, u8 code, const u8 *data, size_t len)
{
	struct smartlcd_report report;

	lockdep_assert_held(&device->link.rx_lock);
	require(len <= sizeof(report.data));
	memcpy(report.data, data, len);
}

bool smartlcd_cooling_owns(struct smartlcd *device, u8 board)
{
	require(!device->link.depth);
	return board % 2;
}

void smartlcd_cooling_changed(struct smartlcd *device, u8 board, bool fed)
{
	require(!device->link.depth);
}

void doze(unsigned long us)
{
	require(!machine.spinlocks);
	peer->wait(us);
}

static int bus_write(void *context, const u8 *data, size_t len)
{
	require(!machine.spinlocks && lcd->link.depth);
	return peer->write(data, len);
}

static int bus_read(void *context, u8 *data, size_t len)
{
	require(!machine.spinlocks);
	return peer->read(data, len);
}

static int bus_set_baud(void *context, unsigned int baud)
{
	return 0;
}

/* In place of core/baud.c, which needs a second thread. */
int smartlcd_baud_set(struct smartlcd *display, unsigned int wanted)
{
	return display->port.ops->set_baud(display->port.context, wanted);
}

static const struct smartlcd_bus_ops buses[] = {
	[SMARTLCD_BUS_SERIAL] = { SMARTLCD_BUS_SERIAL, bus_write, .set_baud = bus_set_baud },
	[SMARTLCD_BUS_USB] = { SMARTLCD_BUS_USB, bus_write },
	[SMARTLCD_BUS_I2C] = { SMARTLCD_BUS_I2C, bus_write, bus_read },
	[SMARTLCD_BUS_SPI] = { SMARTLCD_BUS_SPI, bus_write, bus_read },
};

/* Replies come as late as they can, which is hardest on the module's buffer. */
static void simulator_wait(unsigned long us)
{
	u8 data[64];
	size_t len = sizeof(data);

	if (!lcd->port.ops->read && module_read(data, &len) && len) {
		smartlcd_receive(lcd, data, len);
		return;
	}
	machine.now_us = min(machine.now_us + min(us, TICK_US), module_next_us());
	module_set_time(machine.now_us);
}

static int simulator_end_transfer(bool acknowledged)
{
	while (module_is_receiving())
		simulator_wait(TICK_US);
	return acknowledged ? 0 : -ENXIO;
}

static int simulator_write_spi(const u8 *data, size_t len)
{
	u8 received[SPI_TRANSFER];

	for (size_t count; len; len -= count, data += count) {
		count = min(len, sizeof(received));
		module_exchange(data, received, count);
		simulator_end_transfer(true);
		smartlcd_receive(lcd, received, count);
	}
	return 0;
}

static int simulator_read_spi(u8 *data, size_t len)
{
	u8 filler[SPI_TRANSFER];

	require(len <= sizeof(filler));
	module_exchange(memset(filler, UINT8_MAX, len), data, len);
	return simulator_end_transfer(true);
}

static int simulator_write(const u8 *data, size_t len)
{
	return simulator_end_transfer(module_write(data, len));
}

static int simulator_read(u8 *data, size_t len)
{
	return simulator_end_transfer(module_read(data, &len));
}

void rig_start(const struct setup *setup)
{
	static const struct peer simulator = { simulator_write, simulator_read, simulator_wait };
	static const struct peer on_spi = { simulator_write_spi, simulator_read_spi, simulator_wait };
	const struct smartlcd_model *model = smartlcd_find_model(setup->model);
	const char *baud = strstr(setup->settings, "baud=");
	unsigned int uart = baud ? strtoul(baud + strlen("baud="), NULL, 10) : model->baud;
	const unsigned int rates[] = {
		[SMARTLCD_BUS_SERIAL] = uart / SMARTLCD_UART_BITS, [SMARTLCD_BUS_USB] = USB_RATE,
		[SMARTLCD_BUS_SPI] = SPI_RATE, [SMARTLCD_BUS_I2C] = I2C_RATE,
	};

	machine = (struct machine){};
	module_create(setup->model, bus_names[setup->bus], setup->settings);
	peer = setup->bus == SMARTLCD_BUS_SPI ? &on_spi : &simulator;

	lcd = machine_alloc(sizeof(*lcd));
	lcd->model = model;
	lcd->quirks = setup->quirks;
	lcd->port = (struct smartlcd_port){
		.ops = &buses[setup->bus],
		.rate = rates[setup->bus],
		.reliable = setup->bus == SMARTLCD_BUS_USB,
	};
	smartlcd_link_init(lcd);
	smartlcd_recovery_init(lcd);
	smartlcd_poll_init(lcd);
	require(!model->family->init(lcd));
	smartlcd_link_listen(lcd, true);
	require(!smartlcd_poll_start(lcd));
	require(!model->family->probe(lcd));
	require(!model->family->restore(lcd));
	smartlcd_link_set_state(lcd, SMARTLCD_LINK_UP);
}

void rig_stop(void)
{
	module_destroy();
	machine_free_down_to(0);
}

void rig_check_idle(void)
{
	require(!machine.spinlocks && !lcd->link.io_lock.held);
	require(!lcd->link.busy && !lcd->link.depth);
}

void batch_add(struct batch *batch, struct smartlcd_command args, const u8 *data, const u8 *stream)
{
	struct smartlcd_native cmd = { .args = args };

	if (batch->count == ARRAY_SIZE(batch->cmds) || args.data_size > lcd->info.max_data ||
	    args.stream_size > lcd->info.max_stream)
		return;

	cmd.args.reply_size = min(args.reply_size, lcd->info.max_reply);
	cmd.args.status = -ECANCELED;
	cmd.data = exact_copy(data, args.data_size);
	cmd.stream = exact_copy(stream, args.stream_size);
	if (lcd->model->family->validate(lcd, &cmd, lcd->claims)) {
		free(cmd.data);
		free(cmd.stream);
		return;
	}
	cmd.reply = malloc(cmd.args.reply_size);
	batch->cmds[batch->count++] = cmd;
}

void batch_run(struct batch *batch)
{
	if (batch->count)
		lcd->model->family->run(lcd, batch->cmds, batch->count, lcd->claims);
	while (batch->count) {
		struct smartlcd_native *cmd = &batch->cmds[--batch->count];

		require(cmd->args.status <= 0 && cmd->args.reply_length <= cmd->args.reply_size);
		free(cmd->data);
		free(cmd->stream);
		free(cmd->reply);
	}
}
