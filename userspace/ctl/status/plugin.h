/* SPDX-License-Identifier: GPL-2.0-only */
/* Pages that are programs: plugin.c runs one, plugin-page.c words it, and plugins.c has them all. */
#ifndef CTL_STATUS_PLUGIN_H
#define CTL_STATUS_PLUGIN_H

#include <sys/types.h>

#include "page.h"

#define PLUGINS_DIRECTORY "/etc/smartlcd/pages.d"

enum { PLUGIN_OUTPUT, PLUGIN_ERRORS, PLUGIN_PIPES };

/* A metric's past. */
struct series {
	char *label;
	struct history history;
	/* Of a counter: its last value, and when that came. */
	double count;
	int64_t count_ms;
};

struct plugin {
	char *path, *title;
	struct page page;
	struct { LIST_OF(struct series); } series;

	/* 0 between runs. */
	pid_t process;
	/* It has been killed, and its page has said why. */
	bool is_killed;
	/* Its file has gone, so it is dropped once it has no process. */
	bool is_gone;
	/* When it is killed if it runs, and otherwise when it is started. */
	int64_t due_ms;
	/* When plugin_follow() is due at the latest. */
	int64_t look_ms;
	struct plugin_pipe {
		/* -1 once it is closed. */
		int fd;
		char *data;
		size_t size;
	} pipes[PLUGIN_PIPES];
};

struct plugin_timing {
	/* From the end of one run to the next, and the longest that one may take. */
	unsigned int interval_seconds, timeout_seconds;
};

struct plugins {
	const char *directory;
	struct plugin_timing timing;
	/* In the order of their names. */
	LIST_OF(struct plugin *);
	int64_t scan_ms;
};

struct plugin *plugin_new(const char *path);
/* This kills its process. */
void plugin_free(struct plugin *plugin);
/* Do what is due. @child_ended: there was a SIGCHLD. Returns whether its page changed. */
bool plugin_follow(struct plugin *plugin, const struct plugin_timing *timing, bool child_ended,
		   int64_t now_ms);

/* "10-check_disk.sh" gives "Disk", from malloc(). */
char *plugin_title(const char *name);
/* @trouble, unless it is NULL, comes first, and says why there is no proper report. */
void plugin_show(struct plugin *plugin, enum state state, const char *trouble,
		 const struct report *report, int64_t now_ms);
void plugin_forget_series(struct plugin *plugin);

/* Follow the directory. If it is not there, there are no pages. See smartlcd_error(). */
int plugins_scan(struct plugins *plugins);
/* Returns whether any page changed, came or went. */
bool plugins_follow(struct plugins *plugins, bool child_ended, int64_t now_ms);
/* When that is due at the latest. */
int64_t plugins_due(const struct plugins *plugins);
void plugins_free(struct plugins *plugins);

#endif
