// SPDX-License-Identifier: GPL-2.0-only
/* The pins of connector H1 and of an FBSCAB, and the two ADCs among them. */
#include <linux/delay.h>

#include <smartlcd/compat.h>

#include "cfa.h"

#define PIN_LEVEL_HIGH		100
#define PIN_STATE_HIGH		BIT(0)
#define PIN_USER		BIT(3)
#define PIN_DRIVE		GENMASK(2, 0)

/* What a pin does for a high and for a low level. */
#define PIN_STRONG_OR_PULL_DOWN	0
#define PIN_PUSH_PULL		1
#define PIN_FLOATING		2
#define PIN_PULL_UP_OR_STRONG	3

/* The status lights' numbers lie between those of GPIO 4 and GPIO 5. */
#define H1_FIRST_ADC		5
#define H1_INDEX_GAP		8
#define H1_ATX_LINES		GENMASK(CFA_PIN_ATX_RESET, CFA_PIN_ATX_SENSE)
/* The other bits only describe polarity. */
#define H1_ATX_FUNCTIONS	GENMASK(7, 4)
#define H1_PIN_REPLY		4
#define H1_ADC_REPLY		7
/* The module averages from one read to the next. */
#define H1_ADC_WINDOW_US	10000

/* The lines that each interface takes. */
static const u16 h1_interface_lines[SMARTLCD_BUS_TYPES] = {
	[SMARTLCD_BUS_SERIAL] = BIT(7) | BIT(8),
	[SMARTLCD_BUS_SPI] = BIT(1) | BIT(2) | BIT(3) | BIT(11) | BIT(12),
	[SMARTLCD_BUS_I2C] = BIT(4) | BIT(9) | BIT(10),
};

static u8 smartlcd_pin_level(const struct smartlcd_pin *pin)
{
	bool high = pin->mode == SMARTLCD_PIN_OUTPUT ? pin->high :
		    pin->mode == SMARTLCD_PIN_PULL_UP;

	return high ? PIN_LEVEL_HIGH : 0;
}

static u8 smartlcd_pin_function(const struct smartlcd_pin *pin)
{
	static const u8 functions[] = {
		[SMARTLCD_PIN_UNUSED] = PIN_FLOATING,
		[SMARTLCD_PIN_INPUT] = PIN_USER | PIN_FLOATING,
		[SMARTLCD_PIN_PULL_UP] = PIN_USER | PIN_PULL_UP_OR_STRONG,
		[SMARTLCD_PIN_PULL_DOWN] = PIN_USER | PIN_STRONG_OR_PULL_DOWN,
		[SMARTLCD_PIN_OUTPUT] = PIN_USER | PIN_PUSH_PULL,
	};

	return functions[pin->mode];
}

/* @reply is the state, the level and the function. */
static void smartlcd_pin_decode(struct smartlcd_pin *pin, const u8 *reply)
{
	u8 drive = reply[2] & PIN_DRIVE;

	pin->high = reply[0] & PIN_STATE_HIGH;
	if (!(reply[2] & PIN_USER))
		pin->mode = SMARTLCD_PIN_UNUSED;
	else if (drive == PIN_FLOATING)
		pin->mode = SMARTLCD_PIN_INPUT;
	else if (drive == PIN_PULL_UP_OR_STRONG && reply[1] == PIN_LEVEL_HIGH)
		pin->mode = SMARTLCD_PIN_PULL_UP;
	else if (drive == PIN_STRONG_OR_PULL_DOWN && !reply[1])
		pin->mode = SMARTLCD_PIN_PULL_DOWN;
	else
		pin->mode = SMARTLCD_PIN_OUTPUT;
}

/* The module samples its pins at 32 Hz or more, so a change takes this long to show. */
static int smartlcd_pin_settle(int err, const struct smartlcd_pin *pin)
{
	if (!err && pin->mode != SMARTLCD_PIN_OUTPUT && pin->mode != SMARTLCD_PIN_UNUSED)
		msleep(35);
	return err;
}

static u8 h1_index(unsigned int line)
{
	return line < H1_FIRST_ADC ? line : line + H1_INDEX_GAP;
}

static int h1_query(struct smartlcd *lcd, unsigned int line, u8 *reply)
{
	const struct cfa_request request = { CFA_PAYLOAD(CFA_GPIO, h1_index(line)), .echo = 1 };

	return smartlcd_cfa_call(lcd, SMARTLCD_CONTROL, &request, reply, H1_PIN_REPLY,
				 H1_ADC_REPLY);
}

static int h1_check_interfaces(struct smartlcd *lcd, unsigned int line)
{
	u8 options[CFA_MAX_OPTIONS];
	unsigned int bus;
	int err = 0;

	for (bus = 0; bus < SMARTLCD_BUS_TYPES && !err; bus++) {
		if (!(h1_interface_lines[bus] & BIT(line)))
			continue;
		err = smartlcd_cfa_read_interface(lcd, bus, options);
		if (err == -EOPNOTSUPP)
			err = 0;
		else if (!err && (options[1] & CFA_OPTION_ENABLE))
			err = -EBUSY;
	}
	return err;
}

