// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl splash: the picture that a module shows at power-up. */
#include <stdlib.h>
#include <unistd.h>

#include "common/sysfs.h"
#include "ctl/convert-options.h"
#include "ctl/files/transfer.h"
#include "boot-screen.h"
#include "boot-state.h"

#define GLK_START_SCREEN "bitmap/1"

static unsigned int read_number(const struct ctl *ctl, const char *attribute)
{
	return sysfs_read_number(smartlcd_entry_get(smartlcd_display_entry(ctl->display),
						    SMARTLCD_FIELD_SYSPATH), attribute);
}

/* The module knows nothing of the driver's rotation and inversion, so they are drawn in. */
static int render(struct ctl *ctl, const struct convert_options *options, const char *path,
		  struct canvas *picture)
{
	const struct smartlcd_info *info = smartlcd_display_info(ctl->display);
	unsigned int degrees = read_number(ctl, "rotate");
	const struct convert_target target = {
		.model = info->model,
		.width = degrees % 180 ? info->height : info->width,
		.height = degrees % 180 ? info->width : info->height,
	};
	struct convert_error why;
	int err = canvas_resize(picture, (int)target.width, (int)target.height);
	int fd = err ? err : convert_open_picture(path);

	if (fd < 0)
		return fd;
	err = convert_render(&target, options, fd, path, picture->pixels, &why);
	close(fd);
	if (err)
		return slcd_fail(err, "%s", why.text);

	if (read_number(ctl, "invert"))
		for (int i = 0; i < picture->width * picture->height; i++)
			picture->pixels[i] ^= CANVAS_WHITE;
	return canvas_rotate(picture, degrees);
}

/* Returns a descriptor. */
static int make_bitmap(const struct ctl *ctl, const struct canvas *picture)
{
	const struct convert_target target = {
		ctl->model->name, picture->width, picture->height, GLK_START_SCREEN
	};
	int png = local_temporary_file();
	int ret = png < 0 ? png : canvas_write_png(picture, png, "a temporary file");
	struct convert_error why;

	if (!ret) {
		ret = convert_file(&target, NULL, png, "the splash", &why);
		if (ret < 0)
			slcd_set_error("%s", why.text);
	}
	if (png >= 0)
		close(png);
	return ret;
}

static int store_as_file(struct ctl *ctl, const struct canvas *picture)
{
	int fd = make_bitmap(ctl, picture), ret;

	if (fd < 0)
		return ctl_library_error(ctl, fd);
	ret = transfer_prepare(ctl);
	if (!ret)
		ret = transfer_report(ctl, smartlcd_service_put(ctl->service, GLK_START_SCREEN, fd,
								NULL, NULL));
	close(fd);
	return ret;
}

static int store_in_boot_state(struct ctl *ctl, const struct canvas *picture, bool yes)
{
	int err = boot_state_confirm(ctl, yes, "Save the present settings along with the picture?");

	if (err)
		return err;
	err = boot_screen_draw(ctl->display, picture);
	if (!err)
		err = smartlcd_display_sendf(ctl->display, NULL, "save-boot-state");
	if (err)
		return ctl_library_error(ctl, err);
	if (boot_screen_store_copy(ctl->display, picture))
		ctl_warn("the splash is set, but 'set save' cannot keep it: %s", smartlcd_error());
	return 0;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct option own[] = { { "yes", no_argument, NULL, 'y' }, {} };
	struct convert_options options = {};
	struct smartlcd_display *display;
	struct canvas picture = {};
	bool yes = false;
	int ret;

	while ((ret = ctl_convert_option(ctl, argc, argv, own, &options)) == 'y')
		yes = true;
	if (ret != -1)
		return CTL_EXIT_USAGE;
	ret = ctl_operands(ctl, argc, 1, 1);
	if (!ret)
		ret = ctl_open(ctl, &display);
	if (ret)
		return ret;
	if (!ctl->model->boot_screen)
		return ctl_error(ctl, -EOPNOTSUPP, "a %s has no splash that can be set",
				 ctl->model->name);

	ret = render(ctl, &options, argv[optind], &picture);
	if (ret)
		ret = ctl_library_error(ctl, ret);
	else if (ctl->model->boot_screen == SLCD_BOOT_SCREEN_FILE)
		ret = store_as_file(ctl, &picture);
	else
		ret = store_in_boot_state(ctl, &picture, yes);
	canvas_free(&picture);
	return ret;
}

CTL_COMMAND(splash, .name = "splash", .arguments = "[--yes] [OPTION...] FILE",
	    .summary = "Set the picture that the module shows at power-up",
	    .help = "A Crystalfontz module stores all its present settings along with it. That\n"
		    "needs root, and has to be confirmed.\n\n"
		    "  --yes                Do not ask for confirmation\n",
	    .print_help = ctl_picture_help, .run = run);
