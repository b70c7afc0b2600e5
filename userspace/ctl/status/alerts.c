// SPDX-License-Identifier: GPL-2.0-only
/* The built-in alerts. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "alerts.h"

#define DISK_WARNING	0.95
#define DISK_CRITICAL	0.99
/* An alert ends only this far back from its limit, or it would come and go. */
#define DISK_MARGIN	0.01
#define DEGREES_MARGIN	3
/* Two readings, so that a fan has time to start. */
#define FAN_GRACE_MS	8000
/* Of 255. Below this, many fans do not start. */
#define STARTING_PWM	64

static enum state judge_temperature(const struct sensor *sensor, double margin)
{
	if (sensor->value + margin > sensor_critical(sensor))
		return STATE_CRITICAL;
	if (sensor->value + margin > sensor->high || sensor->value - margin < sensor->low)
		return STATE_WARNING;
	return STATE_OK;
}

enum state temperature_state(const struct sensor *sensor)
{
	return judge_temperature(sensor, 0);
}

static double share_of(const struct usage *usage)
{
	return usage->total ? (double)usage->used / (double)usage->total : 0;
}

static enum state judge_disk(const struct disk *disk, double margin)
{
	double share = fmax(share_of(&disk->space), share_of(&disk->inodes)) + margin;

	if (disk->is_read_only || share < DISK_WARNING)
		return STATE_OK;
	return share < DISK_CRITICAL ? STATE_WARNING : STATE_CRITICAL;
}

enum state disk_state(const struct disk *disk)
{
	return judge_disk(disk, 0);
}

/* Rise at once to @strict, and fall only to @lenient. */
static void settle(struct alerts *alerts, struct watch *watch, enum state strict, enum state lenient)
{
	alerts->page.has_news |= strict > watch->state;
	watch->state = MAX(strict, MIN(watch->state, lenient));
	alerts->page.alert = MAX(alerts->page.alert, watch->state);
}

/* A sensor that fails while it is too hot has not cooled down. */
static void check_temperature(struct alerts *alerts, struct watch *watch,
			      const struct sensor *sensor, const char *name)
{
	struct page *page = &alerts->page;
	bool is_cold = sensor->value - DEGREES_MARGIN < sensor->low;
	double limit = sensor_critical(sensor);

	if (sensor->reading == READING_GOOD)
		settle(alerts, watch, temperature_state(sensor), judge_temperature(sensor, DEGREES_MARGIN));
	else
		settle(alerts, watch, STATE_OK, sensor->reading == READING_IDLE ? STATE_OK : watch->state);
	if (watch->state == STATE_OK)
		return;

	if (watch->state == STATE_WARNING && (is_cold || !isnan(sensor->high)))
		limit = is_cold ? sensor->low : sensor->high;
	if (sensor->reading == READING_GOOD)
		page_add(page, ROW_TEXT, "", "%s is too %s: %.1f\u00a0°C, limit %.0f\u00a0°C", name,
			 is_cold ? "cold" : "hot", sensor->value, limit)->state = watch->state;
	else
		page_add(page, ROW_TEXT, "", "%s was past its limit, and has no reading now",
			 name)->state = watch->state;
}

/* A header with no fan on it reads 0 too, but has no minimum and has never turned. */
static bool is_too_slow(const struct sensor *fan, bool has_turned)
{
	if (fan->may_rest || !fan->pwm)
		return false;
	if (fan->value < fan->low)
		return true;
	return (has_turned || fan->is_configured) &&
	       (fan->is_faulty || (fan->value == 0 && fan->pwm >= STARTING_PWM));
}

/* A reading that fails changes nothing. */
static void check_fan(struct alerts *alerts, struct watch *watch, const struct sensor *fan,
		      const char *name, int64_t now_ms)
{
	enum state state = watch->state;

	watch->has_turned |= fan->value > 0;
	if (is_too_slow(fan, watch->has_turned)) {
		watch->slow_since_ms = watch->slow_since_ms ?: now_ms;
		if (now_ms - watch->slow_since_ms >= FAN_GRACE_MS)
			state = fan->value > 0 ? STATE_WARNING : STATE_CRITICAL;
	} else if (fan->reading == READING_GOOD) {
		watch->slow_since_ms = 0;
		state = STATE_OK;
	}
	settle(alerts, watch, state, state);

	if (state == STATE_CRITICAL)
		page_add(&alerts->page, ROW_TEXT, "", "%s has stopped", name)->state = state;
	else if (state == STATE_WARNING)
		page_add(&alerts->page, ROW_TEXT, "", "%s is too slow: %.0f\u00a0RPM", name,
			 fmax(fan->value, 0))->state = state;
}

static void check_disk(struct alerts *alerts, struct watch *watch, const struct disk *disk)
{
	double space = share_of(&disk->space), inodes = share_of(&disk->inodes);

	settle(alerts, watch, disk_state(disk), judge_disk(disk, DISK_MARGIN));
	if (watch->state == STATE_OK)
		return;
	if (inodes > space)
		page_add(&alerts->page, ROW_TEXT, "", "Disk %s has used %.0f%% of its inodes", disk->name,
			 ceil(100 * inodes))->state = watch->state;
	else
		page_add(&alerts->page, ROW_TEXT, "", "Disk %s is %.0f%% full", disk->name,
			 ceil(100 * space))->state = watch->state;
}

/* Move the watch of that name over from @known, where it is likely to have the same place. */
static struct watch *take_watch(struct alerts *alerts, struct alerts *known, const char *name)
{
	size_t place = alerts->watches.count;
	struct watch *watch = list_add(&alerts->watches);

	for (size_t i = 0; i < known->watches.count; i++) {
		struct watch *old = &known->watches.items[(place + i) % known->watches.count];

		if (old->name && !strcmp(old->name, name)) {
			*watch = *old;
			old->name = NULL;
			return watch;
		}
	}
	watch->name = or_die(strdup(name));
	return watch;
}

void alerts_check(struct alerts *alerts, const struct facts *facts, int64_t now_ms)
{
	struct alerts known = *alerts;

	*alerts = (struct alerts){
		.page = { .kind = PAGE_ALERTS, .name = "alerts", .title = "Alert",
			  .has_news = known.page.has_news },
	};
	list_for_each(sensor, &facts->sensors) {
		char key[2 * STATUS_TEXT], name[STATUS_TEXT];
		struct watch *watch;

		snprintf(key, sizeof(key), "%s/%s", sensor->chip, sensor->feature);
		watch = take_watch(alerts, &known, key);
		sensor_name(sensor, name);
		if (sensor->is_fan)
			check_fan(alerts, watch, sensor, name, now_ms);
		else
			check_temperature(alerts, watch, sensor, name);
	}
	list_for_each(disk, &facts->disks)
		check_disk(alerts, take_watch(alerts, &known, disk->name), disk);
	alerts->page.state = alerts->page.alert;
	alerts_free(&known);
}

void alerts_free(struct alerts *alerts)
{
	list_for_each(watch, &alerts->watches)
		free(watch->name);
	list_clear(&alerts->watches);
	page_clear(&alerts->page);
}
