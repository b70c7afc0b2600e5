// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which thermometer is which. A board lists them in the order of its search, so they move
 * up when one is lost. A channel therefore belongs to an ID, wherever that is now.
 */
#include <linux/ctype.h>
#include <linux/string.h>

#include "cooling.h"

#define SENSOR_UNUSED	"-"

static int sensors_find(const struct sensor_map *map, const char *id)
{
	int channel;

	for (channel = 0; channel < SMARTLCD_SENSORS; channel++)
		if (!strcmp(map->ids[channel], id))
			return channel;
	return -1;
}

/* The channel of the thermometer in @slot, or -1. */
int smartlcd_sensors_channel(const struct sensor_map *map, int slot)
{
	int channel;

	for (channel = 0; channel < SMARTLCD_SENSORS; channel++)
		if (map->slots[channel] == slot)
			return channel;
	return -1;
}

/* Only a full board gives a newcomer the channel of a thermometer that is gone. */
static int sensors_spare_channel(const struct sensor_map *map, int slot)
{
	int channel = map->ids[slot][0] ? sensors_find(map, "") : slot;

	return channel < 0 ? smartlcd_sensors_channel(map, SENSOR_GONE) : channel;
}

/* Fill in @map's slots, and add the thermometers that it lacks. */
static void sensors_place(struct sensor_map *map, char (*found)[SMARTLCD_ID_SIZE])
{
	int slot, channel;

	memset(map->slots, SENSOR_GONE, sizeof(map->slots));
	for (slot = 0; slot < SMARTLCD_SENSORS; slot++) {
		channel = sensors_find(map, found[slot]);
		if (found[slot][0] && channel >= 0)
			map->slots[channel] = slot;
	}
	for (slot = 0; slot < SMARTLCD_SENSORS; slot++) {
		if (!found[slot][0] || sensors_find(map, found[slot]) >= 0)
			continue;
		channel = sensors_spare_channel(map, slot);
		strscpy_pad(map->ids[channel], found[slot], SMARTLCD_ID_SIZE);
		map->slots[channel] = slot;
	}
}

/* A chip shows the thermometers that it has seen, or if @afresh those that are there now. */
static void sensors_show(struct board *board, bool afresh)
{
	u16 shown = afresh ? 0 : board->shown;
	unsigned int channel;

	for (channel = 0; channel < SMARTLCD_SENSORS; channel++)
		if (board->sensors.slots[channel] != SENSOR_GONE)
			shown |= BIT(channel);

	board->chip_outdated |= shown != board->shown;
	WRITE_ONCE(board->shown, shown);
	if (board->chip_outdated)
		smartlcd_cooling_renew_chips(board->lcd);
}

static int sensors_adopt(struct board *board, const struct sensor_map *map, bool renumbered)
{
	bool moved = memcmp(map->slots, board->sensors.slots, sizeof(map->slots));

	/* The fans know nothing of IDs. */
	if (!moved) {
		memcpy(board->sensors.ids, map->ids, sizeof(map->ids));
		return 0;
	}

	board->chip_outdated |= renumbered;
	memset(board->temps_state, 0, sizeof(board->temps_state));
	return smartlcd_fans_follow_sensors(board, map, renumbered);
}

static int sensors_list(struct board *board, char (*found)[SMARTLCD_ID_SIZE])
{
	unsigned int slot;
	int err = 0;

	for (slot = 0; slot < SMARTLCD_SENSORS && !err; slot++)
		err = board->ops->sensor_id(board->lcd, board->index, slot, found[slot]);
	return err ? err : smartlcd_board_check_place(board);
}

static int sensors_take_list(struct board *board, char (*found)[SMARTLCD_ID_SIZE], bool afresh)
{
	struct sensor_map map = board->sensors;
	int err;

	lockdep_assert_held(&board->read_lock);

	sensors_place(&map, found);
	err = sensors_adopt(board, &map, false);
	sensors_show(board, afresh);
	return err;
}

static int sensors_search(struct board *board)
{
	char found[SMARTLCD_SENSORS][SMARTLCD_ID_SIZE];
	int err = sensors_list(board, found);

	return err ? err : sensors_take_list(board, found, false);
}

/*
 * For the scan, which alone moves boards. Readers do not wait for the list, which takes many
 * turns on a busy link. If it is out of date by then, the next reading or feed notices.
 */