static int h1_check(struct smartlcd *lcd, u8 bank, unsigned int line)
{
	u8 atx[2];
	int err = 0;

	if (H1_ATX_LINES & BIT(line)) {
		err = cfa_get(lcd, CFA_ATX, atx, sizeof(atx));
		if (!err &&
		    ((atx[0] & H1_ATX_FUNCTIONS) || READ_ONCE(to_cfa(lcd)->watchdog_seconds)))
			err = -EBUSY;
	}
	if (err)
		return err;
	return h1_check_interfaces(lcd, line);
}

static int h1_read(struct smartlcd *lcd, u8 bank, unsigned int line, struct smartlcd_pin *pin)
{
	u8 reply[H1_ADC_REPLY];
	int len = h1_query(lcd, line, reply);

	if (len == H1_PIN_REPLY)
		smartlcd_pin_decode(pin, reply + 1);
	else if (len == H1_ADC_REPLY)
		*pin = (struct smartlcd_pin){ SMARTLCD_PIN_UNUSED, reply[2] & BIT(7) };
	else
		return len < 0 ? len : -EPROTO;
	return 0;
}

/* -EBUSY if SPI or a program has any ATX pin, as the module then cannot reset the host. */
int smartlcd_cfa_check_atx_pins(struct smartlcd *lcd)
{
	int err = h1_check_interfaces(lcd, CFA_PIN_ATX_RESET);
	struct smartlcd_pin pin;
	unsigned int line;

	for (line = CFA_PIN_ATX_SENSE; line <= CFA_PIN_ATX_RESET && !err; line++) {
		err = h1_read(lcd, 0, line, &pin);
		if (!err && pin.mode != SMARTLCD_PIN_UNUSED)
			err = -EBUSY;
	}
	return err;
}

static int h1_write(struct smartlcd *lcd, u8 bank, unsigned int line,
		    const struct smartlcd_pin *pin)
{
	u8 function = smartlcd_pin_function(pin);

	/* The module's own use of this pin, sensing the host's power, needs its pull-down. */
	if (line == CFA_PIN_ATX_SENSE && pin->mode == SMARTLCD_PIN_UNUSED)
		function = PIN_STRONG_OR_PULL_DOWN;
	return smartlcd_pin_settle(cfa_set(lcd, CFA_GPIO, h1_index(line), smartlcd_pin_level(pin),
					   function),
				   pin);
}

static const char * const h1_names[] = {
	"H1.11", "H1.12", "H1.9", "H1.10", "H1.13", "H1.5", "H1.6",
	"H1.1", "H1.2", "H1.3", "H1.4", "H1.7", "H1.8",
};

const struct smartlcd_gpio_ops smartlcd_cfa_gpio_ops = {
	.count = ARRAY_SIZE(h1_names),
	.names = h1_names,
	.check = h1_check,
	.read = h1_read,
	.write = h1_write,
};

static int h1_read_adc(struct smartlcd *lcd, unsigned int channel)
{
	u8 reply[H1_ADC_REPLY];
	int len;

	len = h1_query(lcd, H1_FIRST_ADC + channel, reply);
	if (len == H1_ADC_REPLY) {
		fsleep(H1_ADC_WINDOW_US);
		len = h1_query(lcd, H1_FIRST_ADC + channel, reply);
	}
	if (len == H1_ADC_REPLY)
		return get_unaligned_le16(reply + 1);
	if (len == H1_PIN_REPLY)
		return -EBUSY;
	return len < 0 ? len : -EPROTO;
}

const struct smartlcd_adc_ops smartlcd_cfa_adc_ops = {
	.count = 2,
	/* Twelve bits, averaged and times sixteen. */
	.bits = 16,
	.full_scale_mv = 3300,
	.read = h1_read_adc,
};

/* The slots fill from the first, so that one tells whether the 1-Wire bus is in use. */
static int fbscab_check(struct smartlcd *lcd, u8 board, unsigned int line)
{
	char id[SMARTLCD_ID_SIZE];
	int err;

	if (line != CFA_PIN_ONE_WIRE)
		return 0;
	err = smartlcd_cfa_cooling_ops.sensor_id(lcd, board, 0, id);
	if (err)
		return err;
	return id[0] ? -EBUSY : 0;
}

static int fbscab_read(struct smartlcd *lcd, u8 board, unsigned int line, struct smartlcd_pin *pin)
{
	const struct cfa_request request = {
		CFA_PAYLOAD(CFA_FBSCAB, CFA_FBSCAB_GPIO, board, line), .echo = CFA_MAX_ECHO
	};
	u8 reply[6];
	int err;

	err = cfa_query(lcd, &request, reply, sizeof(reply));
	if (!err)
		smartlcd_pin_decode(pin, reply + 3);
	return err;
}

static int fbscab_write(struct smartlcd *lcd, u8 board, unsigned int line,
			const struct smartlcd_pin *pin)
{
	return smartlcd_pin_settle(cfa_set(lcd, CFA_FBSCAB, CFA_FBSCAB_GPIO, board, line,
					   smartlcd_pin_level(pin), smartlcd_pin_function(pin)),
				   pin);
}

static const char * const fbscab_names[] = { "J8.7", "J8.6", "J8.5", "J8.4", "J9.2" };

const struct smartlcd_gpio_ops smartlcd_fbscab_gpio_ops = {
	.count = ARRAY_SIZE(fbscab_names),
	.names = fbscab_names,
	.check = fbscab_check,
	.read = fbscab_read,
	.write = fbscab_write,
};
