// SPDX-License-Identifier: GPL-2.0-only
/* Identity, non-volatile settings, restarts, interfaces, ATX and the watchdog. */
#include <string.h>

#include "crystalfontz/cf.h"

#define FLASH_WRITE_MS		425
#define RELOAD_MS		100
#define LONG_HOLD_MS		4000
#define SHORT_HOLD_MS		250

enum { ATX_KEY_RESTART = BIT(5), ATX_KEY_POWER_ON = BIT(6), ATX_KEY_POWER_OFF = BIT(7) };

#define MAGIC(a, b, c) ((a) << 16 | (b) << 8 | (c))

enum restart {
	RELOAD_SETTINGS = MAGIC(8, 18, 99),
	RESET_HOST = MAGIC(12, 28, 97),
	POWER_OFF_HOST = MAGIC(3, 11, 95),
	RESTART_MODULE = MAGIC(8, 25, 48),
	RESTORE_DEFAULTS = MAGIC(10, 8, 98),
	ENTER_BOOTLOADER = MAGIC(88, 207, 5),
};

static int ping(struct cf *cf, const uint8_t *data, int len)
{
	return cf_put_bytes(cf, data, len);
}

static int information(struct cf *cf, const uint8_t *data, int len)
{
	const char *const answers[] = {
		*cf->config.version ? cf->config.version : cf->variant->version(cf),
		sim_serial_number(cf->sim),
		"1v0",			/* the bootloader's version */
		"20250101-120000",	/* the firmware's date */
	};
	int item = len ? data[0] : 0;

	if (cf_outside(cf, "the item", item, 0, cf->variant->colour ? 3 : 1))
		return CF_E_ARGUMENT;
	return cf_put_bytes(cf, answers[item], strlen(answers[item]));
}

static int write_flash(struct cf *cf, const uint8_t *data, int len)
{
	/* The area is erased as a whole, so a short write does not keep the rest. */
	memset(cf->user_flash, 0, sizeof(cf->user_flash));
	memcpy(cf->user_flash, data, len);
	sim_count(cf->sim, "nv_writes", 1);
	cf_take_time(cf, CF_DELAY_SETTINGS, FLASH_WRITE_MS);
	return CF_OK;
}

static int read_flash(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	if (cf_outside(cf, "the count", data[0], 1, CF_MAX_DATA))
		return CF_E_ARGUMENT;
	return cf_put_bytes(cf, cf->user_flash, data[0]);
}

static int save(struct cf *cf, const uint8_t *data __maybe_unused, int len __maybe_unused)
{
	int result = cf->variant->save(cf);

	if (result)
		return result;
	cf->saved = cf->now;
	cf->has_saved = true;
	for (int i = 0; i < cf->config.fbscabs; i++)
		cf->scabs[i].saved = cf->scabs[i].now;
	cf_take_time(cf, CF_DELAY_SETTINGS, FLASH_WRITE_MS);
	return CF_OK;
}

static bool atx_usable(struct cf *cf)
{
	for (int pin = CF_PIN_SENSE; pin <= CF_PIN_RESET; pin++)
		if (cf->now.pins[pin].mode & CF_PIN_USER)
			return false;
	return !(cf->now.interfaces[SIM_SPI][0] & CF_ENABLED);
}

/* Presses one of the host's buttons. The CFA835 then restarts; the CFA039A0 reloads. */
static void pulse(struct cf *cf, const char *counter)
{
	sim_count(cf->sim, counter, 1);
	cf->watchdog_s = 0;
	if (cf->variant->colour) {
		cf_cooling_reset(cf);
		cf_load_settings(cf);
	} else {
		sim_restart(cf->sim);
	}
}

static int restart(struct cf *cf, const uint8_t *data, int len __maybe_unused)
{
	enum restart kind = MAGIC(data[0], data[1], data[2]);

	switch (kind) {
	case RELOAD_SETTINGS:
		if (cf->variant->colour && !cf->has_saved)
			return CF_E_NO_FILE;
		sim_work(cf->sim, "reload", 1);
		cf_finish(cf, CF_OK);
		cf_load_settings(cf);
		if (!cf->variant->colour)
			cf->deaf_until_ms = sim_now_ms(cf->sim) + RELOAD_MS;
		return CF_LATER;
	case RESET_HOST:
	case POWER_OFF_HOST:
		if (!atx_usable(cf))
			return CF_E_ATX_PINS;
		cf_finish(cf, CF_OK);
		pulse(cf, kind == RESET_HOST ? "host_resets" : "host_power_offs");
		return CF_LATER;
	case RESTORE_DEFAULTS:
		cf->has_saved = false;
		cf->factory_reset = true;
		sim_count(cf->sim, "nv_writes", 1);
		break;
	case RESTART_MODULE:
		break;
	default:
		if (kind != ENTER_BOOTLOADER || !cf->variant->colour)
			return cf_bad(cf, "%d %d %d is no kind of restart", data[0], data[1],
				      data[2]);
		cf->enter_bootloader = true;
	}
	sim_restart(cf->sim);
	return CF_OK;
}

