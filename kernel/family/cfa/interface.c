// SPDX-License-Identifier: GPL-2.0-only
/* The options of the interface that the driver talks through. */
#include <linux/sizes.h>
#include <linux/string.h>

#include "cfa.h"

#define CFA_OPTION_INTERPRETER	BIT(1)
#define CFA_OPTION_REPORTS	BIT(2)
#define CFA_OPTION_ERRORS	BIT(3)
/* Not the errors of other interfaces, which would be taken for ours. */
#define CFA_OPTIONS		(CFA_OPTION_ENABLE | CFA_OPTION_INTERPRETER | \
				 CFA_OPTION_REPORTS | CFA_OPTION_ERRORS)
/* The vendor's example sets another bit, so those above are left as they are found. */
#define CFA_KNOWN_OPTIONS	GENMASK(4, 0)

/* The number of each interface in command 33, and the length of its options. */
static const struct {
	u8 number, len;
} cfa_interfaces[SMARTLCD_BUS_TYPES] = {
	[SMARTLCD_BUS_SERIAL] = { 0, 3 },
	[SMARTLCD_BUS_USB] = { 1, 2 },
	[SMARTLCD_BUS_SPI] = { 2, 4 },
	[SMARTLCD_BUS_I2C] = { 3, 4 },
};

static const unsigned int cfa_bauds[] = { 19200, 115200, 9600 };

/* Remember the options of our own interface. */
static void cfa_note_interface(struct cfa *cfa, const u8 *options, size_t len)
{
	struct smartlcd *lcd = cfa->lcd;
	enum smartlcd_bus_type bus = lcd->port.ops->type;
	size_t stream;

	if (len != cfa_interfaces[bus].len || options[0] != cfa_interfaces[bus].number)
		return;

	memcpy(cfa->options, options, len);
	cfa->options[1] = (options[1] & ~CFA_KNOWN_OPTIONS) | CFA_OPTIONS;
	cfa->options_len = len;

	/* Half of what the module allows: a stream must survive a busy host. */
	stream = smartlcd_link_bytes(lcd, cfa->variant->stream_ms[bus] / 2);
	WRITE_ONCE(lcd->info.max_stream, min_t(size_t, stream, SZ_512K));
}

/* The rate to which these options would change our own link, or 0. */
unsigned int smartlcd_cfa_new_baud(const struct smartlcd *lcd, const u8 *options, size_t len)
{
	if (!lcd->port.ops->set_baud || len != cfa_interfaces[SMARTLCD_BUS_SERIAL].len ||
	    options[0] != cfa_interfaces[SMARTLCD_BUS_SERIAL].number ||
	    options[2] >= ARRAY_SIZE(cfa_bauds) ||
	    cfa_bauds[options[2]] == READ_ONCE(lcd->port.rate) * SMARTLCD_UART_BITS)
		return 0;
	return cfa_bauds[options[2]];
}

/* A program has set an interface's options: follow the module to a new baud rate. */
void smartlcd_cfa_interface_changed(struct cfa *cfa, const u8 *options, size_t len)
{
	unsigned int baud = smartlcd_cfa_new_baud(cfa->lcd, options, len);

	if (baud)
		smartlcd_link_set_baud(cfa->lcd, baud, false);
	cfa_note_interface(cfa, options, len);
}

/*
 * @options has room for CFA_MAX_OPTIONS bytes; the second is the flags.
 * Returns -EOPNOTSUPP if the firmware has no such interface.
 */
int smartlcd_cfa_read_interface(struct smartlcd *lcd, enum smartlcd_bus_type bus, u8 *options)
{
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_INTERFACE, cfa_interfaces[bus].number),
		.echo = 1,
		.optional = bus != lcd->port.ops->type,
	};

	return cfa_query(lcd, &request, options, cfa_interfaces[bus].len);
}

int smartlcd_cfa_restore_interface(struct smartlcd *lcd)
{
	enum smartlcd_bus_type bus = lcd->port.ops->type;
	struct cfa_request request = { .command = CFA_INTERFACE };
	u8 options[CFA_MAX_OPTIONS];
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = smartlcd_cfa_read_interface(lcd, bus, options);
	if (!err)
		cfa_note_interface(to_cfa(lcd), options, cfa_interfaces[bus].len);
	if (!err && (options[1] & CFA_KNOWN_OPTIONS) != CFA_OPTIONS) {
		request.data = to_cfa(lcd)->options;
		request.len = to_cfa(lcd)->options_len;
		err = cfa_query(lcd, &request, NULL, 0);
	}
	smartlcd_link_end(lcd);
	return err;
}

int smartlcd_cfa_check_interface(struct smartlcd *lcd)
{
	u8 options[CFA_MAX_OPTIONS];
	int err;

	err = smartlcd_cfa_read_interface(lcd, lcd->port.ops->type, options);
	if (err)
		return err;
	return (options[1] & CFA_KNOWN_OPTIONS) == CFA_OPTIONS ? 0 : -ESTALE;
}

/* An interface with nothing but flags can be set up without asking first. */
void smartlcd_cfa_interface_init(struct cfa *cfa)
{
	const u8 options[] = { cfa_interfaces[cfa->lcd->port.ops->type].number, CFA_OPTIONS };

	cfa_note_interface(cfa, options, sizeof(options));
}
