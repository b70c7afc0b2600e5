// SPDX-License-Identifier: GPL-2.0-only
/* A display's DRM card, for commands that show pictures. */
#include <drm_fourcc.h>
#include <endian.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "common/util.h"
#include "screen.h"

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

int screen_open(struct screen *screen, const struct smartlcd_entry *display)
{
	const char *card = smartlcd_entry_get(display, SMARTLCD_FIELD_CARD);
	const char *id = smartlcd_entry_get(display, SMARTLCD_FIELD_ID);
	int err = 0;

	if (!card || !*card)
		return slcd_fail(-ENODEV, "%s has no DRM card; see the kernel log", id);
	screen->fd = open(card, O_RDWR | O_CLOEXEC);
	if (screen->fd < 0)
		return slcd_fail(slcd_errno(), "%s: cannot open %s: %m%s", id, card,
				 errno == EACCES ? "; join the group that owns it" : "");
	/* Opening a card that has no master makes one its master. */
	if (!drmIsMaster(screen->fd))
		err = slcd_fail(-EBUSY,
				"%s: another program is drawing on it (it is DRM master); stop that one first: 'fuser -v %s' names it",
				id, card);
	else if (find_mode(screen))
		err = slcd_fail(-ENODEV, "%s offers no display mode; see the kernel log", id);
	if (err)
		close(screen->fd);
	return err;
}

int screen_present(struct screen *screen, const uint32_t *pixels)
{
	uint32_t width = screen->mode.hdisplay, height = screen->mode.vdisplay, framebuffer;
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {};
	uint64_t size, offset;
	uint8_t *map;

	if (drmModeCreateDumbBuffer(screen->fd, width, height, 32, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(screen->fd, handles[0], &offset))
		return slcd_fail_errno("cannot show the picture");
	map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, screen->fd, (off_t)offset);
	if (map == MAP_FAILED)
		return slcd_fail_errno("cannot show the picture");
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
		return slcd_fail_errno("cannot show the picture");
	return 0;
}
