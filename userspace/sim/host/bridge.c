// SPDX-License-Identifier: GPL-2.0-only
/* The framed protocol that carries I2C, SPI and a UART with its baud rate. */
#include "host/host.h"

#define HEADER_SIZE	8
#define MAX_UART_RX	4096
#define MAX_CLOCK_HZ	100000000

enum frame_type {
	FRAME_I2C_WRITE = 1, FRAME_I2C_READ, FRAME_SPI, FRAME_UART_TX, FRAME_UART_BAUD,
	FRAME_DONE = 0x80, FRAME_READY, FRAME_UART_RX,
};

/* The request in progress, whose DONE waits until its bytes have crossed the wire. */
static struct {
	bool pending, read;
	enum transfer_result result;
	uint8_t data[UINT16_MAX];
	size_t len;
} request;

static int told_ready;

static void send_frame(struct stream *stream, enum frame_type type, int arg, const uint8_t *data,
		       size_t len)
{
	uint8_t header[HEADER_SIZE] = { type, arg };

	put_le16(header + 2, len);
	buffer_append(&stream->out, header, sizeof(header));
	buffer_append(&stream->out, data, len);
}

static enum transfer_result execute(struct sim *sim, uint8_t *frame)
{
	uint8_t *payload = frame + HEADER_SIZE;
	size_t len = get_le16(frame + 2);
	int value = (int)MIN(get_le32(frame + 4), MAX_CLOCK_HZ);
	enum sim_bus bus = sim->port.bus;
	enum transfer_result result;

	request.len = 0;
	request.read = frame[0] == FRAME_I2C_READ;
	if (bus == SIM_I2C && frame[0] == FRAME_I2C_WRITE)
		return i2c_transfer(sim, frame[1], value, false, payload, len);
	if (bus == SIM_I2C && request.read && len == 2) {
		result = i2c_transfer(sim, frame[1], value, true, request.data, get_le16(payload));
		request.len = result == TRANSFER_DONE ? get_le16(payload) : 0;
		return result;
	}
	if (bus == SIM_SPI && frame[0] == FRAME_SPI) {
		spi_transfer(sim, frame[1], value, payload, request.data, len);
		request.len = len;
	} else if (bus == SIM_SERIAL && frame[0] == FRAME_UART_TX) {
		sim_write(sim, payload, len);
	} else if (bus == SIM_SERIAL && frame[0] == FRAME_UART_BAUD && value <= MAX_BAUD) {
		sim->config.host_baud = value;
	} else {
		return TRANSFER_INVALID;
	}
	return TRANSFER_DONE;
}

static void announce(struct sim *sim, struct stream *stream)
{
	uint8_t data[MAX_UART_RX];

	if (sim->port.bus == SIM_SERIAL) {
		while (stream->out.len < sizeof(data) && sim_readable(sim))
			send_frame(stream, FRAME_UART_RX, 0, data,
				   sim_read(sim, data, sizeof(data)));
	} else if (told_ready != data_ready(sim)) {
		told_ready = data_ready(sim);
		send_frame(stream, FRAME_READY, told_ready, NULL, 0);
	}
}

static void finish(struct sim *sim, struct stream *stream)
{
	request.pending = false;
	if (sim->port.bus == SIM_I2C && request.result != TRANSFER_NAK &&
	    request.result != TRANSFER_INVALID)
		i2c_stop(sim);
	if (sim->port.bus != SIM_SERIAL)
		announce(sim, stream);
	send_frame(stream, FRAME_DONE, request.result, request.data, request.len);
}

static void bridge_service(struct sim *sim, struct stream *stream)
{
	struct buffer *in = &stream->in;

	while (!sim_busy(sim)) {
		size_t size;

		if (request.pending)
			finish(sim, stream);
		if (in->len < HEADER_SIZE)
			break;
		size = HEADER_SIZE + get_le16(in->data + 2);
		if (in->len < size)
			break;
		request.result = execute(sim, in->data);
		request.pending = true;
		buffer_consume(in, size);
	}
	announce(sim, stream);
}

static void bridge_connect(struct sim *sim, struct stream *stream)
{
	request.pending = false;
	told_ready = -1;
	announce(sim, stream);
}

#define BRIDGE(name, bus) \
	{ .option = (name), .kind = (bus), .connect = bridge_connect, .service = bridge_service }

const struct bus uart_bus = BRIDGE("uart", SIM_SERIAL);
const struct bus i2c_bus = BRIDGE("i2c", SIM_I2C);
const struct bus spi_bus = BRIDGE("spi", SIM_SPI);
