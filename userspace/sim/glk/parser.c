// SPDX-License-Identifier: GPL-2.0-only
/* Bytes become text and commands. Nothing frames them, and nothing times out. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "glk/glk.h"

#define MAX_SCRIPT_DEPTH	8
#define MAX_SCRIPT_BYTES	(1 << 20)

static const struct glk_command *const tables[] = {
	glk_draw_commands, glk_system_commands, glk_input_commands, glk_text_commands,
	glk_widget_commands, glk_file_commands, glk_transfer_commands,
};

struct field {
	size_t size;
	int min, max;
};

static struct field field_of(const struct glk *g, char letter)
{
	int version = g->config.firmware;

	switch (letter) {
	case '1' ... '9':	/* a byte up to this value */
		return (struct field){ 1, 0, letter - '0' };
	case 'n':
		return (struct field){ 1, 0, GLK_SLOTS - 1 };
	case 'r':
		return (struct field){ 1, 0, GLK_REGIONS - 1 };
	case 'o':
		return (struct field){ 1, 1, GLK_OUTPUTS };
	case 't':
		return (struct field){ 1, 0, version < V8_3 ? FILE_BITMAP : FILE_TYPES - 1 };
	case 'x':
	case 'X':		/* a right edge, two arguments after its left one */
		return (struct field){ 1, 0, g->type->width - 1 };
	case 'y':
	case 'Y':
		return (struct field){ 1, 0, g->type->height - 1 };
	case 's':
		return (struct field){ 2, 0, UINT16_MAX };
	case 'l':
		return (struct field){ 4, 0, INT_MAX };
	case 'i':		/* a file's ID */
		return (struct field){ version < V8_1 ? 1 : 2, 0, GLK_FILE_IDS - 1 };
	case 'f':		/* a font's */
		return (struct field){ version < V8_5 ? 1 : 2, 0, GLK_FILE_IDS - 1 };
	case 'a':		/* an animation's */
		return (struct field){ version == V8_4 ? 0 : 2, 0, GLK_FILE_IDS - 1 };
	case 'z':		/* a file's size */
		return (struct field){ version < V8_1 ? 2 : 4, 0, INT_MAX };
	default:
		return (struct field){ 1, 0, UINT8_MAX };
	}
}

static size_t suffix_len(const struct glk_command *command)
{
	return command->suffix ? strlen(command->suffix) : 0;
}

static bool present(const struct glk *g, const struct glk_command *command)
{
	if (command->flags & OLD_KEYPAD && (!g->type->keys || g->config.firmware >= V8_4))
		return false;
	return g->config.firmware >= (int)command->since;
}

/* The first command that begins with these bytes, which follow the prefix. */
static const struct glk_command *find(const struct glk *g, const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		for (const struct glk_command *c = tables[i]; c->code; c++)
			if (c->code == bytes[0] && present(g, c) && len - 1 <= suffix_len(c) &&
			    (len == 1 || !memcmp(c->suffix, bytes + 1, len - 1)))
				return c;
	return NULL;
}

bool glk_refuse(struct glk *g, const struct glk_call *call, const char *why)
{
	sim_violation(g->sim, "argument", "254 %d: %s", call->command->code, why);
	return false;
}

bool glk_define(struct glk_object *slots, const struct glk_call *call)
{
	slots[call->arg[0]].code = call->command->code;
	memcpy(slots[call->arg[0]].arg, call->arg, sizeof(call->arg));
	return true;
}

static void unpack(struct glk *g, struct glk_parser *p)
{
	const uint8_t *at = p->bytes + 2 + suffix_len(p->command);

	p->call = (struct glk_call){ .command = p->command };
	for (const char *letter = p->command->args; *letter; letter++) {
		size_t size = field_of(g, *letter).size;
		uint32_t value = 0;

		for (size_t i = 0; i < size; i++)
			value |= (uint32_t)*at++ << 8 * i;
		p->call.arg[p->call.count++] = (int)MIN(value, INT_MAX);
	}
	p->call.data = at;
}

static bool in_range(struct glk *g, const struct glk_call *call)
{
	for (int i = 0; i < call->count; i++) {
		char letter = call->command->args[i];
		struct field field = field_of(g, letter);

		if (letter == 'X' || letter == 'Y')
			field.min = call->arg[i - 2];
		if (call->arg[i] >= field.min && call->arg[i] <= field.max)
			continue;
		sim_violation(g->sim, "argument", "254 %d: argument %d is %d, not %d to %d",
			      call->command->code, i + 1, call->arg[i], field.min, field.max);
		return false;
	}
	return true;
}

static bool allowed(struct glk *g, const struct glk_call *call)
{
	unsigned int flags = call->command->flags;
	unsigned int locks = LOCK_COMMANDS | LOCK_DISPLAY | (flags & MOVES_PORT ? LOCK_ADDRESS : 0);

	if (flags & SERIAL_ONLY && sim_port(g->sim)->bus == SIM_I2C)
		return glk_refuse(g, call, "not for use on I2C");
	if (flags & NO_SCRIPT && g->s.script_depth)
		return glk_refuse(g, call, "not for use in a script");
	if (g->now.lock & locks && !(flags & IS_LOCK)) {
		sim_count(g->sim, "locked_commands", 1);
		return false;
	}
	return in_range(g, call);
}

static void assign(struct glk *g, const struct glk_call *call)
{
	const struct glk_command *command = call->command;
	const void *source = call->count ? call->arg : &command->value;

	if (command->tail == TAIL_FIELD)
		source = call->data;
	memcpy((char *)&g->now + command->offset, source, command->size);
}

