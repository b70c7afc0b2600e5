// SPDX-License-Identifier: GPL-2.0-only
/* Identity and settings: alike on every Crystalfontz model. */
#include <linux/string.h>

#include <shared/character-displays.h>

#include "cfa.h"
#include "family/models.h"

#define CFA_INFO_SERIAL		1
#define CFA_ALL_KEYS		GENMASK(CFA_KEYS - 1, 0)

static int cfa_check(struct smartlcd *lcd)
{
	u8 masks[2];
	int err;

	err = smartlcd_cfa_check_canary(lcd);
	if (err)
		return err;

	err = smartlcd_cfa_check_interface(lcd);
	if (err)
		return err;

	err = cfa_get(lcd, CFA_KEY_MASKS, masks, sizeof(masks));
	if (err)
		return err;
	return (masks[0] & masks[1] & CFA_ALL_KEYS) == CFA_ALL_KEYS ? 0 : -ESTALE;
}

static int cfa_restore(struct smartlcd *lcd)
{
	const struct cfa_variant *variant = to_cfa(lcd)->variant;
	int err;

	/* Set the canary first, so that a restart during the other settings is noticed. */
	err = smartlcd_cfa_set_canary(lcd);
	if (!err)
		err = smartlcd_cfa_restore_interface(lcd);
	if (!err)
		err = cfa_set(lcd, CFA_KEY_MASKS, CFA_ALL_KEYS, CFA_ALL_KEYS);
	if (!err && variant->restore)
		err = variant->restore(lcd);
	if (!err)
		err = smartlcd_cfa_relight(lcd);
	return err;
}

/* A USB ID is only a hint: the version string says what the module is. */
static void cfa_believe_version(struct smartlcd *lcd)
{
	static const struct smartlcd_model * const models[] = {
		&smartlcd_cfa835, &smartlcd_cfa039a0
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(models); i++) {
		const struct cfa_variant *variant = models[i]->data;

		if (strstarts(lcd->info.version, variant->prefix)) {
			lcd->model = models[i];
			to_cfa(lcd)->variant = variant;
			strscpy_pad(lcd->info.model, models[i]->name, sizeof(lcd->info.model));
		}
	}
}

static int cfa_identify(struct smartlcd *lcd)
{
	const struct cfa_request version = { .command = CFA_INFO };
	const struct cfa_request serial = { CFA_PAYLOAD(CFA_INFO, CFA_INFO_SERIAL) };
	struct smartlcd_info *info = &lcd->info;
	u8 text[CFA_MAX_DATA];
	int len, err;

	len = smartlcd_cfa_call(lcd, SMARTLCD_CONTROL, &version, text, 0, sizeof(text));
	if (len < 0)
		return -ENODEV;

	smartlcd_copy_text(info->version, sizeof(info->version), text, len);
	dev_dbg(&lcd->dev, "the module calls itself \"%s\"\n", info->version);
	err = smartlcd_refuse_character_display(lcd, character_display_called(info->version));
	if (err)
		return err;

	if (lcd->port.model_is_guess)
		cfa_believe_version(lcd);
	if (!strstarts(info->version, to_cfa(lcd)->variant->prefix) || !strstr(info->version, ":h"))
		return -ENODEV;

	len = smartlcd_cfa_call(lcd, SMARTLCD_CONTROL, &serial, text, 0, sizeof(text));
	if (len > 0 && text[0] > ' ')
		smartlcd_copy_name(info->serial, sizeof(info->serial), text, len);
	return min(len, 0);
}

static int cfa_probe(struct smartlcd *lcd)
{
	int err;

	lcd->info.claims = SMARTLCD_CLAIM_SCREEN | SMARTLCD_CLAIM_STORAGE |
			   SMARTLCD_CLAIM_DRAW_ONLY;
	lcd->info.max_data = 1 + CFA_MAX_DATA;
	lcd->info.max_reply = CFA_MAX_DATA;
	lcd->features.keypad = &smartlcd_cfa_keypad_ops;
	lcd->features.cooling = &smartlcd_cfa_cooling_ops;
	lcd->features.notes = &smartlcd_cfa_note_ops;
	lcd->features.gpio = &smartlcd_cfa_gpio_ops;
	lcd->features.adc = &smartlcd_cfa_adc_ops;
	lcd->features.watchdog = &smartlcd_cfa_watchdog_ops;
	lcd->features.nvmem = &smartlcd_cfa_nvmem_ops;

	err = cfa_identify(lcd);
	if (!err)
		err = smartlcd_cfa_restore_interface(lcd);
	if (!err)
		err = to_cfa(lcd)->variant->probe(lcd);
	if (!err)
		smartlcd_cfa_find_dark_note(lcd);
	return err;
}

static int cfa_init(struct smartlcd *lcd)
{
	struct cfa *cfa;

	cfa = devm_kzalloc(&lcd->dev, sizeof(*cfa), GFP_KERNEL);
	if (!cfa)
		return -ENOMEM;

	cfa->lcd = lcd;
	cfa->variant = lcd->model->data;
	mutex_init(&cfa->lights_lock);
	lcd->priv = cfa;

	smartlcd_cfa_interface_init(cfa);
	return smartlcd_cfa_transport_init(cfa);
}

const struct smartlcd_family smartlcd_cfa_family = {
	.init = cfa_init,
	.probe = cfa_probe,
	.receive = smartlcd_cfa_receive,
	.wanted = smartlcd_cfa_wanted,
	.resync = smartlcd_cfa_resync,
	.restore = cfa_restore,
	.darken = smartlcd_cfa_darken,
	.check = cfa_check,
	.validate = smartlcd_cfa_validate,
	.run = smartlcd_cfa_run,
	.claim = smartlcd_cfa_claim,
};
