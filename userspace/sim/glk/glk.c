// SPDX-License-Identifier: GPL-2.0-only
/* The model: module types, settings, power and status. */
#include <err.h>
#include <string.h>

#include "glk/glk.h"

#define RESET_DONE	212
#define START_SCREEN	1
#define START_SCRIPT	0

#define KEYS_25		(BIT(GLK_KEYS) - 1)
#define KEYS_7		0xdf	/* A to E, G and H */
#define TOUCH		0

static const struct glk_type types[] = {
	{ 0x72, 240, 128, KEYS_25 }, { 0x6c, 240, 128, KEYS_25 }, { 0x6f, 240, 128, KEYS_25 },
	{ 0x7a, 240, 128, TOUCH }, { 0x7b, 240, 128, TOUCH }, { 0x70, 240, 128, TOUCH },
	{ 0x15, 240, 64, KEYS_25 }, { 0x6b, 240, 64, KEYS_25 }, { 0x6d, 240, 64, KEYS_25 },
	{ 0x25, 240, 64, KEYS_25 }, { 0x26, 240, 64, KEYS_25 }, { 0x60, 240, 64, KEYS_25 },
	{ 0x61, 240, 64, KEYS_25 }, { 0x62, 240, 64, KEYS_25 },
	{ 0x69, 240, 64, TOUCH }, { 0x6a, 240, 64, TOUCH }, { 0x6e, 240, 64, TOUCH },
	{ 0x5d, 240, 64, TOUCH }, { 0x5e, 240, 64, TOUCH }, { 0x5f, 240, 64, TOUCH },
	{ 0x1e, 192, 64, KEYS_7 }, { 0x27, 192, 64, KEYS_7 }, { 0x2a, 192, 64, KEYS_7 },
	{ 0xf1, 192, 64, KEYS_7 },
};

#define INT(...)	SIM_INT(struct glk_config, __VA_ARGS__)
#define FLAG(...)	SIM_FLAG(struct glk_config, __VA_ARGS__)
#define CHOICE(...)	SIM_CHOICE(struct glk_config, __VA_ARGS__)

static const struct sim_setting settings[] = {
	INT(type, "0x72", 0, 255, "the module type, which gives the size and the input"),
	CHOICE(firmware, "8.6", "8.0|8.1|8.2|8.3|8.4|8.5|8.6", "the firmware's version"),
	INT(type_byte, "0", 0, 255, "what it gives as its type, if not the true one"),
	INT(version_byte, "0", 0, 255, "what it gives as its version, if not the true one"),
	FLAG(remember, "0", "Remember was left on"),
	CHOICE(protocol, "serial", "i2c|serial", "where replies go at power-up"),
	INT(lock, "0", 0, 255, "the saved data lock"),
	FLAG(hardware_lock, "0", "the lock jumper is fitted"),
	INT(drain_percent, "50", 0, 100, "the firmware's speed, as a share of the wire's"),
	FLAG(pause_drains, "1", "real silence drains the input buffer"),
	INT(flow_late, "16", 0, 1000, "bytes that arrive before Xoff is sent"),
	FLAG(old_i2c, "0", "refuse writes when busy and hold only 16 reply bytes"),
	INT(busy_naks, "1", 0, 1000, "writes that old_i2c refuses after each one it takes"),
	CHOICE(scroll_x, "right", "right|left", "where a positive MoveX takes the picture"),
	CHOICE(scroll_y, "down", "down|up", "where a positive MoveY takes the picture"),
	CHOICE(scroll_fill, "clear", "clear|set|colour|keep|wrap", "what a scroll uncovers"),
	CHOICE(read_screen, "bits", "bits|bytes", "what Read Screen gives for each pixel"),
	FLAG(screen_header, "1", "Read Screen starts with the width and the height"),
	FLAG(buzz_blocks, "0", "no command runs while the buzzer sounds"),
	CHOICE(old_directory, "top", "top|low", "the bit that holds a file's type, before 8.1"),
	FLAG(flush_keys, "0", "Auto Transmit On sends the keys in the buffer"),
	FLAG(touch_held, "0", "Auto Transmit Off also holds back touch bytes"),
	INT(flash_size, "262144", 1024, 1 << 24, "the file system's size"),
	FLAG(factory_files, "1", "new storage gets two fonts and a start screen"),
	INT(upload_timeout_ms, "2100", 1, 3600000, "silence that ends a transfer with a reset"),
	CHOICE(download, "stream", "stream|echo", "how 254 48 and 254 178 send their data"),
	INT(unused_entries, "2", 0, 100, "entries of the directory that are not in use"),
	FLAG(delete_any_type, "0", "254 173 takes more than fonts and bitmaps"),
	FLAG(abort_loses_file, "1", "an upload deletes the old file when it starts"),
	{}
};

