// SPDX-License-Identifier: GPL-2.0-only
/* The Crystalfontz CFA835: 244x68 in 16 greys. */
#include <string.h>

#include "cfa835/cfa835.h"

#define CELL_WIDTH	12
#define CELL_HEIGHT	17

static const struct sim_setting settings[] = {
	SIM_CHOICE(struct cfa835, rle_escape, "3", "3|4|none", "the byte that begins an RLE run"),
	SIM_CHOICE(struct cfa835, image_ack, "after", "after|before",
		   "whether command 40/2 is answered after its pixels"),
	SIM_CHOICE(struct cfa835, greys, "16", "16|32", "shades that the panel keeps"),
	SIM_FLAG(struct cfa835, gamma, "0", "gamma correction is on at power-up"),
	SIM_CHOICE(struct cfa835, polarity, "normal", "normal|inverted",
		   "whether shade 255 is a driven pixel"),
	{}
};

int cfa835_white(const struct cfa835 *m)
{
	return m->greys ? 0xf8 : 0xf0;
}

static int dot_row(int y)
{
	return y % CELL_HEIGHT * 8 / CELL_HEIGHT;
}

/* Text is never buffered. */
static void text_changed(struct cf *cf, int column, int row, int count)
{
	struct cfa835 *m = to_cfa835(cf);

	for (int y = row * CELL_HEIGHT; y < (row + 1) * CELL_HEIGHT; y++) {
		for (int x = column * CELL_WIDTH; x < (column + count) * CELL_WIDTH; x++) {
			bool lit = cf_text_dot(cf, x / CELL_WIDTH, row, x % CELL_WIDTH / 2,
					       dot_row(y));

			m->buffer[y][x] = lit ? cfa835_white(m) : 0;
			m->panel[y][x] = m->buffer[y][x];
		}
	}
	sim_glass_changed(cf->sim);
}

static void clear(struct cf *cf)
{
	struct cfa835 *m = to_cfa835(cf);

	memset(m->buffer, 0, sizeof(m->buffer));
	memset(m->panel, 0, sizeof(m->panel));
	for (int i = 0; i < CFA835_SLOTS; i++)
		if (m->videos[i].state != VIDEO_EMPTY)
			m->videos[i].state = VIDEO_STOPPED;
	sim_glass_changed(cf->sim);
}

static int save(struct cf *cf)
{
	struct cfa835 *m = to_cfa835(cf);

	memcpy(m->saved, m->panel, sizeof(m->saved));
	sim_count(cf->sim, "nv_writes", 1);
	return CF_OK;
}

static void load(struct cf *cf, bool saved)
{
	struct cfa835 *m = to_cfa835(cf);

	m->options = m->gamma ? CFA835_GAMMA : 0;
	memset(m->bridges, 0, sizeof(m->bridges));
	cfa835_media_reset(m);
	if (saved) {
		memcpy(m->buffer, m->saved, sizeof(m->buffer));
		cfa835_drawn(m);
		return;
	}
	clear(cf);
	for (int row = 0; row < CF_ROWS; row++)
		text_changed(cf, 0, row, CF_COLUMNS);
}

static const char *version(struct cf *cf __maybe_unused)
{
	return "CFA835:h2.0,f1.7";
}

static const struct cf_variant variant = {
	.banner = "Crystalfontz CFA835",
	.commands = (const struct cf_command *const[]){
		cfa835_graphics_commands, cfa835_media_commands, cfa835_bridge_commands, NULL
	},
	.version = version,
	.clear = clear,
	.text_changed = text_changed,
	.save = save,
	.load = load,
};

static void create(void *state, struct sim *sim)
{
	cf_create(state, sim, &variant);
	sim_add_settings(sim, settings, state);
	sim_add_controls(sim, cfa835_bridge_controls, state);
}

static void destroy(void *state)
{
	cf_abandon_file(state);
	cfa835_media_reset(state);
}

static void get_glass(void *state, struct sim_glass *glass)
{
	struct cfa835 *m = state;
	int white = cfa835_white(m);

	memcpy(m->glass, m->panel, sizeof(m->glass));
	for (int y = 0; y < CFA835_HEIGHT && (m->polarity || m->cf.now.cursor_style); y++)
		for (int x = 0; x < CFA835_WIDTH; x++)
			if (cf_cursor_dot(&m->cf, x / CELL_WIDTH, y / CELL_HEIGHT, dot_row(y)) !=
			    m->polarity)
				m->glass[y][x] ^= white;
	*glass = (struct sim_glass){ CFA835_WIDTH, CFA835_HEIGHT, SIM_GREY8, m->glass };
}

static void status(void *state, struct json *j)
{
	struct cfa835 *m = state;

	cf_status(&m->cf, j);
	json_bool(j, "manual_flush", m->options & CFA835_MANUAL_FLUSH);
	json_bool(j, "gamma", m->options & CFA835_GAMMA);
	json_array(j, "live");
	for (int i = 0; i < CF_LIVE_SLOTS; i++)
		json_bytes(j, NULL, m->cf.now.live[i], sizeof(m->cf.now.live[i]));
	json_array_end(j);
	cfa835_media_status(m, j);
}

static struct sim_model cfa835 = {
	.name = "cfa835",
	CF_MODEL,
	.size = sizeof(struct cfa835),
	.defaults = (const char *const[]){
		"usb_vid=0x223b", "usb_pid=0x0005", "usb_product=CFA835-USB",
		"serial=1134835TMI0000001", "i2c_address=0x44", NULL
	},
	.slow = "any:2,2:25,4:500,37:8,39:5,39/0:150,39/4:150,39/7:500,40/1:8,40/2:3",
	.create = create,
	.destroy = destroy,
	.glass = get_glass,
	.status = status,
};

SIM_MODEL(cfa835)
