// SPDX-License-Identifier: GPL-2.0-only
/* Splitting and dispatching control commands, and the most general of them. */
#include <ctype.h>
#include <err.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "core/core.h"

void sim_fail(struct sim_request *req, const char *format, ...)
{
	va_list args;

	if (req->failed)
		return;
	req->failed = true;
	va_start(args, format);
	vsnprintf(req->error, sizeof(req->error), format, args);
	va_end(args);
}

static const char *word_at(struct sim_request *req, int index)
{
	return index < req->argc ? req->argv[index] : "";
}

int sim_arg_int(struct sim_request *req, int index, int min, int max)
{
	int value = min;

	if (!parse_int(word_at(req, index), min, max, &value))
		sim_fail(req, "'%s' is not a number from %d to %d", word_at(req, index), min, max);
	return value;
}

double sim_arg_real(struct sim_request *req, int index, double min, double max)
{
	const char *word = word_at(req, index);
	char *end;
	double value = strtod(word, &end);

	if (end != word && !*end && value >= min && value <= max)
		return value;
	sim_fail(req, "'%s' is not a number from %g to %g", word, min, max);
	return min;
}

int sim_arg_choice(struct sim_request *req, int index, const char *choices)
{
	int choice = sim_choice(choices, word_at(req, index));

	if (choice < 0)
		sim_fail(req, "'%s' is not one of %s", word_at(req, index), choices);
	return MAX(choice, 0);
}

size_t sim_arg_hex(struct sim_request *req, int index, uint8_t *data, size_t size)
{
	const char *word = word_at(req, index);
	size_t len = 0;

	for (; len < size && isxdigit((uint8_t)word[0]) && isxdigit((uint8_t)word[1]); word += 2)
		data[len++] = strtoul((char[]){ word[0], word[1], 0 }, NULL, 16);
	if (!*word)
		return len;
	sim_fail(req, "'%.40s' is not up to %zu pairs of hex digits", word_at(req, index), size);
	return 0;
}

void sim_add_controls(struct sim *sim, const struct sim_control *table, void *owner)
{
	sim_add_table(sim->controls, table, owner);
}

/* Cuts the next word out of *@line, without its quotes. */
static char *next_word(char **line, struct sim_request *req)
{
	char *word = *line + strspn(*line, " \t\r\n");
	char *from = word, *to = word;
	bool quoted = false;

	if (!*word)
		return NULL;
	for (; *from && (quoted || !strchr(" \t\r\n", *from)); from++) {
		if (*from == '"')
			quoted = !quoted;
		else
			*to++ = *from;
	}
	if (quoted)
		sim_fail(req, "a quote is not closed");
	*line = from + (*from != 0);
	*to = 0;
	return word;
}

static void dispatch(struct sim *sim, char *line, struct sim_request *req)
{
	const char *name = next_word(&line, req);

	for (char *word = next_word(&line, req); word; word = next_word(&line, req)) {
		if (req->argc == SIM_MAX_WORDS)
			sim_fail(req, "too many words");
		else
			req->argv[req->argc++] = word;
	}
	if (req->failed)
		return;
	for (const struct table *t = sim->controls; name && t->entries; t++) {
		for (const struct sim_control *c = t->entries; c->name; c++) {
			if (strcmp(c->name, name) != 0)
				continue;
			if (req->argc < c->min_args || req->argc > c->max_args)
				sim_fail(req, "usage: %s %s", c->name, c->usage);
			else
				c->run(t->owner, req);
			return;
		}
	}
	sim_fail(req, "%s has no command '%s'; --help lists them", sim->model->name,
		 name ? name : "");
}

bool sim_control(struct sim *sim, char *line, FILE *out)
{
	char *text;
	size_t len;
	/* Written aside, since the command may yet fail. */
	struct json members = { .out = open_memstream(&text, &len), .comma = true };
	struct sim_request req = { .reply = &members };

	if (!members.out)
		err(1, "cannot answer a control command");
	dispatch(sim, line, &req);
	fclose(members.out);
	fprintf(out, "{\"ok\":%s", req.failed ? "false" : "true");
	if (req.failed)
		json_string(&(struct json){ out, true }, "error", req.error);
	else
		fwrite(text, 1, len, out);
	fputs("}\n", out);
	free(text);
	return !req.failed;
}

void sim_help(struct sim *sim, FILE *out)
{
	fputs("Models:", out);
	for (const struct sim_model *model = sim_models; model; model = model->next)
		fprintf(out, " %s", model->name);
	fputs("\n", out);
	if (!sim)
		return;
	fputs("\nSettings:\n", out);
	settings_help(sim, out);
	fputs("\nControl commands:\n", out);
	for (const struct table *t = sim->controls; t->entries; t++)
		for (const struct sim_control *c = t->entries; c->name; c++)
			fprintf(out, "  %s %s\n", c->name, c->usage);
}

static void do_status(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;
	struct json *j = req->reply;

	json_string(j, "model", sim->model->name);
	json_string(j, "bus", sim_bus_names[sim->port.bus]);
	json_bool(j, "connected", sim->connected);
	json_bool(j, "plugged", sim_attached(sim));
	json_int(j, "baud", sim->port.baud);
	json_int(j, "i2c_address", sim->port.i2c_address);
	json_int(j, "faults_armed", sim->faults.count);
	record_status(sim, j);
	link_status(sim, j);
	settings_status(sim, j);
	json_object(j, "module");
	sim->model->status(sim->state, j);
	json_object_end(j);
}

static void do_set(void *owner, struct sim_request *req)
{
	for (int i = 0; i < req->argc && !req->failed; i++)
		sim_set(owner, req->argv[i], req);
}

static void do_plug(void *owner, struct sim_request *req)
{
	sim_set(owner, "plugged=1", req);
}

static void do_unplug(void *owner, struct sim_request *req)
{
	sim_set(owner, "plugged=0", req);
}

static void do_restart(void *owner, struct sim_request *req)
{
	if (req->argc)
		sim_arg_choice(req, 0, "silent");
	if (!req->failed)
		sim_reboot(owner, !req->argc);
}

static void do_advance(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;

	sim->advanced_ms += sim_arg_int(req, 0, 0, INT_MAX);
	sim->next_tick_ns = 0;
	sim_tick(sim);
}

static void do_quit(void *owner, struct sim_request *req)
{
	struct sim *sim = owner;

	(void)req;
	sim->quit = true;
}

const struct sim_control core_controls[] = {
	{ "status", "", 0, 0, do_status },
	{ "set", "NAME=VALUE...", 1, SIM_MAX_WORDS, do_set },
	{ "plug", "", 0, 0, do_plug },
	{ "unplug", "", 0, 0, do_unplug },
	{ "restart", "[silent]", 0, 1, do_restart },
	{ "advance", "MS", 1, 1, do_advance },
	{ "quit", "", 0, 0, do_quit },
	{}
};
