// SPDX-License-Identifier: GPL-2.0-only
/*
 * smartlcdctl status with no display. GLASS in the environment is "WIDTH HEIGHT DEPTH". Each line
 * of the input is "key CODE", "repeat CODE", "touch X", "top 0|1", "glass WIDTH HEIGHT" or
 * "png PATH". What the panel is told to do goes to the output, as a JSON object a line.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ctl/panel/panel.h"
#include "ctl/status/list.h"

struct glyph {
	struct box box;
	uint32_t code;
};

static const struct ctl_command *status_command;
static struct { LIST_OF(struct glyph); } glyphs;
static struct panel_event event;
static bool has_event;

void __real_typeface_draw(const struct typeface *typeface, struct canvas *canvas, struct box box,
			  uint32_t code, uint32_t ink);
void __wrap_typeface_draw(const struct typeface *typeface, struct canvas *canvas, struct box box,
			  uint32_t code, uint32_t ink);

void __wrap_typeface_draw(const struct typeface *typeface, struct canvas *canvas, struct box box,
			  uint32_t code, uint32_t ink)
{
	if (code != ' ')
		*list_add(&glyphs) = (struct glyph){ box, code };
	__real_typeface_draw(typeface, canvas, box, code, ink);
}

static void tell(const char *key, int64_t value)
{
	json_object(NULL);
	json_int(key, value);
	json_end();
}

static void set_glass(struct panel *panel, char *text)
{
	int width = (int)strtol(text, &text, 10), height = (int)strtol(text, &text, 10);

	if (*text == ' ')
		panel->canvas.depth = strtol(text, NULL, 10);
	if (canvas_resize(&panel->canvas, width, height))
		abort();
}

int panel_open(struct panel *panel, struct ctl *ctl, const struct typeface_choice *font,
	       const struct panel_use *use)
{
	int err;

	*panel = (struct panel){ .id = "rig-1", .connected = true, .on_top = true, .use = *use };
	set_glass(panel, or_die(getenv("GLASS")));
	err = typeface_open(&panel->typeface, font, &panel->canvas);
	return err ? ctl_library_error(ctl, err) : 0;
}

void panel_close(struct panel *panel)
{
	typeface_close(&panel->typeface);
	canvas_free(&panel->canvas);
}

int64_t panel_prepare_poll(const struct panel *panel, struct pollfd *fds)
{
	for (int i = 0; i < PANEL_FDS; i++)
		fds[i] = (struct pollfd){ .fd = i || !panel->connected ? -1 : STDIN_FILENO, .events = POLLIN };
	return INT64_MAX;
}

static void save(const struct canvas *canvas, const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);

	tell("saved", fd >= 0 && !canvas_write_png(canvas, fd, path));
	close(fd);
}

unsigned int panel_follow(struct panel *panel)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	char line[512], *argument = line;
	const char *verb;
	int number;

	if (poll(&input, 1, 0) < 1)
		return 0;
	if (!fgets(line, sizeof(line), stdin))
		_exit(CTL_EXIT_FAILURE);
	line[strcspn(line, "\n")] = '\0';
	verb = strsep(&argument, " ");
	number = (int)strtol(or_die(argument), NULL, 10);
	if (!strcmp(verb, "glass")) {
		set_glass(panel, argument);
		return PANEL_NEW_CANVAS | PANEL_SHOWN;
	}
	if (!strcmp(verb, "top")) {
		panel->on_top = number;
		return number ? PANEL_SHOWN : PANEL_HIDDEN;
	}
	if (!strcmp(verb, "png")) {
		save(&panel->canvas, argument);
		return 0;
	}
	if (!strcmp(verb, "touch"))
		event = (struct panel_event){ .type = PANEL_PRESS, .x = number };
	else
		event = (struct panel_event){ .key = number, .repeat = !strcmp(verb, "repeat") };
	has_event = true;
	return 0;
}

bool panel_next_event(struct panel *panel, struct panel_event *next)
{
	bool had_event = has_event && panel->on_top;

	*next = event;
	has_event = false;
	return had_event;
}

void panel_present(struct panel *panel)
{
	json_object(NULL);
	json_int("width", panel->canvas.width);
	json_int("height", panel->canvas.height);
	json_int("cell_height", panel->typeface.height);
	json_array("glyphs");
	list_for_each(glyph, &glyphs) {
		json_array(NULL);
		json_int(NULL, glyph->box.y);
		json_int(NULL, glyph->box.x);
		json_int(NULL, glyph->box.width);
		json_int(NULL, glyph->code);
		json_end();
	}
	json_finish();
	list_clear(&glyphs);
}

int panel_wake(struct panel *panel)
{
	tell("wake", panel->on_top);
	return 0;
}

int panel_hold_led(struct panel *panel, unsigned int led, uint32_t colour)
{
	panel->led = led;
	tell("led", (int64_t)led << 24 | colour);
	return 0;
}

void panel_release_led(struct panel *panel)
{
	tell("led", (int64_t)panel->led << 24);
}

void ctl_register(struct ctl_command *command)
{
	status_command = command;
}

int main(int argc, char **argv)
{
	struct ctl ctl = { .command = status_command };

	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	opterr = 0;
	return status_command->run(&ctl, argc, argv);
}