static void save(struct glk *g, const struct glk_command *command)
{
	if (!(command->flags & ALWAYS_SAVED) && !(command->flags & REMEMBERED && g->now.remember))
		return;
	if (g->config.hardware_lock || (g->now.lock & LOCK_SETTINGS && !(command->flags & IS_LOCK)))
		return;
	memcpy((char *)&g->saved + command->offset, (char *)&g->now + command->offset,
	       command->size);
	sim_count(g->sim, "nv_writes", 1);
	sim_work(g->sim, "save", 1);
}

static void execute(struct glk *g, struct glk_parser *p, size_t len)
{
	const struct glk_call *call = &p->call;
	const struct glk_command *command = call->command;
	char name[16];

	if (suffix_len(command) == 1)
		snprintf(name, sizeof(name), "%d/%d", command->code, command->suffix[0]);
	else
		snprintf(name, sizeof(name), "%d", command->code);
	sim_trace(g->sim, name, p->bytes, len);
	/* A script is part of the command that started it, and faults aim at that. */
	if (!g->s.script_depth) {
		glk_inject(g, name, command->flags & QUERY, false);
		if (!sim_command(g->sim, name))
			return;
	}
	if (allowed(g, call)) {
		if (!command->run)
			assign(g, call);
		if (!command->run || command->run(g, call))
			save(g, command);
		if (command->flags & DRAWS)
			sim_glass_changed(g->sim);
	}
	if (!g->s.script_depth)
		glk_inject(g, name, command->flags & QUERY, true);
}

static bool tail_complete(const struct glk_parser *p)
{
	const struct glk_call *call = &p->call;

	switch (p->command->tail) {
	case TAIL_FIELD:
		return call->len >= p->command->size;
	case TAIL_KEY_CODES:
		return call->len >= 2 * GLK_KEYS;
	case TAIL_COUNTED:
		return call->len >= (size_t)call->arg[call->count - 1];
	case TAIL_STRING:
		return call->len && (!call->data[call->len - 1] || call->len >= UINT16_MAX);
	case TAIL_PIXELS:
		return call->len >= (size_t)howmany(call->arg[2] * call->arg[3], 8);
	default:
		return true;
	}
}

static bool identify(struct glk *g, struct glk_parser *p)
{
	const struct glk_command *command = find(g, p->bytes + 1, p->len - 1);

	if (!command) {
		sim_violation(g->sim, "command", "254 %d%s is not a command of firmware 8.%d",
			      p->bytes[1], p->len > 2 ? " with these bytes" : "",
			      g->config.firmware);
		sim_count(g->sim, "junk_bytes", (int64_t)p->len);
		p->len = 0;
		return false;
	}
	if (p->len < 2 + suffix_len(command))
		return false;
	p->command = command;
	p->header_len = p->len;
	for (const char *letter = command->args; *letter; letter++)
		p->header_len += field_of(g, *letter).size;
	return true;
}

/*
 * Pixels and commands look alike. What gives away a bitmap that the module
 * thinks has ended is that bytes which are not text follow it.
 */
static void between_commands(struct glk *g, struct glk_parser *p, uint8_t byte)
{
	if (byte == GLK_PREFIX) {
		if (p->stray_pixels) {
			sim_count(g->sim, "pixel_commands", 1);
			sim_violation(g->sim, "pixel-command",
				      "0xfe among pixels past a bitmap's end starts a command");
		}
		p->after_pixels = false;
		p->stray_pixels = false;
		p->bytes[p->len++] = byte;
	} else if (!byte) {
		sim_count(g->sim, "zero_bytes", 1);
	} else if (glk_print(g, byte)) {
		sim_count(g->sim, "text_bytes", 1);
	} else {
		sim_count(g->sim, "junk_bytes", 1);
		p->stray_pixels = p->after_pixels;
	}
}

void glk_parse(struct glk *g, struct glk_parser *p, uint8_t byte)
{
	size_t len;

	if (!p->len) {
		between_commands(g, p, byte);
		return;
	}
	p->bytes[p->len++] = byte;
	if ((!p->command && !identify(g, p)) || p->len < p->header_len)
		return;
	if (p->len == p->header_len)
		unpack(g, p);
	p->call.len = p->len - p->header_len;
	if (!tail_complete(p))
		return;
	len = p->len;
	p->after_pixels = p->command->tail == TAIL_PIXELS;
	p->command = NULL;
	p->len = 0;
	execute(g, p, len);
}

/* False if there is no such script. */
bool glk_run_script(struct glk *g, int id)
{
	struct glk_file script = glk_load(g, FILE_SCRIPT, id);
	struct glk_parser *parser;

	if (!script.data)
		return false;
	if (!g->s.script_depth)
		g->s.script_bytes = 0;
	g->s.script_bytes += (int)script.size;
	if (g->s.script_depth == MAX_SCRIPT_DEPTH || g->s.script_bytes > MAX_SCRIPT_BYTES) {
		sim_violation(g->sim, "script", "script %d calls scripts without end", id);
		free(script.data);
		return true;
	}
	parser = sim_alloc(sizeof(*parser));
	sim_count(g->sim, "scripts", 1);
	g->s.script_depth++;
	for (size_t i = 0; i < script.size; i++)
		glk_parse(g, parser, script.data[i]);
	g->s.script_depth--;
	if (parser->len)
		sim_violation(g->sim, "script", "script %d ends inside a command", id);
	free(parser);
	free(script.data);
	return true;
}
