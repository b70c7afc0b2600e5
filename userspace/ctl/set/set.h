/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * smartlcdctl set. A setting turns plain words into one command of the catalogue,
 * and a reply back into words. Failures are in smartlcd_error().
 */
#ifndef SET_H
#define SET_H

#include "ctl/panel/canvas.h"
#include "lib/catalog/catalog.h"

#define SET_TEXT_MAX 512

struct job;

enum setting_kind {
	/* Words, or a number in the setting's unit. */
	SETTING_WORDS,
	/* Words with commas between them, or "none". */
	SETTING_LIST,
	/* Has no value: naming it does it. */
	SETTING_ACTION,
};

struct setting {
	/* Each '#' stands for a number. */
	const char *name;
	const char *summary;
	const char *takes;
	/* The model has the setting if it has this command. */
	const char *command;
	const char *field;
	const char *unit;
	/* What could go wrong. If set, a change has to be confirmed. */
	const char *danger;
	enum setting_kind kind;

	/* The second '#' takes 1 to this, and the first 0 to one less than @count gives. */
	unsigned int inner_count;
	int (*count)(struct job *job);
	/* Fills @job->text; NULL if the module cannot be asked. */
	int (*read)(struct job *job);
	/* Makes @job->text the command for @job->value; -EINVAL if that is no valid value. */
	int (*compose)(struct job *job);
	/* Stands in for simply sending that command; may be NULL. */
	int (*send)(struct job *job, const struct slcd_request *request);
};

struct job {
	struct smartlcd_display *display;
	struct slcd_target target;
	const struct setting *setting;
	char name[48];
	unsigned int index[2];
	/* In lower case, with one space between its words. */
	char value[SET_TEXT_MAX / 2];
	bool save;
	/* The splash to draw before a Crystalfontz module saves, if it has pixels. */
	struct canvas splash;
	char text[SET_TEXT_MAX];
};

/* Each ends with an empty row. */
extern const struct setting crystalfontz_settings[], glk_settings[];

/* These return 0. */
int job_append(struct job *job, const char *format, ...) __printf(2, 3);
#define job_print(job, ...) (*(job)->text = '\0', job_append(job, __VA_ARGS__))

/* Ask "COMMAND-get @prefix". */
int job_query(struct job *job, const char *prefix, struct smartlcd_reply **reply);
/* The hooks of a setting that is one field of a record which "COMMAND-get" reads. */
int field_read(struct job *job);
int field_compose(struct job *job);
/* The same for any @field of the record at @prefix. Every other field stays as it is. */
int record_read(struct job *job, const char *prefix, const char *field);
int record_compose(struct job *job, const char *prefix, const char *field, const char *value);
/* The hook of a setting that is the only argument of its command, or of an action. */
int plain_compose(struct job *job);

/* A time such as "500", "500 ms" or "0.5 s", as a count of @step_ms from @min to 255. */
int parse_steps(const char *text, double step_ms, unsigned int min, unsigned int *steps);

/* One KEY=VALUE of a value with several. @text is the default, or NULL if it is required. */
struct key {
	const char *name;
	const char *text;
};

/* Split @words in place. @keys ends with an empty one. */
int parse_keys(char *words, struct key *keys);
/* A whole number from @min to @max, which @unit may follow. */
bool parse_number(const char *text, const char *unit, int min, int max, int *number);

#endif