static const struct glk_settings factory = {
	.flow.free = { 32, 96 }, .flow_codes = { 0xff, 0xfe },
	.auto_scroll = 1, .box_space = 1, .colour = GLK_INK,
	.backlight_on = 1, .brightness = 255, .contrast = 128, .bell = { 440, 100 },
	.auto_transmit = 1, .debounce = 8, .typematic_delay = 10, .typematic_interval = 2,
	.touch_mode = TOUCH_COORDINATES, .touch_events = 0x0f, .drag_threshold = 8,
	.pressure_threshold = 1000,
};

static void create(void *state, struct sim *sim)
{
	struct glk *g = state;

	g->sim = sim;
	sim_add_settings(sim, settings, &g->config);
	sim_add_controls(sim, glk_input_controls, g);
}

static const struct glk_type *find_type(int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (types[i].code == code)
			return &types[i];
	return NULL;
}

static bool start(void *state)
{
	struct glk *g = state;

	g->type = find_type(g->config.type);
	if (!g->type) {
		warnx("type %#x is no GLK or GLT; try 0x72, 0x7a or 0x1e", g->config.type);
		return false;
	}
	g->saved = factory;
	g->saved.protocol = g->config.protocol;
	g->saved.remember = g->config.remember;
	g->saved.lock = g->config.lock;
	g->saved.windows[0] = (struct glk_window){
		.box = { 0, 0, g->type->width, g->type->height }, .font = 1, .line_space = 1,
	};
	for (int key = 0; key < GLK_KEYS; key++) {
		g->saved.key_codes[ACTION_DOWN][key] = 'A' + key;
		g->saved.key_codes[ACTION_UP][key] = 'a' + key;
	}
	glk_store_init(g);
	return true;
}

static void power_on(void *state)
{
	struct glk *g = state;
	struct sim_port *port = sim_port(g->sim);
	const struct glk_command *cut = g->s.parser.command;
	bool announce = g->announce_reset;

	glk_transfer_end(g);
	memset(&g->s, 0, sizeof(g->s));
	g->s.parser.after_pixels = cut && cut->tail == TAIL_PIXELS;
	g->s.buffer.seen_ms = sim_now_ms(g->sim);
	g->announce_reset = false;
	g->now = g->saved;
	if (g->now.baud)
		port->baud = g->now.baud;
	if (g->now.i2c_address)
		port->i2c_address = g->now.i2c_address / 2;
	glk_draw_bitmap(g, START_SCREEN, 0, 0, g->now.windows[0].box);
	glk_run_script(g, START_SCRIPT);
	if (announce)
		glk_send(g, (uint8_t[]){ GLK_PREFIX, RESET_DONE }, 2);
}

static void destroy(void *state)
{
	glk_transfer_end(state);
}

static void changed(void *state, const char *setting)
{
	struct glk *g = state;
	const struct {
		const char *name;
		int *now, *saved, value;
	} mirrors[] = {
		{ "baud", &g->now.baud, &g->saved.baud, 0 },
		{ "i2c_address", &g->now.i2c_address, &g->saved.i2c_address, 0 },
		{ "protocol", &g->now.protocol, &g->saved.protocol, g->config.protocol },
		{ "remember", &g->now.remember, &g->saved.remember, g->config.remember },
		{ "lock", &g->now.lock, &g->saved.lock, g->config.lock },
	};

	for (size_t i = 0; i < ARRAY_SIZE(mirrors); i++) {
		if (strcmp(setting, mirrors[i].name))
			continue;
		*mirrors[i].now = mirrors[i].value;
		*mirrors[i].saved = mirrors[i].value;
	}
	/* The widths of a half-received command's fields may no longer hold. */
	if (!strcmp(setting, "firmware")) {
		g->s.parser.command = NULL;
		g->s.parser.len = 0;
	}
}

static void tick(void *state)
{
	struct glk *g = state;

	if (g->s.backlight_off_ms && sim_now_ms(g->sim) >= g->s.backlight_off_ms) {
		g->s.backlight_off_ms = 0;
		g->now.backlight_on = 0;
	}
	glk_buffer_tick(g);
	glk_input_tick(g);
	glk_widgets_tick(g);
	glk_transfer_tick(g);
}

