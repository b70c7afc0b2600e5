// SPDX-License-Identifier: GPL-2.0-only
/*
 * The device's side of the usbredir protocol. It has no message for suspend:
 * the host cancels its transfers, and replies wait here until it asks again.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <usbredirparser.h>

#include "host/cdc.h"
#include "host/host.h"

#define MAX_BULK_IN 16384

struct transfer {
	TAILQ_ENTRY(transfer) node;
	uint64_t id;
	struct usb_redir_bulk_packet_header header;
	uint8_t *data;
	size_t len;
	bool on_wire;
};

TAILQ_HEAD(transfers, transfer);

static struct usb {
	struct sim *sim;
	struct stream *stream;
	size_t parsed;			/* of stream->in */
	struct usbredirparser *parser;
	struct cdc cdc;
	struct transfers reads, writes;
	enum { DETACHED, ATTACHED, DETACHING } state;
	unsigned int detaches;
	uint8_t configuration;
} usb_device;

static void discard(struct usb *usb, struct transfers *list, struct transfer *transfer)
{
	TAILQ_REMOVE(list, transfer, node);
	usbredirparser_free_packet_data(usb->parser, transfer->data);
	free(transfer);
}

static void complete(struct usb *usb, struct transfers *list, struct transfer *transfer,
		     int status, uint8_t *data, size_t len)
{
	transfer->header.status = status;
	transfer->header.length = len;
	transfer->header.length_high = len >> 16;
	usbredirparser_send_bulk_packet(usb->parser, transfer->id, &transfer->header, data,
					data ? (int)len : 0);
	discard(usb, list, transfer);
}

static void discard_all(struct usb *usb, struct transfers *list)
{
	for (struct transfer *t = TAILQ_FIRST(list), *next; t; t = next) {
		next = TAILQ_NEXT(t, node);
		discard(usb, list, t);
	}
}

static void on_log(void *priv, int level, const char *message)
{
	(void)priv;
	if (level <= usbredirparser_warning)
		warnx("%s", message);
}

static int on_read(void *priv, uint8_t *data, int count)
{
	struct usb *usb = priv;
	size_t len = MIN((size_t)count, usb->stream->in.len - usb->parsed);

	if (len)
		memcpy(data, usb->stream->in.data + usb->parsed, len);
	usb->parsed += len;
	return (int)len;
}

static int on_write(void *priv, uint8_t *data, int count)
{
	struct usb *usb = priv;

	buffer_append(&usb->stream->out, data, count);
	return count;
}

static void on_reset(void *priv)
{
	struct usb *usb = priv;

	sim_count(usb->sim, "usb_resets", 1);
	link_clear(usb->sim);
	/* The resets of enumeration find nothing to lose or to cut short. */
	if (usb->configuration && usb->sim->config.usb_reset_restarts)
		sim_reboot(usb->sim, false);
	else if (usb->configuration)
		sim_excuse(usb->sim);
	usb->configuration = 0;
}

static void on_disconnect_ack(void *priv)
{
	struct usb *usb = priv;

	if (usb->state == DETACHING)
		usb->state = DETACHED;
}

static void send_layout(struct usb *usb)
{
	struct usb_redir_interface_info_header interfaces = {};
	struct usb_redir_ep_info_header endpoints = {};
	const uint8_t *d = usb->cdc.configuration, *end = d + usb->cdc.configuration_len;

	memset(endpoints.type, usb_redir_type_invalid, sizeof(endpoints.type));
	endpoints.type[0] = usb_redir_type_control;
	endpoints.type[16] = usb_redir_type_control;
	for (; d < end; d += d[0]) {
		if (d[1] == USB_DT_INTERFACE) {
			const struct usb_interface_descriptor *interface = (const void *)d;
			uint32_t i = interfaces.interface_count++;

			interfaces.interface[i] = interface->bInterfaceNumber;
			interfaces.interface_class[i] = interface->bInterfaceClass;
			interfaces.interface_subclass[i] = interface->bInterfaceSubClass;
			interfaces.interface_protocol[i] = interface->bInterfaceProtocol;
		} else if (d[1] == USB_DT_ENDPOINT) {
			/* The OUT endpoints come first, then the IN endpoints. */
			int i = (d[2] & USB_DIR_IN ? 16 : 0) + (d[2] & USB_ENDPOINT_NUMBER_MASK);

			endpoints.type[i] = d[3];
			endpoints.max_packet_size[i] = get_le16(d + 4);
			endpoints.interval[i] = d[6];
			endpoints.interface[i] = interfaces.interface_count - 1;
		}
	}
	usbredirparser_send_interface_info(usb->parser, &interfaces);
	usbredirparser_send_ep_info(usb->parser, &endpoints);
}

