/* SPDX-License-Identifier: GPL-2.0-only */
/* The built-in alerts: a temperature past its limit, a fan that has stopped, a full disk. */
#ifndef CTL_STATUS_ALERTS_H
#define CTL_STATUS_ALERTS_H

#include "facts.h"
#include "page.h"

/* What is remembered of a sensor or a disk. */
struct watch {
	char *name;
	enum state state;
	/* Of a fan: whether it has ever turned, and since when it has been too slow, or 0. */
	bool has_turned;
	int64_t slow_since_ms;
};

struct alerts {
	struct { LIST_OF(struct watch); } watches;
	/* It has no rows while all is well. */
	struct page page;
};

void alerts_check(struct alerts *alerts, const struct facts *facts, int64_t now_ms);
void alerts_free(struct alerts *alerts);

/* How a figure stands by itself, for the colour of its bar. */
enum state temperature_state(const struct sensor *sensor);
enum state disk_state(const struct disk *disk);

#endif