static void get_glass(void *state, struct sim_glass *glass)
{
	struct glk *g = state;

	*glass = (struct sim_glass){ g->type->width, g->type->height, SIM_GREY8, g->s.pixels };
}

static void list_ints(struct json *j, const char *key, const int *values, size_t count)
{
	json_array(j, key);
	for (size_t i = 0; i < count; i++)
		json_int(j, NULL, values[i]);
	json_array_end(j);
}

#define NUMBER(name)	json_int(j, #name, s->name)
#define NUMBERS(name)	list_ints(j, #name, s->name, ARRAY_SIZE(s->name))

static void list_settings(struct json *j, const struct glk_settings *s)
{
	static const char *const repeats[] = { "typematic", "hold", "off" };

	json_string(j, "protocol", s->protocol == PROTOCOL_I2C ? "i2c" : "serial");
	json_string(j, "repeat", repeats[s->repeat]);
	json_string(j, "touch_mode", s->touch_mode == TOUCH_REGIONS ? "region" : "coordinate");
	json_int(j, "backlight", s->backlight_on ? s->brightness : 0);
	json_int(j, "flow", s->flow.mode);
	json_bytes(j, "key_down_codes", s->key_codes[ACTION_DOWN], GLK_KEYS);
	json_bytes(j, "key_up_codes", s->key_codes[ACTION_UP], GLK_KEYS);
	json_hex(j, "customer_data", s->customer_data, sizeof(s->customer_data));
	NUMBER(remember);
	NUMBER(lock);
	NUMBER(flow_trigger);
	NUMBERS(flow_codes);
	NUMBER(auto_scroll);
	NUMBER(box_space);
	NUMBER(colour);
	NUMBER(backlight_on);
	NUMBER(brightness);
	NUMBER(contrast);
	NUMBER(outputs);
	NUMBERS(bell);
	NUMBERS(input_beep);
	NUMBER(auto_transmit);
	NUMBER(debounce);
	NUMBER(typematic_delay);
	NUMBER(typematic_interval);
	NUMBER(touch_events);
	NUMBER(drag_threshold);
	NUMBER(pressure_threshold);
}

static void status(void *state, struct json *j)
{
	struct glk *g = state;

	list_settings(j, &g->now);
	json_object(j, "saved");
	list_settings(j, &g->saved);
	json_object_end(j);
	json_int(j, "baud", sim_port(g->sim)->baud);
	json_int(j, "i2c_address", sim_port(g->sim)->i2c_address);
	json_bool(j, "streaming", g->s.parser.len || g->s.transfer.take);
	json_int(j, "buffered", (int64_t)g->s.buffer.level);
	json_int(j, "keys_down", g->keys_down);
	json_bytes(j, "key_buffer", g->s.key_buffer, g->s.keys_held);
	json_int(j, "waiting_events", g->waiting_count);
	json_bool(j, "calibrating", g->s.calibration_left);
	json_hex(j, "scratchpad", g->s.scratchpad, sizeof(g->s.scratchpad));
	json_latin1(j, "text", g->s.text, strlen(g->s.text));
	list_ints(j, "cursor", g->s.cursor, 2);
	json_int(j, "window", g->s.window);
	json_int(j, "font", g->now.windows[g->s.window].font);
	json_array(j, "beeps");
	for (int i = 0; i < g->beep_count; i++)
		list_ints(j, NULL, g->beeps[i], 2);
	json_array_end(j);
	glk_widgets_status(g, j);
	glk_store_status(g, j);
}

static struct sim_model glk = {
	.name = "glk",
	.buses = BIT(SIM_SERIAL) | BIT(SIM_I2C),
	.size = sizeof(struct glk),
	.defaults = (const char *const[]){ "baud=19200", "i2c_address=0x28", "idle_byte=0", NULL },
	.slow = "any:1,89:15,100:3,120:2,33:2000,173:200,175:25,179:25,180:100,184:30,"
		"save:20,flash:8",
	.create = create,
	.start = start,
	.power_on = power_on,
	.destroy = destroy,
	.changed = changed,
	.receive = glk_receive,
	.tick = tick,
	.glass = get_glass,
	.status = status,
	.i2c_begin = glk_i2c_begin,
};

SIM_MODEL(glk)
