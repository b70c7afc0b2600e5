// SPDX-License-Identifier: GPL-2.0-only
/* Taking the screen from DRM for a native font, and giving it back when that fails. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/sysfs.h"
#include "native.h"

#define CHECK_MS	5000
/* The refresh takes at most one part in this many of the link's time. */
#define REFRESH_SHARE	10

static unsigned int setting(const struct native *native, const char *name)
{
	return sysfs_read_number(smartlcd_entry_get(smartlcd_display_entry(native->display),
						    SMARTLCD_FIELD_SYSPATH), name);
}

static bool settings_have_changed(const struct native *native)
{
	return setting(native, "rotate") != native->degrees ||
	       setting(native, "invert") != native->invert;
}

void native_stop(struct native *native)
{
	smartlcd_display_close(native->display);
	free(native->font.glyphs);
	free(native->next);
	free(native->shown);
	memset(native, 0, sizeof(*native));
}

static void give_up(struct native *native, int err)
{
	/* Of a display that has gone, the panel tells. */
	if (err != -ENODEV)
		ctl_warn("--native-font: %s; drawing pixels instead", smartlcd_error());
	native_stop(native);
}

static int open_display(struct native *native, const struct panel *panel)
{
	int err = smartlcd_display_open(panel->id, &native->display);
	const struct smartlcd_info *info;
	const struct slcd_model *model;

	if (err)
		return err;
	info = smartlcd_display_info(native->display);
	model = slcd_model_find(info->model);
	if (!model || !model->card_fonts)
		return slcd_fail(-EOPNOTSUPP, "%s is not a CFA835", panel->id);

	native->degrees = setting(native, "rotate");
	native->invert = setting(native, "invert");
	native->width = (int)info->width;
	native->height = (int)info->height;
	native->next = calloc(info->width, info->height);
	native->shown = calloc(info->width, info->height);
	if (!native->next || !native->shown)
		return slcd_no_memory();
	return native_font_make(native, panel);
}

void native_start(struct native *native, const struct panel *panel)
{
	int err;

	native_stop(native);
	err = open_display(native, panel);
	if (err)
		give_up(native, err);
}

static int prepare(struct native *native)
{
	native->check_ms = slcd_now_ms() + CHECK_MS;
	native->refresh_ms = native->check_ms;
	return smartlcd_display_claim(native->display,
				      SMARTLCD_CLAIM_SCREEN | SMARTLCD_CLAIM_DRAW_ONLY) ?:
	       smartlcd_display_sendf(native->display, NULL, "graphics manual-flush") ?:
	       smartlcd_display_sendf(native->display, NULL, "cursor-style 0") ?:
	       native_font_load(native);
}

static void draw(struct native *native)
{
	int err = native->ready ? native_draw(native) : 0;

	/* A module that has restarted has forgotten its font, and a packet may get lost. */
	if (err || !native->ready) {
		native->ready = false;
		err = prepare(native) ?: native_draw(native);
	}
	if (err) {
		give_up(native, err);
		return;
	}
	memcpy(native->shown, native->next, (size_t)native->width * native->height);
	native->ready = true;
}

void native_present(struct native *native, const struct panel *panel)
{
	int err;

	if (native->display && settings_have_changed(native))
		native_start(native, panel);
	/* After a rotation by 90 degrees, the panel is about to get a new card and a new canvas. */
	if (!native->display ||
	    (native->degrees % 180 ? panel->canvas.height : panel->canvas.width) != native->width)
		return;
	err = native_to_glass(native, &panel->canvas, native->next);
	if (err)
		give_up(native, err);
	else
		draw(native);
}

int64_t native_prepare_poll(const struct native *native, struct pollfd *fd)
{
	*fd = (struct pollfd){
		.fd = native->ready ? smartlcd_display_fd(native->display) : -1, .events = POLLIN,
	};
	return native->ready ? MIN(native->check_ms, native->refresh_ms) : INT64_MAX;
}

/* Fails with -ESTALE if the driver has cleared the glass, or may have. */
static int take_reports(struct native *native)
{
	struct smartlcd_report report;
	uint32_t flags = 0;
	int ret;

	while ((ret = smartlcd_display_read_report(native->display, &report, 0)) > 0)
		flags |= report.flags;
	return flags & (SMARTLCD_REPORT_CLEARED | SMARTLCD_REPORT_OVERRUN) ? -ESTALE : ret;
}

/* Pixels carry no checksum, so send a row again, at the pace that the driver would keep. */
static int refresh(struct native *native)
{
	int64_t period_ms = setting(native, "refresh_seconds") * 1000LL, start = slcd_now_ms();
	int err = period_ms ? native_redraw_row(native, native->refresh_row) : 0;
	int64_t pause_ms = period_ms ? period_ms / native_rows(native) : CHECK_MS;

	native->refresh_row = (native->refresh_row + 1) % native_rows(native);
	native->refresh_ms = start + MAX(pause_ms, REFRESH_SHARE * (slcd_now_ms() - start));
	return err;
}

bool native_follow(struct native *native)
{
	int err;

	if (!native->ready)
		return false;
	err = take_reports(native);
	if (!err && slcd_now_ms() >= native->check_ms) {
		native->check_ms = slcd_now_ms() + CHECK_MS;
		if (settings_have_changed(native))
			return true;
		/* This draws nothing, and fails if no font is loaded. */
		err = native_print(native, 0, 0, (const char[]){ NATIVE_FIRST, '\0' });
	}
	if (!err && slcd_now_ms() >= native->refresh_ms)
		err = refresh(native);
	if (err) {
		native->ready = false;
		draw(native);
	}
	return false;
}
