// SPDX-License-Identifier: GPL-2.0-only
/* Identity and settings: alike on every Crystalfontz model. */
#include <linux/sizes.h>
#include <linux/string.h>

#include "cfa.h"

#define CFA_INFO_SERIAL		1
#define CFA_FLASH_MS		3000

#define CFA_OPTION_INTERPRETER	BIT(1)
#define CFA_OPTION_REPORTS	BIT(2)
#define CFA_OPTION_ERRORS	BIT(3)
/* Not the errors of other interfaces, which would be taken for ours. */
#define CFA_OPTIONS		(CFA_OPTION_ENABLE | CFA_OPTION_INTERPRETER | \
				 CFA_OPTION_REPORTS | CFA_OPTION_ERRORS)

#define CFA_ALL_KEYS		GENMASK(CFA_KEYS - 1, 0)
#define CFA_TEXT_COLUMNS	20
#define CFA_CURSOR_HIDDEN	0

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
	cfa->options[1] = CFA_OPTIONS;
	cfa->options_len = len;

	/* Half of what the module allows: a stream must survive a busy host. */
	stream = smartlcd_link_bytes(lcd, cfa->variant->stream_ms[bus] / 2);
	WRITE_ONCE(lcd->info.max_stream, min_t(size_t, stream, SZ_512K));
}

/* A program has set an interface's options: follow the module to a new baud rate. */
void cfa_interface_changed(struct cfa *cfa, const u8 *options, size_t len)
{
	struct smartlcd *lcd = cfa->lcd;

	if (lcd->port.ops->set_baud && len == cfa_interfaces[SMARTLCD_BUS_SERIAL].len &&
	    options[0] == cfa_interfaces[SMARTLCD_BUS_SERIAL].number &&
	    options[2] < ARRAY_SIZE(cfa_bauds) &&
	    cfa_bauds[options[2]] != lcd->port.rate * SMARTLCD_UART_BITS)
		smartlcd_link_set_baud(lcd, cfa_bauds[options[2]], false);
	cfa_note_interface(cfa, options, len);
}

/* @options has room for CFA_MAX_OPTIONS bytes; the second is the flags. */
int cfa_read_interface(struct smartlcd *lcd, enum smartlcd_bus_type bus, u8 *options)
{
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_INTERFACE, cfa_interfaces[bus].number), .echo = 1
	};

	return cfa_query(lcd, &request, options, cfa_interfaces[bus].len);
}

