/* SPDX-License-Identifier: GPL-2.0-only */
/* Scripts of native commands. Reading one needs no display, and sends nothing. */
#ifndef CTL_SCRIPT_H
#define CTL_SCRIPT_H

#include "common/text.h"
#include "lib/catalog/catalog.h"

#define SCRIPT_FOR_EVER (-1)

enum script_action {
	SCRIPT_SEND,
	SCRIPT_SLEEP,
	SCRIPT_CALL,
	/* What the PD.Screen's vendor tool does with several commands. */
	SCRIPT_TOUCH,
	SCRIPT_SCAN,
	SCRIPT_CAPTURE,
	SCRIPT_SCREENSHOT,
};

struct script_step {
	enum script_action action;
	unsigned int line;
	/* For an action other than SCRIPT_SEND, its data are the action's arguments. */
	struct slcd_request request;
	/* SCRIPT_CALL only. The name is in the text that the script was read from. */
	const char *callee;
	size_t section;
	int64_t times;
};

struct script_section {
	const char *name;
	size_t first, count;
	/* The first line that is a KEY=VALUE setting, which no command is. */
	unsigned int setting;
	/* How deep its calls go, counting itself; 0 before that is known. */
	unsigned int height;
};

struct script {
	/* For messages; NULL for a command from the command line. */
	const char *name;
	struct script_step *steps;
	size_t step_count;
	struct script_section *sections;
	size_t section_count;
	size_t main;
	/* The dir of a [download] section, or NULL. */
	const char *download;
	/* Of the pixels and the files that the steps hold. */
	size_t bytes;
};

/*
 * Read and check all of @text, which must outlive @script. @directory is as in
 * struct slcd_words. Free @script after a failure too.
 */
int script_read(struct script *script, const struct slcd_target *target, struct slcd_text *text,
		const char *directory);
/* Make a script of one command. */
int script_of_words(struct script *script, const struct slcd_target *target,
		    const struct slcd_words *words);
void script_free(struct script *script);

/* One command, which may be a word of the script language and not of the module. */
int script_step_build(struct script_step *step, const struct slcd_target *target,
		      const struct slcd_words *words);
/* Those words, like slcd_catalog_get(). */
const struct slcd_command *script_verb_get(const struct slcd_target *target, size_t index);
/* The @index'th argument of such a step. */
uint32_t script_step_argument(const struct script_step *step, size_t index);

#endif
