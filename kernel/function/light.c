// SPDX-License-Identifier: GPL-2.0-only
/*
 * Dimming, and other levels for a while.
 *
 * A module with its own power keeps those levels when the driver loses it. So the owner's are
 * noted for the next probe: in the module's RAM, or here if it has no room.
 */
#include <linux/string.h>

#include "function.h"
#include "light.h"

#define LIGHT_DIM_DIVISOR	8
/* When they are all in use, the oldest gives way. */
#define HOST_NOTES		64

struct host_note {
	const struct smartlcd_model *model;
	char serial[sizeof_field(struct smartlcd_info, serial)];
	enum smartlcd_noted_light light;
	u8 levels[SMARTLCD_LED_COLOURS];
};

/* Guards the two below. */
static DEFINE_MUTEX(host_notes_lock);
static struct host_note host_notes[HOST_NOTES];
static unsigned int host_notes_made;

static struct host_note *host_note_find(const struct smartlcd *lcd, enum smartlcd_noted_light light)
{
	struct host_note *note;

	for (note = host_notes; note < host_notes + HOST_NOTES; note++)
		if (note->model == lcd->model && note->light == light &&
		    !strcmp(note->serial, lcd->info.serial))
			return note;
	return NULL;
}

static int host_note_read(struct smartlcd *lcd, enum smartlcd_noted_light light, u8 *levels)
{
	struct host_note *note;

	mutex_lock(&host_notes_lock);
	note = host_note_find(lcd, light);
	if (note)
		memcpy(levels, note->levels, sizeof(note->levels));
	mutex_unlock(&host_notes_lock);
	return !!note;
}

static int host_note_write(struct smartlcd *lcd, enum smartlcd_noted_light light, const u8 *levels)
{
	struct host_note *note;

	mutex_lock(&host_notes_lock);
	note = host_note_find(lcd, light);
	if (levels) {
		if (!note)
			note = &host_notes[host_notes_made++ % HOST_NOTES];
		*note = (struct host_note){ .model = lcd->model, .light = light };
		memcpy(note->serial, lcd->info.serial, sizeof(note->serial));
		memcpy(note->levels, levels, sizeof(note->levels));
	} else if (note) {
		note->model = NULL;
	}
	mutex_unlock(&host_notes_lock);
	return 0;
}

static const struct smartlcd_note_ops *note_ops(const struct smartlcd_light *light)
{
	static const struct smartlcd_note_ops on_host = { host_note_read, host_note_write };
	const struct smartlcd_note_ops *in_module = light->setting.lcd->features.notes;

	return in_module && light->note < SMARTLCD_NOTED_STATUS ? in_module : &on_host;
}

static int light_send(struct smartlcd_setting *setting)
{
	struct smartlcd_light *light = container_of(setting, struct smartlcd_light, setting);
	u8 levels[SMARTLCD_LED_COLOURS];
	unsigned int i;
	int err;

	memcpy(levels, light->override ? light->override : light->levels, sizeof(levels));
	/* Dimming turns none off. */
	for (i = 0; i < ARRAY_SIZE(levels) && light->dimmed; i++)
		levels[i] = DIV_ROUND_UP(levels[i], LIGHT_DIM_DIVISOR);

	/* The note is written each time, since a restart makes the module forget it. */
	if (memcmp(levels, light->levels, sizeof(levels))) {
		light->noted = true;
		err = note_ops(light)->write(setting->lcd, light->note, light->levels);
		return err ? err : light->set(light, levels);
	}

	err = light->set(light, levels);
	if (!err && light->noted) {
		err = note_ops(light)->write(setting->lcd, light->note, NULL);
		light->noted = err;
	}
	return err;
}

void smartlcd_light_dim(struct smartlcd_light *light, bool dimmed)
{
	WRITE_ONCE(light->dimmed, dimmed);
	smartlcd_setting_assert(&light->setting);
}

int devm_smartlcd_light_init(struct smartlcd *lcd, struct smartlcd_light *light)
{
	unsigned int i;
	int ret;

	ret = devm_smartlcd_setting_init(lcd, &light->setting, light_send);
	if (!ret)
		ret = note_ops(light)->read(lcd, light->note, light->levels);
	if (ret <= 0)
		return ret;

	for (i = 0; i < ARRAY_SIZE(light->levels); i++)
		light->levels[i] = min_t(unsigned int, light->levels[i], light->max);
	light->noted = true;
	smartlcd_setting_assert(&light->setting);
	return 1;
}
