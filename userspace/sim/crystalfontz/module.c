// SPDX-License-Identifier: GPL-2.0-only
/* A Crystalfontz module as a whole: its settings, its power-up state and its status. */
#include <err.h>
#include <string.h>

#include "crystalfontz/cf.h"

#define USB_BUFFER	2048
#define OTHER_BUFFER	1024
#define DEFAULT_ADDRESS	0x44

/* Indexed by the codes of command 33. */
static const int baud_rates[] = { 19200, 115200, 9600 };

static const struct sim_setting settings[] = {
	SIM_TEXT(struct cf_config, version, "", "the answer to command 1, if not the model's own"),
	SIM_FLAG(struct cf_config, stored_power, "0",
		 "a fan that the fail-safe has taken over reads as the power last set"),
	SIM_FLAG(struct cf_config, has_spi, "1", "command 33 knows the SPI and I2C interfaces"),
	SIM_FLAG(struct cf_config, has_auto_fan, "1", "there is a command 37/8"),
	SIM_FLAG(struct cf_config, option_bit5, "0",
		 "option bit 5 starts out set, and error packets are empty without it"),
	SIM_FLAG(struct cf_config, typos, "0", "answer as the datasheets' misprints say"),
	SIM_FLAG(struct cf_config, short_errors, "0", "error packets leave out the subcommand"),
	SIM_FLAG(struct cf_config, errors, "1", "error packets are on, now and at power-up"),
	SIM_FLAG(struct cf_config, reports, "1", "report packets are on, now and at power-up"),
	SIM_FLAG(struct cf_config, replies_need_reports, "0", "no replies while reports are off"),
	SIM_INT(struct cf_config, key_mask, "63", 0, 63, "keys reported, now and at power-up"),
	SIM_INT(struct cf_config, packet_timeout_ms, "0", 0, 60000,
		"give up on half a packet; 0 never does"),
	SIM_CHOICE(struct cf_config, delays, "settings", "none|settings|all",
		   "which slow commands take their time (all adds copying and formatting)"),
	SIM_FLAG(struct cf_config, boot_screen, "1", "something is on the glass at power-up"),
	SIM_INT(struct cf_config, fbscabs, "0", 0, CF_SCABS, "FBSCABs attached"),
	SIM_INT(struct cf_config, search_ms, "0", 0, 60000,
		"how long the search for FBSCABs goes on, after a start or command 37/6"),
	SIM_INT(struct cf_config, search_finds, "1", 0, CF_SCABS, "FBSCABs known meanwhile"),
	SIM_INT(struct cf_config, sensors, "2", 0, CF_SENSORS, "at first, on each FBSCAB"),
	SIM_FLAG(struct cf_config, tach_sleep, "1", "tachometers sleep until they are read"),
	SIM_INT(struct cf_config, responsiveness_bit, "4", 3, 4, "its lowest bit in command 37/8"),
	SIM_CHOICE(struct cf_config, card, "present", "present|absent|unformatted", "the microSD"),
	SIM_INT(struct cf_config, card_kib, "7761920", 0, INT_MAX, "its capacity"),
	SIM_INT(struct cf_config, flash_kib, "8192", 0, INT_MAX, "capacity of the on-board flash"),
	SIM_FLAG(struct cf_config, make_directories, "0", "creating a file creates its directory"),
	SIM_CHOICE(struct cf_config, eof, "empty", "empty|error", "a read at the end of a file"),
	SIM_FLAG(struct cf_config, lose_unclosed, "0", "a restart loses what an open file gained"),
	SIM_INT(struct cf_config, corrupt_write, "0", 0, INT_MAX,
		"store the Nth next file write with a flipped bit"),
	{}
};

void cf_create(struct cf *cf, struct sim *sim, const struct cf_variant *variant)
{
	static const char *const counters[] = {
		"errors", "stream_bytes", "watchdog_expiries", "host_resets", "host_power_offs",
		"host_power_ons",
	};

	cf->sim = sim;
	cf->variant = variant;
	cf->storage.fd = -1;
	sim_port(sim)->buffer = sim_port(sim)->bus == SIM_USB ? USB_BUFFER : OTHER_BUFFER;
	sim_add_settings(sim, settings, &cf->config);
	sim_add_controls(sim, cf_packet_controls, cf);
	sim_add_controls(sim, cf_panel_controls, cf);
	sim_add_controls(sim, cf_gpio_controls, cf);
	sim_add_controls(sim, cf_cooling_controls, cf);
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		sim_count(sim, counters[i], 0);
}

bool cf_start(void *state)
{
	struct cf *cf = state;

	cf->pins[CF_PIN_SENSE].input = CF_HIGH;
	cf_cooling_start(cf);
	return cf_volumes_start(cf);
}

void cf_take_time(struct cf *cf, enum cf_delays level, int ms)
{
	if (cf->config.delays >= (int)level)
		sim_delay_reply(cf->sim, ms);
}

void cf_apply_interface(struct cf *cf)
{
	struct sim_port *port = sim_port(cf->sim);
	const uint8_t *own = cf->now.interfaces[port->bus];
	unsigned int spi = cf->now.interfaces[SIM_SPI][1];

	port->disabled =
		!(own[0] & CF_INTERPRETER) || !(own[0] & CF_ENABLED || port->bus == SIM_USB);
	port->baud = baud_rates[cf->now.interfaces[SIM_SERIAL][1]];
	port->i2c_address = cf->now.interfaces[SIM_I2C][1];
	port->spi_mode = (spi & BIT(0) ? SIM_SPI_CPOL : 0) | (spi & BIT(1) ? SIM_SPI_CPHA : 0) |
			 (spi & BIT(2) ? SIM_SPI_LSB_FIRST : 0);
}

