// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl screenshot: what the driver shows, as a PNG. */
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ctl/files/outfile.h"
#include "ctl/files/transfer.h"
#include "canvas.h"

static int capture(const struct smartlcd_display *display, struct canvas *canvas, bool *foreign)
{
	const struct smartlcd_info *info = smartlcd_display_info(display);
	struct smartlcd_screenshot shot = { .size = 3U * info->width * info->height };
	uint8_t *rgb = malloc(shot.size);
	int err;

	if (!rgb)
		return slcd_no_memory();
	shot.pixels = (uintptr_t)rgb;

	if (ioctl(smartlcd_display_fd(display), SMARTLCD_IOC_SCREENSHOT, &shot))
		err = slcd_fail_errno("%s: cannot read the picture",
				      smartlcd_entry_get(smartlcd_display_entry(display),
							 SMARTLCD_FIELD_ID));
	else
		err = canvas_resize(canvas, shot.width, shot.height);
	if (!err) {
		canvas_from_rgb(canvas, rgb);
		err = canvas_rotate(canvas, 360 - shot.rotation);
	}
	*foreign = shot.flags & SMARTLCD_SCREENSHOT_FOREIGN;
	free(rgb);
	return err;
}

static int save_to_stream(const struct canvas *canvas, const char *path)
{
	int fd = local_temporary_file();
	int err = fd < 0 ? fd : canvas_write_png(canvas, fd, "a temporary file");

	if (!err)
		err = outfile_stream(fd, path);
	if (fd >= 0)
		close(fd);
	return err;
}

static int save(struct ctl *ctl, const struct canvas *canvas, const char *path,
		enum outfile_policy policy)
{
	struct outfile outfile;
	int err;

	if (outfile_is_stream(path)) {
		err = save_to_stream(canvas, path);
		return err ? ctl_library_error(ctl, err) : 0;
	}

	err = outfile_begin(&outfile, path, policy);
	if (!err) {
		err = canvas_write_png(canvas, outfile.file.fd, path);
		if (err)
			outfile_discard(&outfile);
		else
			err = outfile_finish(&outfile);
	}
	return err ? ctl_write_error(ctl, err, path) : 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct smartlcd_display *display = NULL;
	struct canvas canvas = {};
	bool foreign = false;
	enum outfile_policy policy = OUTFILE_KEEP_FOREIGN;
	int ret = outfile_options(ctl, argc, argv, &policy) ?: ctl_operands(ctl, argc, 1, 1);

	if (!ret)
		ret = ctl_open(ctl, &display);
	if (ret)
		return ret;

	ret = capture(display, &canvas, &foreign);
	ret = ret ? ctl_library_error(ctl, ret) : save(ctl, &canvas, argv[optind], policy);
	if (!ret && foreign)
		ctl_warn("the glass has a boot splash or a native drawing, which the driver cannot see");
	canvas_free(&canvas);
	return ret;
}

CTL_COMMAND(screenshot, .name = "screenshot", .arguments = "[--overwrite] FILE",
	    .summary = "Save what the display shows as a PNG",
	    .help = "FILE may be - for standard output.\n\n" OUTFILE_HELP,
	    .run = run);