int smartlcd_sensors_search(struct board *board, bool afresh)
{
	char found[SMARTLCD_SENSORS][SMARTLCD_ID_SIZE];
	int err = sensors_list(board, found);

	if (err)
		return err;

	mutex_lock(&board->read_lock);
	err = sensors_take_list(board, found, afresh);
	mutex_unlock(&board->read_lock);
	return err;
}

/* -ESTALE if the thermometer is not where it was. */
static int sensor_check(struct board *board, unsigned int channel)
{
	int slot = board->sensors.slots[channel];
	char id[SMARTLCD_ID_SIZE];
	int err;

	if (slot == SENSOR_GONE)
		return -ESTALE;

	err = board->ops->sensor_id(board->lcd, board->index, slot, id);
	if (err)
		return err;
	return strcmp(id, board->sensors.ids[channel]) ? -ESTALE : 0;
}

/* Search again if the thermometer of any of these @channels has moved, or is gone. */
void smartlcd_sensors_verify(struct board *board, unsigned long channels)
{
	unsigned int channel;
	int err = 0;

	lockdep_assert_held(&board->read_lock);

	for_each_set_bit(channel, &channels, SMARTLCD_SENSORS)
		if (!err)
			err = sensor_check(board, channel);
	if (err == -ESTALE)
		sensors_search(board);
}

/* The ID is asked for afterwards, in the same turn, so that it vouches for the reading. */
static int sensor_try_read(struct board *board, unsigned int channel, long *temp)
{
	int slot = board->sensors.slots[channel];
	int err, check = 0;

	if (slot == SENSOR_GONE)
		return -ESTALE;

	err = smartlcd_link_begin(board->lcd, SMARTLCD_CONTROL);
	if (err)
		return err;

	err = board->ops->read_temp(board->lcd, board->index, slot, temp);
	if (!err || err == -ENODATA || err == -EBADMSG)
		check = sensor_check(board, channel);
	smartlcd_link_end(board->lcd);
	return check ? check : err;
}

int smartlcd_sensor_read(struct board *board, unsigned int channel, long *temp)
{
	int err = sensor_try_read(board, channel, temp);

	if (err != -ESTALE)
		return err;

	err = sensors_search(board);
	if (!err)
		err = sensor_try_read(board, channel, temp);
	return err == -ESTALE ? -ENODATA : err;
}

/* A line for each channel. @buf is a page of sysfs. */
ssize_t smartlcd_sensors_print(struct board *board, char *buf)
{
	unsigned int channel;
	int len = 0;

	mutex_lock(&board->read_lock);
	for (channel = 0; channel < SMARTLCD_SENSORS; channel++) {
		const char *id = board->sensors.ids[channel];

		len += sysfs_emit_at(buf, len, "%s\n", id[0] ? id : SENSOR_UNUSED);
	}
	mutex_unlock(&board->read_lock);
	return len;
}

static int sensors_parse(struct sensor_map *map, const char *text)
{
	unsigned int channel;

	for (channel = 0; *(text = skip_spaces(text)); channel++) {
		char id[SMARTLCD_ID_SIZE] = {};
		size_t len;

		for (len = 0; len < sizeof(id) - 1 && isgraph(*text); len++)
			id[len] = tolower(*text++);
		if (channel == SMARTLCD_SENSORS || (*text && !isspace(*text)))
			return -EINVAL;
		if (!strcmp(id, SENSOR_UNUSED))
			continue;
		if (strspn(id, "0123456789abcdef") != len || sensors_find(map, id) >= 0)
			return -EINVAL;
		memcpy(map->ids[channel], id, sizeof(id));
	}
	return 0;
}

/* Give the channels to the IDs in @text, which is as smartlcd_sensors_print() makes it. */
int smartlcd_sensors_renumber(struct board *board, const char *text)
{
	char found[SMARTLCD_SENSORS][SMARTLCD_ID_SIZE] = {};
	const struct sensor_map *old = &board->sensors;
	struct sensor_map map = {};
	unsigned int channel;
	int err;

	err = sensors_parse(&map, text);
	if (err)
		return err;

	mutex_lock(&board->read_lock);
	for (channel = 0; channel < SMARTLCD_SENSORS; channel++)
		if (old->slots[channel] != SENSOR_GONE)
			memcpy(found[old->slots[channel]], old->ids[channel], SMARTLCD_ID_SIZE);
	sensors_place(&map, found);
	err = sensors_adopt(board, &map, true);
	sensors_show(board, board->chip_outdated);
	mutex_unlock(&board->read_lock);
	return err;
}
