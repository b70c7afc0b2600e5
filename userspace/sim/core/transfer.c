// SPDX-License-Identifier: GPL-2.0-only
/* I2C and SPI, where the host clocks the bytes in both directions. */
#include <string.h>

#include "core/core.h"

static void shift_out(struct sim *sim, uint8_t *data, size_t len)
{
	size_t got = sim_read(sim, data, len);

	memset(data + got, sim->config.idle_byte, len - got);
	sim_count(sim, "idle_bytes", (int64_t)(len - got));
}

static bool listening(struct sim *sim)
{
	return sim_attached(sim) && !sim->port.disabled && !sim->restart_ns;
}

/* Unless the result is TRANSFER_NAK, call i2c_stop() when the link is no longer busy. */
enum transfer_result i2c_transfer(struct sim *sim, int address, int clock_hz, bool read,
				  uint8_t *data, size_t len)
{
	link_transfer(sim, clock_hz, 1);
	if (!listening(sim) || address != sim->port.i2c_address || fault_fires(sim, FAULT_NAK) ||
	    work_refuses_input(sim) ||
	    (sim->model->i2c_begin && !sim->model->i2c_begin(sim->state, read, len))) {
		sim_count(sim, "naks", 1);
		return TRANSFER_NAK;
	}
	if (read) {
		shift_out(sim, data, len);
		link_enqueue(sim, TO_MODULE, NULL, len, 0);
		link_run(sim);
		return TRANSFER_DONE;
	}
	if (len && fault_fires(sim, FAULT_NAK_DATA)) {
		sim_count(sim, "naks", 1);
		sim_excuse(sim);
		sim_write(sim, data, len / 2);
		return TRANSFER_NAK_DATA;
	}
	sim_write(sim, data, len);
	return TRANSFER_DONE;
}

void i2c_stop(struct sim *sim)
{
	fault_settle(sim);
}

static bool is_filler(const uint8_t *data, size_t len)
{
	while (len && data[len - 1] == 0xff)
		len--;
	return !len;
}

void spi_transfer(struct sim *sim, int mode, int clock_hz, const uint8_t *mosi, uint8_t *miso,
		  size_t len)
{
	bool understood = listening(sim) && mode == sim->port.spi_mode;

	link_transfer(sim, clock_hz, understood ? 0 : len);
	if (understood) {
		/* First, as no reply can overlap the bytes that ask for it. */
		shift_out(sim, miso, len);
		if (is_filler(mosi, len))
			link_count_filler(sim, len);
		sim_write(sim, mosi, len);
		return;
	}
	memset(miso, 0xff, len);
	if (listening(sim))
		sim_violation(sim, "spi-mode", "a transfer in mode %#x; the module is in mode %#x",
			      mode, sim->port.spi_mode);
}

bool data_ready(struct sim *sim)
{
	if (sim->config.irq != IRQ_NORMAL)
		return sim->config.irq == IRQ_STUCK;
	return sim_readable(sim);
}
