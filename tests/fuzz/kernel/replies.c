// SPDX-License-Identifier: GPL-2.0-only
/*
 * Everything in a family that reads replies and reports, against a module that
 * says anything. Each operation must end, give the link back, and return an error
 * or values within the ranges of functions.h.
 */
#include "core/core.h"
#include "family/cfa/cfa.h"
#include "script.h"

#define MAX_OPERATIONS	3
/* Anything larger is scratch space. */
#define MAX_STATE	16384
#define STRIP_ROWS	12

/* A driver that has just bound to the simulator. Each run starts from a copy. */
struct snapshot {
	const struct setup setup;
	struct machine machine;
	void *blocks[MACHINE_BLOCKS];
};

static void restore(struct snapshot *snapshot)
{
	if (!snapshot->blocks[0]) {
		rig_start(&snapshot->setup);
		module_destroy();
		snapshot->machine = machine;
		for (unsigned int i = 0; i < machine.block_count; i++)
			if (machine.blocks[i].size <= MAX_STATE)
				snapshot->blocks[i] = exact_copy(machine.blocks[i].start,
								 machine.blocks[i].size);
	}
	machine = snapshot->machine;
	lcd = machine.blocks[0].start;
	for (unsigned int i = 0; i < machine.block_count; i++)
		if (snapshot->blocks[i])
			memcpy(machine.blocks[i].start, snapshot->blocks[i],
			       machine.blocks[i].size);
}

static void require_text(const char *text, size_t size, bool is_name)
{
	require(memchr(text, 0, size) && (!is_name || (*text != '.' && *text != '-')));
	for (; *text; text++)
		require(is_name ? isalnum(*text) || strchr("-_.", *text) :
				  *text >= ' ' && *text <= '~');
}

static void probe(struct input *input)
{
	lcd->link.state = SMARTLCD_LINK_PROBING;
	if (!lcd->model->family->probe(lcd)) {
		require_text(lcd->info.version, sizeof(lcd->info.version), false);
		require_text(lcd->info.serial, sizeof(lcd->info.serial), true);
		require(lcd->info.width && lcd->info.width <= SMARTLCD_MAX_WIDTH &&
			lcd->info.height);
	}
	/* No family is ever used after probing twice. */
	input->size = 0;
}

static void resync(struct input *input)
{
	smartlcd_link_doubt(lcd);
	machine_run_work();
}

static void listen(struct input *input)
{
	doze(1);
	machine_run_work();
}

static void check(struct input *input)
{
	require(lcd->model->family->check(lcd) <= 0);
}

static void native(struct input *input)
{
	const struct smartlcd_family *family = lcd->model->family;
	u8 options = take(input);
	u32 claims = lcd->info.claims & options;
	struct batch batch = {};

	if (family->claim(lcd, claims, true))
		return;
	lcd->claims = claims;
	machine.privileged = true;
	for (int count = options >> 6; count >= 0; count--) {
		struct input data = take_piece(input);
		const struct smartlcd_command args = {
			.data_size = data.size,
			.reply_size = take(input),
			.flags = options & BIT(3) ? SMARTLCD_COMMAND_SHORT_REPLY : 0,
			.timeout_ms = 1,
		};

		batch_add(&batch, args, data.data, data.data);
	}
	batch_run(&batch);
	family->claim(lcd, claims, false);
	lcd->claims = 0;
}

static void cfa_cooling(struct input *input)
{
	const struct smartlcd_cooling_ops *ops = lcd->features.cooling;
	struct smartlcd_fan_power power;
	struct smartlcd_fan_auto loop;
	long values[SMARTLCD_FANS];
	char id[SMARTLCD_ID_SIZE];

	switch (take(input) % 7) {
	case 0:
		require(ops->count(lcd) <= UINT8_MAX);
		break;
	case 1:
		if (!ops->board_id(lcd, 0, id))
			require_text(id, sizeof(id), true);
		break;
	case 2:
		if (!ops->sensor_id(lcd, 0, 1, id))
			require_text(id, sizeof(id), true);
		break;
	case 3:
		/* Fourteen bits, in sixteenths of a degree. */
		require(ops->read_temp(lcd, 0, 1, values) || labs(*values) <= 512000);
		break;
	case 4:
		if (!ops->read_tachs(lcd, 0, values))
			for (int fan = 0; fan < SMARTLCD_FANS; fan++)
				require(values[fan] == -ENODATA ||
					(values[fan] >= 0 && values[fan] <= INT_MAX));
		break;
	case 5:
		if (!ops->get_power(lcd, 0, &power))
			for (int fan = 0; fan < SMARTLCD_FANS; fan++)
				require(power.percent[fan] <= 100 &&
					power.failsafe < BIT(SMARTLCD_FANS));
		break;
	default:
		require(ops->get_auto(lcd, 0, 1, &loop) ||
			(loop.sensor < SMARTLCD_SENSORS && loop.min < loop.max && loop.max <= 100 &&
			 loop.target >= SMARTLCD_FAN_TARGET_MIN &&
			 loop.response <= SMARTLCD_FAN_RESPONSE_MAX));
	}
}

static void cfa_pins(struct input *input)
{
	const struct smartlcd_features *features = &lcd->features;
	u8 choice = take(input);
	const struct smartlcd_gpio_ops *ops = choice & 1 ? features->gpio : features->cooling->gpio;
	unsigned int line = take(input) % ops->count;
	struct smartlcd_pin pin;

	if (choice & 2)
		require(ops->check(lcd, 0, line) <= 0);
	else if (choice & 4)
		require(features->adc->read(lcd, line % features->adc->count) <
			1 << features->adc->bits);
	else
		require(ops->read(lcd, 0, line, &pin) || pin.mode <= SMARTLCD_PIN_OUTPUT);
}

