// SPDX-License-Identifier: GPL-2.0-only
/* Pins: those of H1 with the LEDs and ADCs, and the rules shared with an FBSCAB's. */
#include <string.h>

#include "crystalfontz/cf.h"

#define DRIVE_MASK	0x07
#define DRIVE_RESERVED	6
#define ADC_MAX		4095
#define ADC_AVERAGE_GAIN 16

enum drive { OFF, WEAK, STRONG };

int cf_pin_set(struct cf *cf, struct cf_pin_setting *setting, const uint8_t *data, int len)
{
	if (cf_outside(cf, "the level", data[0], 0, 100))
		return CF_E_ARGUMENT;
	if (len > 1 && (data[1] > (CF_PIN_USER | DRIVE_MASK) ||
			(data[1] & DRIVE_MASK) == DRIVE_RESERVED))
		return cf_bad(cf, "pin mode %#x is reserved", data[1]);
	setting->level = data[0];
	if (len > 1)
		setting->mode = data[1];
	return CF_OK;
}

/* A pin under PWM reads as the level that it has most of the time. */
void cf_pin_sample(struct cf_pin *pin, const struct cf_pin_setting *setting)
{
	/* By drive mode, for a low and for a high output. */
	static const enum drive drives[8][2] = {
		{ WEAK, STRONG }, { STRONG, STRONG }, { OFF, OFF }, { STRONG, WEAK },
		{ OFF, STRONG }, { STRONG, STRONG }, { OFF, OFF }, { STRONG, OFF },
	};
	bool output = setting->level >= 50, high;
	enum drive drive = drives[setting->mode & DRIVE_MASK][output];

	if (!(setting->mode & CF_PIN_USER))
		drive = OFF;
	if (drive == STRONG || (drive == WEAK && pin->input == CF_FLOATING))
		high = output;
	else
		high = pin->input == CF_HIGH;
	pin->rose |= high && !pin->high;
	pin->fell |= !high && pin->high;
	pin->high = high;
}

int cf_pin_read(struct cf *cf, struct cf_pin *pin, const struct cf_pin_setting *setting)
{
	cf_put(cf, pin->high | pin->fell << 1 | pin->rose << 2);
	cf_put(cf, setting->level);
	cf_put(cf, setting->mode);
	pin->rose = false;
	pin->fell = false;
	return CF_OK;
}

static bool is_led(int index)
{
	return index >= CF_PIN_LEDS && index < CF_PIN_ADCS;
}

static bool taken_by_interface(struct cf *cf, int index)
{
	static const uint32_t pins[SIM_BUSES] = {
		[SIM_SERIAL] = BIT(15) | BIT(16),
		[SIM_SPI] = BIT(1) | BIT(2) | BIT(3) | BIT(19) | BIT(20),
		[SIM_I2C] = BIT(4) | BIT(17) | BIT(18),
	};

	for (int bus = 0; bus < SIM_BUSES; bus++)
		if (cf->now.interfaces[bus][0] & CF_ENABLED && pins[bus] & BIT(index))
			return true;
	return false;
}

void cf_gpio_sample(struct cf *cf)
{
	for (int i = 0; i < CF_PINS; i++) {
		struct cf_pin_setting setting = cf->now.pins[i];

		if (is_led(i))
			setting.mode = CF_PIN_USER | 1;
		else if (taken_by_interface(cf, i))
			setting.mode = CF_PIN_HI_Z;
		cf_pin_sample(&cf->pins[i], &setting);
	}
}

static int read_adc(struct cf *cf, struct cf_adc *adc)
{
	cf_put16(cf, adc->value * ADC_AVERAGE_GAIN);
	cf_put16(cf, adc->min);
	cf_put16(cf, adc->max);
	adc->min = adc->value;
	adc->max = adc->value;
	return CF_OK;
}

static int gpio(struct cf *cf, const uint8_t *data, int len)
{
	int index = data[0], adc = index - CF_PIN_ADCS, result;

	if (cf_outside(cf, "the pin", index, 0, CF_PINS - 1))
		return CF_E_ARGUMENT;
	if (len == 1) {
		cf_put(cf, index);
		if (adc >= 0 && adc < CF_ADCS && !(cf->now.pins[index].mode & CF_PIN_USER))
			return read_adc(cf, &cf->adcs[adc]);
		return cf_pin_read(cf, &cf->pins[index], &cf->now.pins[index]);
	}
	result = cf_pin_set(cf, &cf->now.pins[index], data + 1, is_led(index) ? 1 : len - 1);
	if (!result && is_led(index)) {
		/* Green then red, from the bottom LED up. */
		int led = 3 - (index - CF_PIN_LEDS) / 2;
		bool green = (index - CF_PIN_LEDS) % 2 == 0;

		cf->now.status_leds[led][green] = data[1] * 255 / 100;
	}
	cf_gpio_sample(cf);
	return result;
}

const struct cf_command cf_gpio_commands[] = {
	{ CF_GPIO, CF_NO_SUB, 1, 3, gpio },
	{}
};

static void do_gpio(void *owner, struct sim_request *req)
{
	struct cf *cf = owner;
	bool on_scab = req->argc > 2;
	int scab = on_scab ? sim_arg_int(req, 0, 0, CF_SCABS - 1) : 0;
	int index = sim_arg_int(req, on_scab, 0, (on_scab ? CF_SCAB_PINS : CF_PINS) - 1);
	enum cf_input input = sim_arg_choice(req, on_scab + 1, "float|low|high");

	if (req->failed)
		return;
	(on_scab ? cf->scabs[scab].pins : cf->pins)[index].input = input;
	cf_gpio_sample(cf);
	cf_scab_sample(&cf->scabs[scab]);
}

static void do_adc(void *owner, struct sim_request *req)
{
	struct cf *cf = owner;
	struct cf_adc *adc = &cf->adcs[sim_arg_int(req, 0, 0, CF_ADCS - 1)];
	int value = sim_arg_int(req, 1, 0, ADC_MAX);

	if (req->failed)
		return;
	adc->value = value;
	adc->min = MIN(adc->min, value);
	adc->max = MAX(adc->max, value);
}

const struct sim_control cf_gpio_controls[] = {
	{ "gpio", "[SCAB] INDEX float|low|high", 2, 3, do_gpio },
	{ "adc", "CHANNEL COUNTS", 2, 2, do_adc },
	{}
};

void cf_pins_status(struct json *j, const struct cf_pin *pins,
		    const struct cf_pin_setting *settings, int count)
{
	json_array(j, "gpio");
	for (int i = 0; i < count; i++) {
		json_object(j, NULL);
		json_int(j, "level", settings[i].level);
		json_int(j, "drive", settings[i].mode & DRIVE_MASK);
		json_bool(j, "user", settings[i].mode & CF_PIN_USER);
		json_bool(j, "high", pins[i].high);
		json_object_end(j);
	}
	json_array_end(j);
}
