// SPDX-License-Identifier: GPL-2.0-only
/* A display's DRM card, for commands that show pictures. */
#include <drm_fourcc.h>
#include <endian.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>

#include "common/advice.h"
#include "common/sysfs.h"
#include "common/util.h"
#include "screen.h"

static int find_mode(struct screen *screen, int card)
{
	drmModeRes *resources = drmModeGetResources(card);
	drmModeConnector *connector = NULL;
	int err = -ENODEV;

	if (resources && resources->count_crtcs && resources->count_connectors)
		connector = drmModeGetConnector(card, resources->connectors[0]);
	if (connector && connector->count_modes) {
		screen->crtc = resources->crtcs[0];
		screen->connector = connector->connector_id;
		screen->mode = connector->modes[0];
		screen->width_mm = (int)connector->mmWidth;
		screen->height_mm = (int)connector->mmHeight;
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

int screen_open_card(const struct smartlcd_entry *display)
{
	const char *card = smartlcd_entry_get(display, SMARTLCD_FIELD_CARD);
	const char *id = smartlcd_entry_get(display, SMARTLCD_FIELD_ID);
	int fd;

	if (!card || !*card)
		return slcd_fail(-ENODEV, "%s has no DRM card; see the kernel log", id);
	fd = open(card, O_RDWR | O_CLOEXEC);
	return fd < 0 ? slcd_fail_to_open(card, R_OK | W_OK) : fd;
}

int screen_describe(struct screen *screen, const struct smartlcd_entry *display, int card)
{
	*screen = (struct screen){ .fd = -1, .depth = depth_of(display) };
	if (find_mode(screen, card))
		return slcd_fail(-ENODEV, "%s offers no display mode; see the kernel log",
				 smartlcd_entry_get(display, SMARTLCD_FIELD_ID));
	return 0;
}

/* Without privileges, only a descriptor that was opened as the master can become it again. */
int screen_take(struct screen *screen, const struct smartlcd_entry *display)
{
	if (screen->fd < 0) {
		int fd = screen_open_card(display);

		if (fd < 0)
			return fd;
		if (drmIsMaster(fd)) {
			screen->fd = fd;
			return 0;
		}
		close(fd);
	} else if (!drmSetMaster(screen->fd)) {
		return 0;
	}
	return slcd_fail(-EBUSY,
			 "%s: another program is drawing on it (it is DRM master); stop that one first: 'sudo fuser -v %s' names it",
			 smartlcd_entry_get(display, SMARTLCD_FIELD_ID),
			 smartlcd_entry_get(display, SMARTLCD_FIELD_CARD));
}

void screen_let_go(struct screen *screen)
{
	drmDropMaster(screen->fd);
	screen->showing = false;
}

int screen_open(struct screen *screen, const struct smartlcd_entry *display)
{
	struct screen master = { .fd = -1 };
	int err = screen_take(&master, display) ?: screen_describe(screen, display, master.fd);

	if (err)
		screen_close(&master);
	screen->fd = master.fd;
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

static int add_buffer(struct screen *screen)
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

	if (drmModeAddFB2(screen->fd, width, height, DRM_FORMAT_XRGB8888, handles, pitches, offsets,
			  &screen->framebuffer, 0))
		return slcd_fail_errno("cannot show the picture");
	return 0;
}

static int show_buffer(struct screen *screen, const uint32_t *pixels)
{
	copy_rows(screen, pixels);
	if (drmModeSetCrtc(screen->fd, screen->crtc, screen->framebuffer, 0, 0, &screen->connector, 1,
			   &screen->mode))
		return slcd_fail_errno("cannot show the picture");
	screen->showing = true;
	return 0;
}

int screen_present(struct screen *screen, const uint32_t *pixels)
{
	int err = add_buffer(screen) ?: show_buffer(screen, pixels);

	unmap(screen);
	return err;
}

int screen_update(struct screen *screen, const uint32_t *pixels)
{
	drmModeClip changed;

	if (!screen->map)
		return add_buffer(screen) ?: show_buffer(screen, pixels);
	if (!screen->showing)
		return show_buffer(screen, pixels);
	changed = copy_rows(screen, pixels);
	if (changed.y2 && drmModeDirtyFB(screen->fd, screen->framebuffer, &changed, 1))
		return slcd_fail_errno("cannot show the picture");
	if (!changed.y2 && screen_is_gone(screen->fd))
		return slcd_fail(-ENODEV, "the card has gone");
	return 0;
}

void screen_store(struct screen *screen, const uint32_t *pixels)
{
	if (screen->map)
		copy_rows(screen, pixels);
}

int screen_keep(struct screen *screen, enum screen_keep what)
{
	struct drm_smartlcd_keep keep = { .what = SMARTLCD_KEEP_FORMER };

	if (what == SCREEN_KEEP_BLANK)
		keep.what = SMARTLCD_KEEP_BLACK;
	else if (what == SCREEN_KEEP_PICTURE && screen->map)
		keep = (struct drm_smartlcd_keep){ SMARTLCD_KEEP_FB, screen->framebuffer };
	if (drmCommandWrite(screen->fd, DRM_SMARTLCD_KEEP, &keep, sizeof(keep)))
		return slcd_fail_errno("the driver cannot keep a picture, so it may be older than the tools");
	return 0;
}

void screen_close(struct screen *screen)
{
	unmap(screen);
	if (screen->fd >= 0)
		close(screen->fd);
	screen->fd = -1;
}

bool screen_is_gone(int fd)
{
	uint64_t unused;

	return drmGetCap(fd, DRM_CAP_DUMB_BUFFER, &unused) && errno == ENODEV;
}