static void cfa_settings(struct input *input)
{
	const struct smartlcd_features *features = &lcd->features;
	u8 levels[SMARTLCD_LED_COLOURS], flash[CFA_MAX_DATA];
	unsigned long keys = 0;

	switch (take(input) % 6) {
	case 0:
		require(features->keypad->read(lcd, &keys) || keys < BIT(features->keypad->count));
		break;
	case 1:
		require(features->watchdog->get(lcd) <= (int)features->watchdog->max_seconds);
		break;
	case 2:
		require(features->nvmem->read(lcd, flash) <= 0);
		break;
	case 3:
		require(features->backlight->get(lcd) <= UINT8_MAX);
		break;
	case 4:
		require(!features->contrast || features->contrast->get(lcd) <= UINT8_MAX);
		break;
	default:
		if (features->leds->get)
			require(features->leds->get(lcd, take(input) % features->leds->count,
						    levels) <= SMARTLCD_LED_GUESSED);
	}
}

/* The first scroll makes the driver read the screen back, to learn which way is up. */
static void glk_scroll(struct input *input)
{
	static u8 rows[STRIP_ROWS + 1][240], shown[STRIP_ROWS][240];
	static unsigned long owed[STRIP_ROWS * BITS_TO_LONGS(240)];
	struct smartlcd_update update = {
		.next = { rows[1], SMARTLCD_MONO, sizeof(*rows), STRIP_ROWS },
		.shown = { shown[0], SMARTLCD_MONO, sizeof(*rows), STRIP_ROWS },
		.y2 = STRIP_ROWS,
		.sweep = { .owed.map = owed, .align = lcd->features.display->piece_align },
	};

	for (int y = 0; y <= STRIP_ROWS; y++)
		rows[y][y] = UINT8_MAX;
	memcpy(shown, rows, sizeof(shown));
	require(lcd->features.display->draw(lcd, &update) <= 0);
}

static void pd_sensors(struct input *input)
{
	const struct smartlcd_features *features = &lcd->features;
	struct rtc_time time;
	long temp;

	switch (take(input) % 5) {
	case 0:
		require(features->touch->poll(lcd, take(input) & 1) <= 0);
		break;
	case 1:
		require(features->read_temp(lcd, &temp) || labs(temp) <= -10L * INT16_MIN);
		break;
	case 2:
		require(features->read_light(lcd) <= UINT16_MAX);
		break;
	case 3:
		require(features->rtc->read(lcd, &time) ||
			(time.tm_year >= 100 && time.tm_year < 200));
		break;
	default:
		require(features->backlight->set(lcd, 1) <= 0);
	}
}

typedef void (*operation_fn)(struct input *input);

static void run(struct input *input, struct snapshot *snapshot, const operation_fn *operations,
		size_t count)
{
	u8 ending = take(input);

	restore(snapshot);
	/* The other endings make for long runs, so they are to be rare. */
	script_start(input, ending <= ENDING_REPEAT ? ending : ENDING_UNPLUGGED);
	for (int i = 0; i < MAX_OPERATIONS && input->size; i++) {
		operations[take(input) % count](input);
		rig_check_idle();
	}
	machine_free_down_to(snapshot->machine.block_count);
}

#define EVERY_FAMILY	probe, resync, listen, check, native

static void cfa_replies(struct input *input)
{
	static const operation_fn operations[] = {
		EVERY_FAMILY, cfa_cooling, cfa_pins, cfa_settings
	};
	static struct snapshot snapshots[] = {
		{ { "cfa835", SMARTLCD_BUS_USB, "" } },
		{ { "cfa039a0", SMARTLCD_BUS_SERIAL, "" } },
		{ { "cfa835", SMARTLCD_BUS_I2C, "" } },
	};
	struct snapshot *snapshot = &take_one_of(input, snapshots);
	const struct cfa *cfa;

	run(input, snapshot, operations, ARRAY_SIZE(operations));

	/* A command left in flight would point into a stack frame that is gone. */
	cfa = to_cfa(lcd);
	require(cfa->head == cfa->tail && !cfa->buffered && !cfa->wire);
}

FUZZ_TARGET("cfa-replies", cfa_replies)

static void glk_replies(struct input *input)
{
	static const operation_fn operations[] = { EVERY_FAMILY, glk_scroll };
	static struct snapshot snapshots[] = {
		{ { "glk", SMARTLCD_BUS_SERIAL, "" } },
		{ { "glk", SMARTLCD_BUS_SERIAL, "type=0x7a firmware=8.0" } },
		{ { "glk", SMARTLCD_BUS_I2C, "type=0x7a" } },
	};

	run(input, &take_one_of(input, snapshots), operations, ARRAY_SIZE(operations));
}

FUZZ_TARGET("glk-replies", glk_replies)

static void pd_replies(struct input *input)
{
	static const operation_fn operations[] = { EVERY_FAMILY, pd_sensors };
	static struct snapshot snapshots[] = {
		{ { "pdscreen", SMARTLCD_BUS_SERIAL, "" } },
		{ { "pdscreen", SMARTLCD_BUS_I2C, "" } },
	};

	run(input, &take_one_of(input, snapshots), operations, ARRAY_SIZE(operations));
}

FUZZ_TARGET("pdscreen-replies", pd_replies)
