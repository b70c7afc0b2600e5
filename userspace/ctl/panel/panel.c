// SPDX-License-Identifier: GPL-2.0-only
/* A display as a front panel. */
#include <endian.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <xf86drm.h>

#include "common/number.h"
#include "common/span.h"
#include "ctl/input.h"
#include "panel.h"

#define CHECK_MS	1000
#define AWAY_CHECK_MS	250
/* udev may take this long to open a new input device to its group. */
#define SEEK_INPUTS_MS	5000

static const char *const input_names[PANEL_INPUTS] = { "keypad", "touch" };

int panel_parse_options(struct ctl *ctl, int argc, char **argv, struct typeface_choice *font,
			bool *native_font)
{
	static const struct option options[] = {
		{ "native-font", no_argument, NULL, 'n' },
		{ "font", required_argument, NULL, 'f' },
		{ "font-size", required_argument, NULL, 's' },
		{}
	};
	int option;

	while ((option = ctl_option_in_order(ctl, argc, argv, options + !native_font)) != -1) {
		if (option == '?')
			return CTL_EXIT_USAGE;
		if (option == CTL_OPERAND) {
			optind--;
			break;
		}
		if (option == 'n' && native_font)
			*native_font = true;
		else if (option == 'f')
			font->path = optarg;
		else if (slcd_parse_count("--font-size", optarg, TYPEFACE_MIN_SIZE, TYPEFACE_MAX_SIZE,
					  &font->size))
			return ctl_usage_error(ctl, "%s", smartlcd_error());
	}
	return 0;
}

/* The grab keeps the keys from the virtual terminals and from a desktop. */
static void take_inputs(struct panel *panel, const struct smartlcd_entry *entry, bool tell)
{
	for (enum panel_input i = 0; i < panel->wanted_inputs && i < PANEL_INPUTS; i++) {
		int err;

		if (panel->inputs[i])
			continue;
		err = input_open(&panel->inputs[i], entry, input_names[i]);
		if (!err && libevdev_grab(panel->inputs[i], LIBEVDEV_GRAB) && tell)
			ctl_warn("%s: another program has taken the %s", panel->id, input_names[i]);
		else if (err && err != -EOPNOTSUPP && tell)
			ctl_warn("%s; for the %s, join the group input", smartlcd_error(), input_names[i]);
	}
}

static int connect_screen(struct panel *panel, const struct smartlcd_entry *entry)
{
	int err = screen_open(&panel->screen, entry);

	if (err)
		return err;
	err = canvas_resize(&panel->canvas, panel->screen.mode.hdisplay, panel->screen.mode.vdisplay);
	if (err) {
		screen_close(&panel->screen);
		return err;
	}

	panel->canvas.depth = panel->screen.depth;
	slcd_copy_string(panel->fb, sizeof(panel->fb), smartlcd_entry_get(entry, SMARTLCD_FIELD_FB));
	panel->connected = true;
	panel->seek_inputs_until_ms = slcd_now_ms() + SEEK_INPUTS_MS;
	return 0;
}

static void disconnect(struct panel *panel)
{
	if (panel->connected)
		screen_close(&panel->screen);
	panel->connected = false;
	input_close(&panel->inputs[PANEL_KEYPAD]);
	input_close(&panel->inputs[PANEL_TOUCH]);
}

int panel_open(struct panel *panel, struct ctl *ctl, const struct typeface_choice *font,
	       bool with_touch)
{
	const struct smartlcd_entry *entry;
	int ret = ctl_find(ctl, &entry);

	if (ret)
		return ret;
	*panel = (struct panel){
		.wanted_inputs = with_touch ? PANEL_INPUTS : PANEL_TOUCH,
		.check_ms = slcd_now_ms() + CHECK_MS,
	};
	slcd_copy_string(panel->id, sizeof(panel->id), smartlcd_entry_get(entry, SMARTLCD_FIELD_ID));
	ret = connect_screen(panel, entry);
	if (!ret)
		ret = typeface_open(&panel->typeface, font, &panel->canvas);
	if (ret) {
		panel_close(panel);
		return ctl_library_error(ctl, ret);
	}
	take_inputs(panel, entry, true);
	return 0;
}

void panel_close(struct panel *panel)
{
	disconnect(panel);
	typeface_close(&panel->typeface);
	canvas_free(&panel->canvas);
}

int64_t panel_prepare_poll(const struct panel *panel, struct pollfd *fds)
{
	for (enum panel_input i = 0; i < PANEL_INPUTS; i++)
		fds[i] = (struct pollfd){ .fd = input_fd(panel->inputs[i]), .events = POLLIN };
	return panel->check_ms;
}