static void on_get_configuration(void *priv, uint64_t id)
{
	struct usb *usb = priv;
	struct usb_redir_configuration_status_header status = {
		.configuration = usb->configuration,
	};

	usbredirparser_send_configuration_status(usb->parser, id, &status);
}

static void on_set_configuration(void *priv, uint64_t id,
				 struct usb_redir_set_configuration_header *request)
{
	struct usb *usb = priv;

	usb->configuration = request->configuration;
	on_get_configuration(usb, id);
}

static void on_set_alt(void *priv, uint64_t id, struct usb_redir_set_alt_setting_header *request)
{
	struct usb *usb = priv;
	struct usb_redir_alt_setting_status_header status = {
		.status = request->alt ? usb_redir_stall : usb_redir_success,
		.interface = request->interface,
	};

	usbredirparser_send_alt_setting_status(usb->parser, id, &status);
}

static void on_get_alt(void *priv, uint64_t id, struct usb_redir_get_alt_setting_header *request)
{
	on_set_alt(priv, id, &(struct usb_redir_set_alt_setting_header){ request->interface, 0 });
}

/* The notification endpoint never has anything to say. */
static void accept_interrupt(struct usb *usb, uint64_t id, uint8_t endpoint)
{
	struct usb_redir_interrupt_receiving_status_header status = { .endpoint = endpoint };

	usbredirparser_send_interrupt_receiving_status(usb->parser, id, &status);
}

static void on_start_interrupt(void *priv, uint64_t id,
			       struct usb_redir_start_interrupt_receiving_header *request)
{
	accept_interrupt(priv, id, request->endpoint);
}

static void on_stop_interrupt(void *priv, uint64_t id,
			      struct usb_redir_stop_interrupt_receiving_header *request)
{
	accept_interrupt(priv, id, request->endpoint);
}

static void on_interrupt(void *priv, uint64_t id, struct usb_redir_interrupt_packet_header *header,
			 uint8_t *data, int len)
{
	struct usb *usb = priv;

	(void)len;
	usbredirparser_free_packet_data(usb->parser, data);
	header->status = usb_redir_stall;
	header->length = 0;
	usbredirparser_send_interrupt_packet(usb->parser, id, header, NULL, 0);
}

static void on_control(void *priv, uint64_t id, struct usb_redir_control_packet_header *header,
		       uint8_t *sent, int sent_len)
{
	struct usb *usb = priv;
	bool in = header->endpoint & USB_DIR_IN;
	uint8_t data[CDC_MAX_ANSWER] = {};
	int len;

	if (sent)
		memcpy(data, sent, MIN(sent_len, CDC_MAX_ANSWER));
	usbredirparser_free_packet_data(usb->parser, sent);
	if (usb->state != ATTACHED)
		return;
	len = cdc_request(&usb->cdc, usb->sim, header->requesttype, header->request, header->value,
			  data);
	header->status = len < 0 ? usb_redir_stall : usb_redir_success;
	if (in || len < 0)
		header->length = MIN(header->length, MAX(len, 0));
	usbredirparser_send_control_packet(usb->parser, id, header, in ? data : NULL,
					   in ? header->length : 0);
}

static void on_bulk(void *priv, uint64_t id, struct usb_redir_bulk_packet_header *header,
		    uint8_t *data, int len)
{
	struct usb *usb = priv;
	struct transfer *transfer = sim_alloc(sizeof(*transfer));
	bool in = header->endpoint & USB_DIR_IN;
	struct transfers *list = in ? &usb->reads : &usb->writes;

	transfer->id = id;
	transfer->header = *header;
	transfer->data = data;
	transfer->len = in ? header->length | (size_t)header->length_high << 16 : (size_t)len;
	TAILQ_INSERT_TAIL(list, transfer, node);
	if (usb->state != ATTACHED) {
		discard(usb, list, transfer);
	} else if (header->endpoint != (in ? usb->cdc.bulk_in : usb->cdc.bulk_out)) {
		sim_violation(usb->sim, "usb", "no bulk endpoint %#x", header->endpoint);
		complete(usb, list, transfer, usb_redir_stall, NULL, 0);
	}
}

static void on_cancel(void *priv, uint64_t id)
{
	struct usb *usb = priv;
	struct transfers *lists[] = { &usb->reads, &usb->writes };

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		for (struct transfer *t = TAILQ_FIRST(lists[i]); t; t = TAILQ_NEXT(t, node)) {
			if (t->id == id) {
				complete(usb, lists[i], t, usb_redir_cancelled, NULL, 0);
				return;
			}
		}
	}
}

