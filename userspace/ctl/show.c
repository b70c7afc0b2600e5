// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl show: a picture on the display's DRM card. */
#include <drm_fourcc.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "convert-options.h"
#include "show.h"

/* Closing @fd frees the buffer and gives the screen back to the console. */
struct screen {
	const struct smartlcd_entry *entry;
	const char *id;
	int fd;
	uint32_t crtc, connector;
	drmModeModeInfo mode;
};

static int find_mode(struct screen *screen)
{
	drmModeRes *resources = drmModeGetResources(screen->fd);
	drmModeConnector *connector = NULL;
	int err = -ENODEV;

	if (resources && resources->count_crtcs && resources->count_connectors)
		connector = drmModeGetConnector(screen->fd, resources->connectors[0]);
	if (connector && connector->count_modes) {
		screen->crtc = resources->crtcs[0];
		screen->connector = connector->connector_id;
		screen->mode = connector->modes[0];
		err = 0;
	}
	drmModeFreeConnector(connector);
	drmModeFreeResources(resources);
	return err;
}

static int open_screen(struct ctl *ctl, struct screen *screen)
{
	const char *card = smartlcd_entry_get(screen->entry, SMARTLCD_FIELD_CARD);

	if (!card || !*card)
		return ctl_error(ctl, -ENODEV, "%s has no DRM card; see the kernel log",
				 screen->id);
	screen->fd = open(card, O_RDWR | O_CLOEXEC);
	if (screen->fd < 0)
		return ctl_error(ctl, slcd_errno(), "%s: cannot open %s: %m%s", screen->id, card,
				 errno == EACCES ? "; join the group that owns it" : "");
	/* Opening a card that has no master makes one its master. */
	if (!drmIsMaster(screen->fd))
		return ctl_error(ctl, -EBUSY,
				 "%s: another program is drawing on it (it is DRM master); stop that one first: 'fuser -v %s' names it",
				 screen->id, card);
	if (find_mode(screen))
		return ctl_error(ctl, -ENODEV, "%s offers no display mode; see the kernel log",
				 screen->id);
	return 0;
}

static int present(struct screen *screen, const uint32_t *pixels)
{
	uint32_t width = screen->mode.hdisplay, height = screen->mode.vdisplay, framebuffer;
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {};
	uint64_t size, offset;
	uint8_t *map;

	if (drmModeCreateDumbBuffer(screen->fd, width, height, 32, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(screen->fd, handles[0], &offset))
		return slcd_errno();
	map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, screen->fd, (off_t)offset);
	if (map == MAP_FAILED)
		return slcd_errno();
	for (size_t y = 0; y < height; y++) {
		uint32_t *row = (uint32_t *)(map + y * pitches[0]);

		for (size_t x = 0; x < width; x++)
			row[x] = htole32(pixels[y * width + x]);
	}
	munmap(map, size);

	if (drmModeAddFB2(screen->fd, width, height, DRM_FORMAT_XRGB8888, handles, pitches, offsets,
			  &framebuffer, 0) ||
	    drmModeSetCrtc(screen->fd, screen->crtc, framebuffer, 0, 0, &screen->connector, 1,
			   &screen->mode))
		return slcd_errno();
	return 0;
}

static int draw(struct ctl *ctl, struct screen *screen, const struct convert_options *options,
		int fd, const char *name)
{
	const struct convert_target target = {
		.model = smartlcd_entry_get(screen->entry, SMARTLCD_FIELD_MODEL),
		.width = screen->mode.hdisplay,
		.height = screen->mode.vdisplay,
	};
	uint32_t *pixels = calloc((size_t)target.width * target.height, sizeof(*pixels));
	struct convert_error why;
	int err;

	if (!pixels)
		return ctl_error(ctl, -ENOMEM, "out of memory");
	err = convert_render(&target, options, fd, name, pixels, &why);
	if (err) {
		free(pixels);
		return ctl_error(ctl, err, "%s", why.text);
	}
	err = present(screen, pixels);
	free(pixels);
	if (err)
		return ctl_error(ctl, err, "%s: cannot show %s: %s", screen->id, name,
				 strerror(-err));
	return 0;
}

static int show(struct ctl *ctl, const struct convert_options *options, int fd, const char *name,
		double seconds)
{
	struct screen screen = { .fd = -1 };
	int code = ctl_find(ctl, &screen.entry);

	if (code)
		return code;
	screen.id = smartlcd_entry_get(screen.entry, SMARTLCD_FIELD_ID);
	code = open_screen(ctl, &screen);
	if (!code)
		code = draw(ctl, &screen, options, fd, name);
	if (!code &&
	    show_wait(screen.fd, smartlcd_entry_get(screen.entry, SMARTLCD_FIELD_SYSPATH), seconds))
		code = ctl_error(ctl, -ENODEV, "%s was unplugged", screen.id);
	if (screen.fd >= 0)
		close(screen.fd);
	return code;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static const struct option own[] = { { "seconds", required_argument, NULL, 's' }, {} };
	struct convert_options options = {};
	double seconds = -1;
	int option, fd, code;
	char *end;

	while ((option = ctl_convert_option(ctl, argc, argv, own, &options)) != -1) {
		if (option != 's')
			return CTL_EXIT_USAGE;
		seconds = strtod(optarg, &end);
		if (*end || !isfinite(seconds) || seconds <= 0)
			return ctl_usage_error(ctl, "--seconds takes a positive number, not '%s'",
					       optarg);
	}
	code = ctl_operands(ctl, argc, 1, 1);
	if (code)
		return code;

	fd = open(argv[optind], O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return ctl_error(ctl, slcd_errno(), "cannot open %s: %m", argv[optind]);
	code = show(ctl, &options, fd, argv[optind], seconds);
	close(fd);
	return code;
}

CTL_COMMAND(show, .name = "show", .arguments = "[OPTION...] FILE",
	    .summary = "Show a picture until a key is pressed",
	    .help = "  --seconds N          End after this long at the latest\n",
	    .print_help = ctl_picture_help, .run = run);