static void adopt_baud(struct cf *cf)
{
	int baud = cf->wiring.baud;

	for (size_t code = 0; code < ARRAY_SIZE(baud_rates); code++) {
		if (baud_rates[code] == baud) {
			cf->now.interfaces[SIM_SERIAL][1] = code;
			return;
		}
	}
	warnx("ignoring baud=%d; the module has 9600, 19200 and 115200", baud);
}

static void adopt_option(struct cf *cf, unsigned int option, bool on)
{
	uint8_t *options = cf->now.interfaces[sim_port(cf->sim)->bus];

	*options = (*options & ~option) | (on ? option : 0);
}

static void factory_settings(struct cf *cf)
{
	enum { OFF = CF_INTERPRETER | CF_REPORTS | CF_ERRORS, ON = OFF | CF_ENABLED };
	const char *banner = cf->variant->banner;
	struct cf_settings *s = &cf->now;

	*s = (struct cf_settings){
		.contrast = 127,
		.backlight = 100,
		.keypad_light = 100,
		.status_leds[0] = { 0, 255, 0 },
		.dimming = { [4] = 100, 100 },
		.key_masks = { CF_ALL_KEYS, CF_ALL_KEYS },
		.atx = { 0, 255 },
		.interfaces = {
			[SIM_SERIAL] = { ON, 1 },
			[SIM_USB] = { ON },
			[SIM_SPI] = { OFF },
			[SIM_I2C] = { OFF, DEFAULT_ADDRESS },
		},
	};
	memset(s->key_leds, 255, sizeof(s->key_leds));
	memset(s->text, ' ', sizeof(s->text));
	if (cf->config.boot_screen)
		memcpy(s->text[1], banner, strlen(banner));
	for (int i = 0; i < CF_PINS; i++)
		s->pins[i].mode = CF_PIN_HI_Z;
	s->pins[CF_PIN_LEDS + 6].level = 100;	/* the top LED's green */
}

/* What the owner did to the module before the simulation began. */
static void owner_settings(struct cf *cf)
{
	adopt_option(cf, CF_ENABLED, true);
	adopt_option(cf, CF_OPTION_BIT5, cf->config.option_bit5);
	adopt_option(cf, CF_REPORTS, cf->config.reports);
	adopt_option(cf, CF_ERRORS, cf->config.errors);
	adopt_baud(cf);
	cf->now.interfaces[SIM_I2C][1] = cf->wiring.i2c_address;
	memset(cf->now.key_masks, cf->config.key_mask, sizeof(cf->now.key_masks));
}

void cf_load_settings(struct cf *cf)
{
	factory_settings(cf);
	if (cf->has_saved)
		cf->now = cf->saved;
	else if (!cf->factory_reset)
		owner_settings(cf);
	cf_apply_interface(cf);
	cf_gpio_sample(cf);
	cf->variant->load(cf, cf->has_saved);
}

void cf_power_on(void *state)
{
	struct cf *cf = state;

	cf->wiring = *sim_port(cf->sim);
	cf->bootloader = cf->enter_bootloader;
	cf->enter_bootloader = false;
	cf->in_len = 0;
	cf->stream = NULL;
	cf->deaf_until_ms = 0;
	cf->keys_pressed = 0;
	cf->keys_released = 0;
	cf->watchdog_s = 0;
	cf_abandon_file(cf);
	cf_cooling_reset(cf);
	cf_load_settings(cf);
}

void cf_changed(void *state, const char *setting)
{
	struct cf *cf = state;

	if (!strcmp(setting, "reports")) {
		adopt_option(cf, CF_REPORTS, cf->config.reports);
	} else if (!strcmp(setting, "errors")) {
		adopt_option(cf, CF_ERRORS, cf->config.errors);
	} else if (!strcmp(setting, "key_mask")) {
		memset(cf->now.key_masks, cf->config.key_mask, sizeof(cf->now.key_masks));
	} else if (!strcmp(setting, "baud")) {
		cf->wiring.baud = sim_port(cf->sim)->baud;
		adopt_baud(cf);
	} else if (!strcmp(setting, "i2c_address")) {
		cf->wiring.i2c_address = sim_port(cf->sim)->i2c_address;
		cf->now.interfaces[SIM_I2C][1] = cf->wiring.i2c_address;
	}
	cf_apply_interface(cf);
	sim_glass_changed(cf->sim);
}

void cf_tick(void *state)
{
	struct cf *cf = state;
	int64_t now_ms = sim_now_ms(cf->sim);

	cf_packet_tick(cf);
	cf_system_tick(cf);
	cf_cooling_tick(cf, now_ms - cf->ticked_ms);
	cf->ticked_ms = now_ms;
}

void cf_status(struct cf *cf, struct json *j)
{
	static const char *const names[SIM_BUSES] = { "serial", "usb", "spi", "i2c" };

	cf_panel_status(cf, j);
	json_bool(j, "streaming", cf->stream);
	json_bool(j, "boot_state_saved", cf->has_saved);
	json_bool(j, "bootloader", cf->bootloader);
	json_int(j, "watchdog", cf->watchdog_s);
	json_bytes(j, "atx", cf->now.atx, sizeof(cf->now.atx));
	json_hex(j, "user_flash", cf->user_flash, sizeof(cf->user_flash));
	json_bool(j, "file_open", cf->storage.fd >= 0);
	json_object(j, "interfaces");
	for (int i = 0; i < SIM_BUSES; i++)
		json_bytes(j, names[i], cf->now.interfaces[i], sizeof(cf->now.interfaces[i]));
	json_object_end(j);
	cf_pins_status(j, cf->pins, cf->now.pins, CF_PINS);
	cf_cooling_status(cf, j);
}