static int cfa_restore_interface(struct smartlcd *lcd)
{
	enum smartlcd_bus_type bus = lcd->port.ops->type;
	struct cfa_request request = { .command = CFA_INTERFACE };
	u8 options[CFA_MAX_OPTIONS];
	int err;

	err = smartlcd_link_begin(lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = cfa_read_interface(lcd, bus, options);
	if (!err)
		cfa_note_interface(to_cfa(lcd), options, cfa_interfaces[bus].len);
	if (!err && options[1] != CFA_OPTIONS) {
		request.data = to_cfa(lcd)->options;
		request.len = to_cfa(lcd)->options_len;
		err = cfa_query(lcd, &request, NULL, 0);
	}
	smartlcd_link_end(lcd);
	return err;
}

/*
 * Nothing announces a restart except on USB. The text cursor, which is hidden, is
 * put where it was not found, so that a restart moves it.
 */
static int cfa_set_canary(struct smartlcd *lcd)
{
	struct cfa *cfa = to_cfa(lcd);
	u8 cursor[2];
	int err;

	if (lcd->port.reliable || (READ_ONCE(lcd->claims) & SMARTLCD_CLAIM_SCREEN))
		return 0;

	err = cfa_get(lcd, CFA_CURSOR_POSITION, cursor, sizeof(cursor));
	if (err || (cfa->canary && cursor[0] == cfa->canary))
		return err;

	WRITE_ONCE(cfa->canary, cursor[0] == CFA_TEXT_COLUMNS - 1 ? 1 : CFA_TEXT_COLUMNS - 1);
	return cfa_set(lcd, CFA_CURSOR_POSITION, cfa->canary, 0);
}

static int cfa_check(struct smartlcd *lcd)
{
	u8 cursor[2], masks[2], options[CFA_MAX_OPTIONS];
	int err;

	err = cfa_get(lcd, CFA_CURSOR_POSITION, cursor, sizeof(cursor)) ?:
	      cfa_get(lcd, CFA_KEY_MASKS, masks, sizeof(masks)) ?:
	      cfa_read_interface(lcd, lcd->port.ops->type, options);
	if (err)
		return err;

	if ((!lcd->port.reliable && cursor[0] != READ_ONCE(to_cfa(lcd)->canary)) ||
	    (masks[0] & masks[1]) != CFA_ALL_KEYS || options[1] != CFA_OPTIONS)
		return -ESTALE;
	return 0;
}

static int cfa_restore(struct smartlcd *lcd)
{
	const struct cfa_variant *variant = to_cfa(lcd)->variant;
	int err;

	/* The canary goes first, so that a restart during the rest is noticed. */
	err = cfa_set_canary(lcd) ?: cfa_restore_interface(lcd) ?:
	      cfa_set(lcd, CFA_KEY_MASKS, CFA_ALL_KEYS, CFA_ALL_KEYS);
	if (!err && variant->restore)
		err = variant->restore(lcd);
	return err;
}

/* From here on nothing is seen until a flush. Clearing is what stops a video. */
void cfa_take_over_screen(struct cfa_pipe *pipe, bool clear)
{
	cfa_pipe_put(pipe, CFA_GRAPHICS, CFA_GRAPHICS_OPTIONS, CFA_GRAPHICS_MANUAL);
	cfa_pipe_put(pipe, CFA_CURSOR_STYLE, CFA_CURSOR_HIDDEN);
	if (clear)
		cfa_pipe_clear(pipe);
}

/* Clearing sends the cursor home, which must neither look like a restart nor hide one. */
void cfa_pipe_clear(struct cfa_pipe *pipe)
{
	u8 cursor[2], canary = READ_ONCE(pipe->cfa->canary);
	struct smartlcd *lcd = pipe->cfa->lcd;

	if (canary && !cfa_pipe_drain(pipe) &&
	    !cfa_get(lcd, CFA_CURSOR_POSITION, cursor, sizeof(cursor)) && cursor[0] != canary)
		smartlcd_link_restore(lcd);

	cfa_pipe_send(pipe, &(const struct cfa_request){ .command = CFA_CLEAR });
	if (canary)
		cfa_pipe_put(pipe, CFA_CURSOR_POSITION, canary, 0);
}

/* Other programs expect what they draw to appear at once. */
int cfa_hand_over_screen(struct smartlcd *lcd, bool clear)
{
	int err = clear ? cfa_get(lcd, CFA_CLEAR, NULL, 0) : 0;

	return err ?: cfa_set(lcd, CFA_GRAPHICS, CFA_GRAPHICS_OPTIONS, 0);
}

static int cfa_get_watchdog(struct smartlcd *lcd)
{
	u8 seconds;
	int err;

	err = cfa_get(lcd, CFA_WATCHDOG, &seconds, 1);
	if (!err)
		WRITE_ONCE(to_cfa(lcd)->watchdog_running, seconds);
	return err ?: seconds;
}

static int cfa_set_watchdog(struct smartlcd *lcd, unsigned int seconds)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_WATCHDOG, seconds) };
	int err = cfa_call(lcd, SMARTLCD_URGENT, &request, NULL, 0, 0);

	if (!err)
		WRITE_ONCE(to_cfa(lcd)->watchdog_running, seconds);
	return err;
}

static const struct smartlcd_watchdog_ops cfa_watchdog_ops = {
	.max_seconds = U8_MAX,
	.get = cfa_get_watchdog,
	.set = cfa_set_watchdog,
};

