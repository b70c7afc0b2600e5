// SPDX-License-Identifier: GPL-2.0-only
/* The model: settings, power and status. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pdscreen/pdscreen.h"

#define DEFAULT_BPM 120

#define INT(...)	SIM_INT(struct pd_config, __VA_ARGS__)
#define FLAG(...)	SIM_FLAG(struct pd_config, __VA_ARGS__)
#define CHOICE(...)	SIM_CHOICE(struct pd_config, __VA_ARGS__)

static const struct sim_setting settings[] = {
	CHOICE(crc, "zlib", "zlib|stm32|stm32-words", "the variant of CRC-32"),
	CHOICE(names, "both", "both|reference|other", "for commands that have two spellings"),
	INT(command_timeout_ms, "200", 1, 3600000, "silence that ends a half-received command"),
	FLAG(show_pic_answers, "0", "show_pic has a response"),
	FLAG(jpeg_refused, "0", "show_pic draws no JPEG file"),
	FLAG(jpeg_top_only, "0", "show_pic draws a JPEG file only at the top of the screen"),
	FLAG(note_play_answers, "0", "note_play has a response"),
	FLAG(boot_screen, "1", "both visible layers hold something at power-up"),
	CHOICE(overlap, "smear", "smear|forward|exact", "a layer_copy that overlaps itself"),
	INT(picture_ram, "2097152", 1, 1 << 24, "the room for show_pic_up"),
	INT(api_version, "1", 0, 65535, "what apiver answers"),
	SIM_TEXT(struct pd_config, fwrev, "Sep 19 2024.01", "what fwrev answers"),
	INT(flash_size, "33554432", 2 * PD_SECTOR, 1 << 25, "the size of the flash"),
	INT(flash_start, "0", 0, PD_SECTOR, "the lowest address that flashinfo allows"),
	CHOICE(header_entries, "n+1", "n+1|n", "entries in a media header whose first field is N"),
	CHOICE(media_crc, "exact", "exact|padded", "what the CRC after a picture covers"),
	FLAG(gap_crc, "1", "an empty entry has a CRC too"),
	INT(recache_polls, "2", 0, 1000, "how often an asynchronous recache says that it is busy"),
	FLAG(bad_firmware, "0", "every firmware file fails its CRC check"),
	{}
};

static void create(void *state, struct sim *sim)
{
	struct pd *p = state;

	p->sim = sim;
	p->flash_fd = -1;
	sim_add_settings(sim, settings, &p->config);
	sim_add_controls(sim, pd_touch_controls, p);
	sim_add_controls(sim, pd_board_controls, p);
	sim_add_controls(sim, pd_barcode_controls, p);
	sim_add_controls(sim, pd_printer_controls, p);
}

static bool start(void *state)
{
	pd_board_init(state);
	pd_firmware_init(state);
	return pd_flash_open(state);
}

static void power_on(void *state)
{
	struct pd *p = state;

	p->s = (struct pd_state){ .boot_ms = sim_now_ms(p->sim), .bpm = DEFAULT_BPM };
	p->shot_size = 0;
	sim_port(p->sim)->buffer = PD_BUFFER;
	pd_screen_reset(p);
	pd_recache(p, false);
}

static void destroy(void *state)
{
	struct pd *p = state;

	if (p->flash_fd >= 0)
		close(p->flash_fd);
	pd_log_clear(&p->log);
	pd_log_clear(&p->printer_log);
	free(p->firmware.data);
	free(p->media);
	free(p->upload);
	free(p->shot);
}

static void tick(void *state)
{
	pd_parser_tick(state);
	pd_touch_tick(state);
	pd_flash_tick(state);
}

static void status(void *state, struct json *j)
{
	struct pd *p = state;

	json_bool(j, "streaming", p->s.parser.len || p->s.parser.discarding);
	json_bool(j, "use_crc", p->s.use_crc);
	json_bool(j, "tft_on", p->s.tft_on);
	json_bool(j, "backlight_on", p->s.backlight_on);
	json_int(j, "brightness", p->s.brightness);
	json_int(j, "backlight", p->s.tft_on && p->s.backlight_on ? p->s.brightness : 0);
	json_bool(j, "fps_slow", p->s.slow);
	json_array(j, "layers_shown");
	json_bool(j, NULL, !p->s.hidden[LAYER_BACK]);
	json_bool(j, NULL, !p->s.hidden[LAYER_FRONT]);
	json_array_end(j);
	json_int(j, "bg_color", p->s.background);
	json_int(j, "touch_flags", p->s.touch_flags);
	json_bool(j, "capturing", p->s.capturing);
	json_bool(j, "scanning", p->s.scanning);
	pd_log_list(&p->log, j, "log");
	json_object(j, "firmware");
	json_int(j, "size", (int64_t)p->firmware.running_size);
	json_int(j, "crc32", p->firmware.running_crc);
	json_int(j, "staged_size", (int64_t)p->firmware.size);
	json_int(j, "flags", p->firmware.flags);
	json_object_end(j);
	pd_board_status(p, j);
	pd_media_status(p, j);
	pd_printer_status(p, j);
}

static struct sim_model pdscreen = {
	.name = "pdscreen",
	.buses = BIT(SIM_SERIAL) | BIT(SIM_I2C),
	.size = sizeof(struct pd),
	.defaults = (const char *const[]){ "baud=921600", "i2c_address=0x39", NULL },
	.slow = "any:1,fill_rect2:3,layer_copy:10,show_pic:10,rdsect:5,wrsect:15,recache:100,"
		"png:2,erase:220",
	.refuses_when_busy = true,
	.create = create,
	.start = start,
	.power_on = power_on,
	.destroy = destroy,
	.receive = pd_receive,
	.tick = tick,
	.glass = pd_get_glass,
	.status = status,
};

SIM_MODEL(pdscreen)
