// SPDX-License-Identifier: GPL-2.0-only
/* A display's DRM card, for commands that show pictures. */
#include <drm_fourcc.h>
#include <endian.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "common/sysfs.h"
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

static enum canvas_depth depth_of(const struct smartlcd_entry *display)
{
	char format[16];

	sysfs_read(smartlcd_entry_get(display, SMARTLCD_FIELD_SYSPATH), "pixel_format", format,
		   sizeof(format));
	if (!strcmp(format, "mono"))
		return DEPTH_MONO;
	return !strcmp(format, "grey4") ? DEPTH_GREY : DEPTH_COLOUR;
}

int screen_open(struct screen *screen, const struct smartlcd_entry *display)
{
	const char *card = smartlcd_entry_get(display, SMARTLCD_FIELD_CARD);
	const char *id = smartlcd_entry_get(display, SMARTLCD_FIELD_ID);
	int err = 0;

	if (!card || !*card)
		return slcd_fail(-ENODEV, "%s has no DRM card; see the kernel log", id);
	*screen = (struct screen){ .fd = open(card, O_RDWR | O_CLOEXEC) };
	if (screen->fd < 0)
		return slcd_fail(slcd_errno(), "%s: cannot open %s: %m%s", id, card,
				 errno == EACCES ? "; join the group that owns it" : "");
	screen->depth = depth_of(display);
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

static void unmap(struct screen *screen)
{
	if (screen->map)
		munmap(screen->map, screen->size);
	screen->map = NULL;
}

/* Returns the rows that differed. */
static drmModeClip copy_rows(struct screen *screen, const uint32_t *pixels)
{
	size_t width = screen->mode.hdisplay;
	drmModeClip changed = { .x2 = width };

	for (size_t y = 0; y < screen->mode.vdisplay; y++, pixels += width) {
		uint32_t *row = (uint32_t *)(screen->map + y * screen->pitch);

		if (BYTE_ORDER == LITTLE_ENDIAN && !memcmp(row, pixels, width * sizeof(*row)))
			continue;
		for (size_t x = 0; x < width; x++)
			row[x] = htole32(pixels[x]);
		changed.y1 = changed.y2 ? changed.y1 : y;
		changed.y2 = y + 1;
	}
	return changed;
}

static int show_new_buffer(struct screen *screen, const uint32_t *pixels)
{
	uint32_t width = screen->mode.hdisplay, height = screen->mode.vdisplay;
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {};
	uint64_t size, offset;
	void *map;

	if (drmModeCreateDumbBuffer(screen->fd, width, height, 32, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(screen->fd, handles[0], &offset))
		return slcd_fail_errno("cannot show the picture");
	map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, screen->fd, (off_t)offset);
	if (map == MAP_FAILED)
		return slcd_fail_errno("cannot show the picture");
	screen->map = map;
	screen->size = size;
	screen->pitch = pitches[0];
	copy_rows(screen, pixels);

	if (drmModeAddFB2(screen->fd, width, height, DRM_FORMAT_XRGB8888, handles, pitches, offsets,
			  &screen->framebuffer, 0) ||
	    drmModeSetCrtc(screen->fd, screen->crtc, screen->framebuffer, 0, 0, &screen->connector, 1,
			   &screen->mode))
		return slcd_fail_errno("cannot show the picture");
	return 0;
}

int screen_present(struct screen *screen, const uint32_t *pixels)
{
	int err = show_new_buffer(screen, pixels);

	unmap(screen);
	return err;
}

int screen_update(struct screen *screen, const uint32_t *pixels)
{
	drmModeClip changed;

	if (!screen->map)
		return show_new_buffer(screen, pixels);
	changed = copy_rows(screen, pixels);
	if (changed.y2 && drmModeDirtyFB(screen->fd, screen->framebuffer, &changed, 1))
		return slcd_fail_errno("cannot show the picture");
	return 0;
}

void screen_close(struct screen *screen)
{
	unmap(screen);
	close(screen->fd);
}

bool screen_is_gone(int fd)
{
	uint64_t unused;

	return drmGetCap(fd, DRM_CAP_DUMB_BUFFER, &unused) && errno == ENODEV;
}