static bool lacks_inputs(const struct panel *panel)
{
	for (enum panel_input i = 0; i < panel->wanted_inputs && i < PANEL_INPUTS; i++)
		if (!panel->inputs[i])
			return slcd_now_ms() < panel->seek_inputs_until_ms;
	return false;
}

bool panel_follow(struct panel *panel)
{
	const struct smartlcd_entry *entry;
	struct smartlcd_list *list;
	bool back = false;

	if (slcd_now_ms() < panel->check_ms)
		return false;
	if (panel->connected && screen_is_gone(panel->screen.fd)) {
		ctl_warn("%s has gone; waiting for it", panel->id);
		disconnect(panel);
	}

	if ((!panel->connected || lacks_inputs(panel)) && !smartlcd_list_new(&list)) {
		if (!smartlcd_list_find(list, panel->id, &entry)) {
			back = !panel->connected && !connect_screen(panel, entry);
			if (panel->connected)
				take_inputs(panel, entry, false);
		}
		smartlcd_list_free(list);
	}
	panel->check_ms = slcd_now_ms() + (panel->connected ? CHECK_MS : AWAY_CHECK_MS);
	return back;
}

static bool next_event(struct panel *panel, enum panel_input which, struct input_event *event)
{
	if (!panel->inputs[which])
		return false;
	if (input_next(&panel->inputs[which], event))
		return true;
	if (!panel->inputs[which]) {
		panel->seek_inputs_until_ms = slcd_now_ms() + SEEK_INPUTS_MS;
		panel->check_ms = 0;
	}
	return false;
}

unsigned int panel_next_key(struct panel *panel)
{
	struct input_event event;

	while (next_event(panel, PANEL_KEYPAD, &event))
		if (event.type == EV_KEY && event.value && event.code)
			return event.code;

	while (next_event(panel, PANEL_TOUCH, &event)) {
		if (event.type == EV_KEY && event.code == BTN_TOUCH && event.value == 1)
			panel->touched = true;
		if (libevdev_event_is_code(&event, EV_SYN, SYN_REPORT) && panel->touched) {
			const struct input_absinfo *across =
				libevdev_get_abs_info(panel->inputs[PANEL_TOUCH], ABS_X);

			panel->touched = false;
			return across->value < across->maximum / 3 ? KEY_LEFT : KEY_RIGHT;
		}
	}
	return 0;
}

void panel_present(struct panel *panel)
{
	if (!panel->connected || !screen_update(&panel->screen, panel->canvas.pixels))
		return;
	ctl_warn("%s: %s; trying again", panel->id, smartlcd_error());
	disconnect(panel);
	panel->check_ms = slcd_now_ms() + CHECK_MS;
}

static int write_fb(const struct canvas *canvas, int fd, size_t pitch)
{
	uint8_t *bytes = calloc(canvas->height, pitch);
	int err;

	if (!bytes)
		return slcd_no_memory();
	for (int y = 0; y < canvas->height; y++)
		for (int x = 0; x < canvas->width; x++)
			((uint32_t *)(bytes + y * pitch))[x] =
				htole32(canvas->pixels[y * canvas->width + x]);
	err = slcd_write_at(fd, 0, bytes, canvas->height * pitch);
	free(bytes);
	return err;
}

/*
 * A program's buffers go with it, and the frame buffer takes their place. So that gets
 * the same picture, and is shown before the close, which would show black in between.
 */
int panel_leave_picture(struct panel *panel)
{
	struct fb_var_screeninfo mode;
	struct fb_fix_screeninfo layout;
	int fd, err;

	if (!panel->connected)
		return slcd_fail(-ENODEV, "%s has gone", panel->id);
	if (!*panel->fb)
		return slcd_fail(-EOPNOTSUPP, "%s has no frame buffer", panel->id);
	fd = open(panel->fb, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return slcd_fail_errno("cannot open %s", panel->fb);

	if (ioctl(fd, FBIOGET_VSCREENINFO, &mode) || ioctl(fd, FBIOGET_FSCREENINFO, &layout) ||
	    mode.bits_per_pixel != 32 || layout.line_length < 4U * panel->canvas.width)
		err = slcd_fail(-EOPNOTSUPP, "%s is not in its usual mode", panel->fb);
	else
		err = write_fb(&panel->canvas, fd, layout.line_length);
	if (!err) {
		drmDropMaster(panel->screen.fd);
		mode.xoffset = 0;
		mode.yoffset = 0;
		mode.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
		ioctl(fd, FBIOPUT_VSCREENINFO, &mode);
	}
	close(fd);
	return err;
}