static int atx(struct cf *cf, const uint8_t *data, int len)
{
	if (!len)
		return cf_put_bytes(cf, cf->now.atx, sizeof(cf->now.atx));
	if (len == 2 && cf_outside(cf, "the pulse length", data[1], 1, 255))
		return CF_E_ARGUMENT;
	if (data[0] && !atx_usable(cf))
		return CF_E_ATX_PINS;
	memcpy(cf->now.atx, data, len);
	return CF_OK;
}

static int watchdog(struct cf *cf, const uint8_t *data, int len)
{
	if (len) {
		cf->watchdog_s = data[0];
		cf->watchdog_fed_ms = sim_now_ms(cf->sim);
	} else {
		cf_put(cf, cf->watchdog_s);
	}
	return CF_OK;
}

static bool held(struct cf *cf, unsigned int function, enum cf_key key, int ms)
{
	if (!(cf->now.atx[0] & function) || !(cf->keys_down & BIT(key)) || !cf->key_down_ms[key] ||
	    sim_now_ms(cf->sim) - cf->key_down_ms[key] < ms)
		return false;
	cf->key_down_ms[key] = 0;
	return true;
}

void cf_system_tick(struct cf *cf)
{
	bool host_on = cf->pins[CF_PIN_SENSE].high;

	if (cf->watchdog_s && sim_now_ms(cf->sim) - cf->watchdog_fed_ms > cf->watchdog_s * 1000LL) {
		cf->watchdog_s = 0;
		sim_count(cf->sim, "watchdog_expiries", 1);
		sim_count(cf->sim, "host_resets", atx_usable(cf));
		sim_restart(cf->sim);
	}
	if (!atx_usable(cf))
		return;
	if (host_on && held(cf, ATX_KEY_RESTART, CF_KEY_ENTER, LONG_HOLD_MS))
		pulse(cf, "host_resets");
	else if (!host_on && held(cf, ATX_KEY_POWER_ON, CF_KEY_ENTER, SHORT_HOLD_MS))
		pulse(cf, "host_power_ons");
	else if (host_on && held(cf, ATX_KEY_POWER_OFF, CF_KEY_EXIT, LONG_HOLD_MS))
		sim_count(cf->sim, "host_power_offs", 1);
}

static int interface(struct cf *cf, const uint8_t *data, int len)
{
	/* The datasheets number the interfaces as enum sim_bus does. */
	static const int sizes[] = {
		[SIM_SERIAL] = 2, [SIM_USB] = 1, [SIM_SPI] = 3, [SIM_I2C] = 3
	};
	int bus = data[0];

	if (cf_outside(cf, "the interface", bus, 0, SIM_BUSES - 1))
		return CF_E_ARGUMENT;
	if (bus > SIM_USB && !cf->config.has_spi)
		return CF_E_ARGUMENT;
	if (len == 1) {
		cf_put(cf, bus);
		return cf_put_bytes(cf, cf->now.interfaces[bus], sizes[bus]);
	}
	if (cf_outside(cf, "the length", len, sizes[bus] + 1, sizes[bus] + 1) ||
	    (bus == SIM_SERIAL && cf_outside(cf, "the baud rate code", data[2], 0, 2)) ||
	    (bus == SIM_I2C && (cf_outside(cf, "the address", data[2], 0, 0x7f) ||
				cf_outside(cf, "the speed", data[3], 0, 1))))
		return CF_E_ARGUMENT;
	/* The acknowledgement goes out under the old settings. */
	cf_finish(cf, CF_OK);
	memcpy(cf->now.interfaces[bus], data + 1, sizes[bus]);
	cf_apply_interface(cf);
	cf_gpio_sample(cf);
	return CF_LATER;
}

const struct cf_command cf_system_commands[] = {
	{ CF_PING, CF_NO_SUB, 0, CF_MAX_DATA, ping },
	{ CF_INFO, CF_NO_SUB, 0, 1, information },
	{ CF_WRITE_FLASH, CF_NO_SUB, 1, CF_MAX_DATA, write_flash },
	{ CF_READ_FLASH, CF_NO_SUB, 1, 1, read_flash },
	{ CF_SAVE, CF_NO_SUB, 0, 0, save },
	{ CF_RESTART, CF_NO_SUB, 3, 3, restart },
	{ CF_ATX, CF_NO_SUB, 0, 2, atx },
	{ CF_WATCHDOG, CF_NO_SUB, 0, 1, watchdog },
	{ CF_INTERFACE, CF_NO_SUB, 1, 4, interface },
	{}
};
