// SPDX-License-Identifier: GPL-2.0-only
/* A panel's keypad and touchscreen. */
#include <sys/param.h>

#include "ctl/ctl.h"
#include "ctl/input.h"
#include "controls.h"

static const char *const names[CONTROLS] = { "keypad", "touch" };

/* The grab keeps the keys from the other programs, the virtual terminals and a desktop. */
static void take(struct controls *controls, enum control which,
		 const struct smartlcd_entry *display, bool tell)
{
	struct libevdev **input = &controls->devices[which].input;
	int err = *input ? 0 : input_open(input, display, names[which]);

	if (err) {
		if (err != -EOPNOTSUPP && tell)
			ctl_warn("the %s is left out: %s", names[which], smartlcd_error());
		return;
	}
	controls->devices[which].grabbed = !libevdev_grab(*input, LIBEVDEV_GRAB);
	if (!controls->devices[which].grabbed && tell)
		ctl_warn("%s: another program has taken the %s",
			 smartlcd_entry_get(display, SMARTLCD_FIELD_ID), names[which]);
	input_discard(input);
}

bool controls_has(const struct controls *controls, enum control which)
{
	return controls->devices[which].input && controls->devices[which].grabbed;
}

void controls_take(struct controls *controls, const struct smartlcd_entry *display, bool tell)
{
	for (enum control i = 0; i < CONTROLS; i++)
		if (controls->devices[i].wanted && !controls_has(controls, i))
			take(controls, i, display, tell);
}

unsigned int controls_count_held(const struct controls *controls)
{
	return controls_has(controls, CONTROL_KEYPAD) + controls_has(controls, CONTROL_TOUCH);
}

/* They stay open, because closing one takes the kernel tens of milliseconds. */
void controls_let_go(struct controls *controls)
{
	for (enum control i = 0; i < CONTROLS; i++) {
		if (controls_has(controls, i))
			libevdev_grab(controls->devices[i].input, LIBEVDEV_UNGRAB);
		controls->devices[i].grabbed = false;
	}
	controls->held_key = 0;
	controls->finger_down = false;
	controls->finger_changed = false;
}

void controls_close(struct controls *controls)
{
	controls_let_go(controls);
	for (enum control i = 0; i < CONTROLS; i++)
		input_close(&controls->devices[i].input);
}

static bool next_key(struct controls *controls, struct panel_event *event)
{
	struct input_event raw;

	while (input_next(&controls->devices[CONTROL_KEYPAD].input, &raw)) {
		if (raw.type != EV_KEY || !raw.code || !raw.value)
			continue;
		if (raw.value == 1)
			controls->held_key = raw.code;
		if (raw.code == controls->held_key) {
			*event = (struct panel_event){
				.type = PANEL_KEY, .key = raw.code, .repeat = raw.value != 1
			};
			return true;
		}
	}
	return false;
}

/* The driver has turned the axes, but a device tree can give them other ranges. */
static int position(const struct libevdev *touch, unsigned int axis, int pixels)
{
	const struct input_absinfo *info = libevdev_get_abs_info(touch, axis);
	int64_t range = MAX((int64_t)info->maximum - info->minimum + 1, 1);
	int64_t at = ((int64_t)info->value - info->minimum) * pixels / range;

	return (int)MIN(MAX(at, 0), pixels - 1);
}

static bool next_touch(struct controls *controls, const struct canvas *canvas,
		       struct panel_event *event)
{
	struct libevdev **touch = &controls->devices[CONTROL_TOUCH].input;
	struct input_event raw;

	while (input_next(touch, &raw)) {
		if (libevdev_event_is_code(&raw, EV_KEY, BTN_TOUCH))
			controls->finger_changed = !!raw.value != controls->finger_down;
		if (!libevdev_event_is_code(&raw, EV_SYN, SYN_REPORT) || !controls->finger_changed)
			continue;
		controls->finger_changed = false;
		controls->finger_down = !controls->finger_down;
		*event = (struct panel_event){
			.type = controls->finger_down ? PANEL_PRESS : PANEL_RELEASE,
			.x = position(*touch, ABS_X, canvas->width),
			.y = position(*touch, ABS_Y, canvas->height),
		};
		return true;
	}
	return false;
}

bool controls_next(struct controls *controls, const struct canvas *canvas,
		   struct panel_event *event)
{
	return next_key(controls, event) || next_touch(controls, canvas, event);
}

char panel_key_character(unsigned int key)
{
	if (key >= KEY_1 && key <= KEY_MINUS)
		return "1234567890-"[key - KEY_1];
	return key == KEY_DOT ? '.' : 0;
}