static int cfa_read_flash(struct smartlcd *lcd, u8 *data)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_READ_FLASH, CFA_MAX_DATA) };
	int err = cfa_query(lcd, &request, data, CFA_MAX_DATA);

	/* A CFA039A0 keeps it in a file, which is not there until it is first written. */
	if (err != -ENOENT)
		return err;
	memset(data, 0, CFA_MAX_DATA);
	return 0;
}

static int cfa_write_flash(struct smartlcd *lcd, const u8 *data)
{
	const struct cfa_request request = {
		.command = CFA_WRITE_FLASH,
		.data = data,
		.len = CFA_MAX_DATA,
		.timeout_ms = CFA_FLASH_MS,
	};

	return cfa_query(lcd, &request, NULL, 0);
}

static const struct smartlcd_nvmem_ops cfa_nvmem_ops = {
	.size = CFA_MAX_DATA,
	.read = cfa_read_flash,
	.write = cfa_write_flash,
};

static int cfa_identify(struct smartlcd *lcd)
{
	const struct cfa_request version = { .command = CFA_INFO };
	const struct cfa_request serial = { CFA_PAYLOAD(CFA_INFO, CFA_INFO_SERIAL) };
	struct smartlcd_info *info = &lcd->info;
	u8 text[CFA_MAX_DATA];
	int len;

	len = cfa_call(lcd, SMARTLCD_CONTROL, &version, text, 0, sizeof(text));
	if (len < 0)
		return -ENODEV;

	smartlcd_copy_text(info->version, sizeof(info->version), text, len);
	if (!strstarts(info->version, to_cfa(lcd)->variant->prefix) || !strstr(info->version, ":h"))
		return -ENODEV;

	len = cfa_call(lcd, SMARTLCD_CONTROL, &serial, text, 0, sizeof(text));
	if (len > 0 && text[0] > ' ')
		smartlcd_copy_name(info->serial, sizeof(info->serial), text, len);
	return min(len, 0);
}

static int cfa_probe(struct smartlcd *lcd)
{
	lcd->info.claims = SMARTLCD_CLAIM_SCREEN | SMARTLCD_CLAIM_STORAGE;
	lcd->info.max_data = 1 + CFA_MAX_DATA;
	lcd->info.max_reply = CFA_MAX_DATA;
	lcd->features.keypad = &cfa_keypad_ops;
	lcd->features.cooling = &cfa_cooling_ops;
	lcd->features.gpio = &cfa_gpio_ops;
	lcd->features.adc = &cfa_adc_ops;
	lcd->features.watchdog = &cfa_watchdog_ops;
	lcd->features.nvmem = &cfa_nvmem_ops;

	return cfa_identify(lcd) ?: cfa_restore_interface(lcd) ?: to_cfa(lcd)->variant->probe(lcd);
}

static int cfa_init(struct smartlcd *lcd)
{
	enum smartlcd_bus_type bus = lcd->port.ops->type;
	struct cfa *cfa;

	cfa = devm_kzalloc(&lcd->dev, sizeof(*cfa), GFP_KERNEL);
	if (!cfa)
		return -ENOMEM;

	cfa->lcd = lcd;
	cfa->variant = lcd->model->data;
	mutex_init(&cfa->lights_lock);
	lcd->priv = cfa;

	/* An interface with nothing but flags can be set up without asking first. */
	cfa_note_interface(cfa, (const u8[]){ cfa_interfaces[bus].number, CFA_OPTIONS, 0 }, 2);
	return cfa_transport_init(cfa);
}

const struct smartlcd_family cfa_family = {
	.init = cfa_init,
	.probe = cfa_probe,
	.receive = cfa_receive,
	.wanted = cfa_wanted,
	.resync = cfa_resync,
	.restore = cfa_restore,
	.check = cfa_check,
	.validate = cfa_validate,
	.run = cfa_run,
	.claim = cfa_claim,
};