static void follow_cable(struct usb *usb)
{
	struct sim *sim = usb->sim;

	if (usb->state == ATTACHED && usb->detaches != sim->detaches) {
		discard_all(usb, &usb->reads);
		discard_all(usb, &usb->writes);
		usbredirparser_send_device_disconnect(usb->parser);
		/* Until the host agrees, what it sends is meant for the old device. */
		usb->state = DETACHED;
		if (usbredirparser_peer_has_cap(usb->parser, usb_redir_cap_device_disconnect_ack))
			usb->state = DETACHING;
	}
	if (usb->state == DETACHED && sim_attached(sim) &&
	    usbredirparser_have_peer_caps(usb->parser)) {
		struct usb_redir_device_connect_header device = {
			.speed = usb_redir_speed_full,
			.device_class = USB_CLASS_COMM,
			.vendor_id = sim->config.usb_vid,
			.product_id = sim->config.usb_pid,
			.device_version_bcd = 0x0100,
		};

		cdc_init(&usb->cdc, &sim->config);
		send_layout(usb);
		usbredirparser_send_device_connect(usb->parser, &device);
		usb->state = ATTACHED;
		usb->detaches = sim->detaches;
		usb->configuration = 0;
	}
}

static void move_data(struct usb *usb)
{
	struct transfer *t, *next;
	uint8_t data[MAX_BULK_IN];

	/* A write completes when it has crossed the wire, which is the back-pressure. */
	for (t = TAILQ_FIRST(&usb->writes); t && usb->detaches == usb->sim->detaches; t = next) {
		next = TAILQ_NEXT(t, node);
		if (!t->on_wire && t->len)
			sim_write(usb->sim, t->data, t->len);
		t->on_wire = true;
		if (sim_busy(usb->sim))
			break;
		complete(usb, &usb->writes, t, usb_redir_success, NULL, t->len);
	}
	for (t = TAILQ_FIRST(&usb->reads); t && sim_readable(usb->sim); t = next) {
		next = TAILQ_NEXT(t, node);
		complete(usb, &usb->reads, t, usb_redir_success, data,
			 sim_read(usb->sim, data, MIN(t->len, sizeof(data))));
	}
}

static void usb_service(struct sim *sim, struct stream *stream)
{
	struct usb *usb = &usb_device;

	follow_cable(usb);
	usb->parsed = 0;
	while (usbredirparser_do_read(usb->parser) == usbredirparser_read_parse_error)
		sim_violation(sim, "usb", "a malformed usbredir packet");
	buffer_consume(&stream->in, usb->parsed);
	move_data(usb);
	follow_cable(usb);
	usbredirparser_do_write(usb->parser);
}

static void on_hello(void *priv, struct usb_redir_hello_header *hello)
{
	(void)hello;
	follow_cable(priv);
}

static void usb_connect(struct sim *sim, struct stream *stream)
{
	/* QEMU's xHCI insists on the last three. */
	uint32_t caps = BIT(usb_redir_cap_connect_device_version) |
			BIT(usb_redir_cap_device_disconnect_ack) |
			BIT(usb_redir_cap_ep_info_max_packet_size) |
			BIT(usb_redir_cap_64bits_ids) | BIT(usb_redir_cap_32bits_bulk_length);
	struct usbredirparser *parser = usbredirparser_create();
	struct usb *usb = &usb_device;

	if (!parser)
		errx(1, "cannot create a usbredir parser");
	*usb = (struct usb){ .sim = sim, .stream = stream, .parser = parser };
	TAILQ_INIT(&usb->reads);
	TAILQ_INIT(&usb->writes);
	parser->priv = usb;
	parser->log_func = on_log;
	parser->read_func = on_read;
	parser->write_func = on_write;
	parser->hello_func = on_hello;
	parser->reset_func = on_reset;
	parser->device_disconnect_ack_func = on_disconnect_ack;
	parser->set_configuration_func = on_set_configuration;
	parser->get_configuration_func = on_get_configuration;
	parser->set_alt_setting_func = on_set_alt;
	parser->get_alt_setting_func = on_get_alt;
	parser->start_interrupt_receiving_func = on_start_interrupt;
	parser->stop_interrupt_receiving_func = on_stop_interrupt;
	parser->interrupt_packet_func = on_interrupt;
	parser->control_packet_func = on_control;
	parser->bulk_packet_func = on_bulk;
	parser->cancel_data_packet_func = on_cancel;
	usbredirparser_init(parser, "smartlcd-sim", &caps, 1, usbredirparser_fl_usb_host);
}

static void usb_disconnect(struct sim *sim)
{
	struct usb *usb = &usb_device;

	discard_all(usb, &usb->reads);
	discard_all(usb, &usb->writes);
	usbredirparser_destroy(usb->parser);
	link_clear(sim);
}

const struct bus usbredir_bus = {
	.option = "usbredir",
	.kind = SIM_USB,
	.connect = usb_connect,
	.disconnect = usb_disconnect,
	.service = usb_service,
};
