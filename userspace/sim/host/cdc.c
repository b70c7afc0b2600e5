// SPDX-License-Identifier: GPL-2.0-only
#include <linux/usb/cdc.h>
#include <string.h>

#include "host/cdc.h"

#define LE16(value)	((value) & 0xff), ((value) >> 8)
#define PACKET_SIZE	64
#define US_ENGLISH	0x0409

enum { STRING_LANGUAGES, STRING_MAKER, STRING_PRODUCT, STRING_SERIAL };

static void append(struct cdc *cdc, const uint8_t *body, size_t len)
{
	cdc->configuration[cdc->configuration_len] = len + 1;
	memcpy(cdc->configuration + cdc->configuration_len + 1, body, len);
	cdc->configuration_len += len + 1;
}

/* Appends a descriptor, given without its length byte. */
#define DESCRIPTOR(cdc, ...) \
	append(cdc, (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void add_data_interface(struct cdc *cdc, enum usb_layout layout)
{
	bool in = layout != USB_NO_IN, out = layout != USB_NO_OUT;
	bool interrupt = layout == USB_INTERRUPT_DATA;
	int type = interrupt ? USB_ENDPOINT_XFER_INT : USB_ENDPOINT_XFER_BULK;
	int size = layout == USB_ZERO_PACKET ? 0 : PACKET_SIZE;

	DESCRIPTOR(cdc, USB_DT_INTERFACE, 1, 0, in + out, USB_CLASS_CDC_DATA, 0, 0, 0);
	if (in && layout == USB_SHUFFLED)
		DESCRIPTOR(cdc, USB_DT_ENDPOINT, cdc->bulk_in, type, LE16(size), interrupt);
	if (out)
		DESCRIPTOR(cdc, USB_DT_ENDPOINT, cdc->bulk_out, type, LE16(size), interrupt);
	if (in && layout != USB_SHUFFLED)
		DESCRIPTOR(cdc, USB_DT_ENDPOINT, cdc->bulk_in, type, LE16(size), interrupt);
}

void cdc_init(struct cdc *cdc, const struct config *config)
{
	enum usb_layout layout = config->usb_layout;
	bool shuffled = layout == USB_SHUFFLED, has_data = layout != USB_NO_DATA;

	*cdc = (struct cdc){
		.bulk_in = USB_DIR_IN | (shuffled ? 5 : 1),
		.bulk_out = shuffled ? 4 : 3,
		.line_coding = { [6] = 8 },
	};
	put_le32(cdc->line_coding, 115200);
	DESCRIPTOR(cdc, USB_DT_CONFIG, 0, 0, 1 + has_data, 1, 0, USB_CONFIG_ATT_ONE, 250);
	DESCRIPTOR(cdc, USB_DT_INTERFACE, 0, 0, 1,
		   layout == USB_VENDOR_CLASS ? USB_CLASS_VENDOR_SPEC : USB_CLASS_COMM,
		   USB_CDC_SUBCLASS_ACM, USB_CDC_ACM_PROTO_AT_V25TER, 0);
	DESCRIPTOR(cdc, USB_DT_CS_INTERFACE, USB_CDC_HEADER_TYPE, LE16(0x0110));
	if (layout != USB_NO_UNION) {
		int data_interface = layout == USB_BAD_UNION ? 7 : 1;

		DESCRIPTOR(cdc, USB_DT_CS_INTERFACE, USB_CDC_CALL_MANAGEMENT_TYPE, 0,
			   data_interface);
		DESCRIPTOR(cdc, USB_DT_CS_INTERFACE, USB_CDC_UNION_TYPE, 0, data_interface);
	}
	DESCRIPTOR(cdc, USB_DT_CS_INTERFACE, USB_CDC_ACM_TYPE, USB_CDC_CAP_LINE);
	DESCRIPTOR(cdc, USB_DT_ENDPOINT, USB_DIR_IN | (shuffled ? 1 : 2), USB_ENDPOINT_XFER_INT,
		   LE16(8), 255);
	if (has_data)
		add_data_interface(cdc, layout);
	put_le16(cdc->configuration + 2, cdc->configuration_len);
}

static int string_descriptor(const struct config *config, int index, uint8_t *data)
{
	const char *const strings[] = {
		[STRING_LANGUAGES] = "",
		[STRING_MAKER] = "Crystalfontz",
		[STRING_PRODUCT] = config->usb_product,
		[STRING_SERIAL] = config->serial,
	};
	int len = 2;

	if (index > STRING_SERIAL)
		return -1;
	for (const char *c = strings[index]; *c && len < CDC_MAX_ANSWER - 2; c++, len += 2)
		put_le16(data + len, (uint8_t)*c);
	if (index == STRING_LANGUAGES) {
		put_le16(data + len, US_ENGLISH);
		len += 2;
	}
	data[0] = len;
	data[1] = USB_DT_STRING;
	return len;
}

static int get_descriptor(struct cdc *cdc, const struct config *config, int value, uint8_t *data)
{
	const uint8_t device[USB_DT_DEVICE_SIZE] = {
		USB_DT_DEVICE_SIZE, USB_DT_DEVICE, LE16(0x0200), USB_CLASS_COMM, 0, 0, PACKET_SIZE,
		LE16(config->usb_vid), LE16(config->usb_pid), LE16(0x0100), STRING_MAKER,
		*config->usb_product ? STRING_PRODUCT : 0, *config->serial ? STRING_SERIAL : 0, 1,
	};

	switch (value >> 8) {
	case USB_DT_DEVICE:
		memcpy(data, device, sizeof(device));
		return sizeof(device);
	case USB_DT_CONFIG:
		memcpy(data, cdc->configuration, cdc->configuration_len);
		return (int)cdc->configuration_len;
	case USB_DT_STRING:
		return string_descriptor(config, value & 0xff, data);
	default:
		return -1;
	}
}

static int class_request(struct cdc *cdc, struct sim *sim, int request, uint8_t *data)
{
	sim_count(sim, "cdc_requests", 1);
	if (!sim->config.usb_line_coding)
		return -1;
	switch (request) {
	case USB_CDC_REQ_SET_LINE_CODING:
		memcpy(cdc->line_coding, data, sizeof(cdc->line_coding));
		return 0;
	case USB_CDC_REQ_GET_LINE_CODING:
		memcpy(data, cdc->line_coding, sizeof(cdc->line_coding));
		return sizeof(cdc->line_coding);
	case USB_CDC_REQ_SET_CONTROL_LINE_STATE:
		return 0;
	default:
		return -1;
	}
}

int cdc_request(struct cdc *cdc, struct sim *sim, int type, int request, int value, uint8_t *data)
{
	if ((type & USB_TYPE_MASK) == USB_TYPE_CLASS)
		return class_request(cdc, sim, request, data);
	if ((type & USB_TYPE_MASK) != USB_TYPE_STANDARD)
		return -1;
	switch (request) {
	case USB_REQ_GET_DESCRIPTOR:
		return get_descriptor(cdc, &sim->config, value, data);
	case USB_REQ_GET_STATUS:
		put_le16(data, 0);
		return 2;
	case USB_REQ_CLEAR_FEATURE:
	case USB_REQ_SET_FEATURE:
		return 0;
	default:
		return -1;
	}
}
