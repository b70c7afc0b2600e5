// SPDX-License-Identifier: GPL-2.0-only
/*
 * A module with its own power stays dimmed or blanked when the driver loses it. So the
 * owner's levels are noted for the next probe: in the module's RAM, or here if it has none.
 */
#include <linux/string.h>

#include "light-note.h"

/* When they are all in use, the oldest gives way. */
#define HOST_NOTES	32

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

static const struct smartlcd_note_ops *note_ops(const struct smartlcd *lcd)
{
	static const struct smartlcd_note_ops on_host = { host_note_read, host_note_write };

	return lcd->features.notes ? lcd->features.notes : &on_host;
}

/* For the probe. Returns 1 and fills in @levels if there is a note, 0 if not, or an errno. */
int smartlcd_light_note_find(struct smartlcd *lcd, struct smartlcd_light_note *note, u8 *levels)
{
	int found = note_ops(lcd)->read(lcd, note->light, levels);

	note->left = found > 0;
	return found;
}

/* Call before each setting of lower levels, since a restart makes the module forget. */
int smartlcd_light_note_leave(struct smartlcd *lcd, struct smartlcd_light_note *note,
			      const u8 *levels)
{
	note->left = true;
	return note_ops(lcd)->write(lcd, note->light, levels);
}

/* Call once the module has the owner's levels again. */
int smartlcd_light_note_remove(struct smartlcd *lcd, struct smartlcd_light_note *note)
{
	int err = note->left ? note_ops(lcd)->write(lcd, note->light, NULL) : 0;

	note->left = err;
	return err;
}
