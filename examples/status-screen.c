// SPDX-License-Identifier: GPL-2.0-only
/*
 * A status screen through libdrm: the uptime, and a bar of the memory in use.
 * Nothing here is particular to smartlcd, so it fits any of the displays.
 *
 *	cc -o status-screen status-screen.c $(pkg-config --cflags --libs libdrm)
 *	./status-screen /dev/smartlcd/by-id/cfa835-*-card
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define WHITE 0xffffff

struct screen {
	int fd;
	uint32_t fb, width, height, stride;
	uint32_t *pixels;
};

static void open_screen(struct screen *screen, const char *card)
{
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {};
	drmModeConnector *connector;
	uint64_t size, offset;
	drmModeRes *resources;

	screen->fd = open(card, O_RDWR | O_CLOEXEC);
	resources = screen->fd < 0 ? NULL : drmModeGetResources(screen->fd);
	if (!resources)
		err(1, "%s", card);
	/* A display has one connector, one CRTC and one mode. */
	connector = resources->count_connectors && resources->count_crtcs ?
		    drmModeGetConnector(screen->fd, resources->connectors[0]) : NULL;
	if (!connector || !connector->count_modes)
		errx(1, "%s has no screen", card);
	screen->width = connector->modes[0].hdisplay;
	screen->height = connector->modes[0].vdisplay;

	if (drmModeCreateDumbBuffer(screen->fd, screen->width, screen->height, 32, 0, handles,
				    pitches, &size) ||
	    drmModeAddFB2(screen->fd, screen->width, screen->height, DRM_FORMAT_XRGB8888, handles,
			  pitches, offsets, &screen->fb, 0) ||
	    drmModeMapDumbBuffer(screen->fd, handles[0], &offset))
		err(1, "cannot make a frame buffer");
	screen->stride = pitches[0] / sizeof(*screen->pixels);
	screen->pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, screen->fd, offset);
	if (screen->pixels == MAP_FAILED)
		err(1, "cannot map the frame buffer");
	if (drmModeSetCrtc(screen->fd, resources->crtcs[0], screen->fb, 0, 0,
			   &connector->connector_id, 1, &connector->modes[0]))
		err(1, "cannot show it; is another program using %s?", card);
	drmModeFreeConnector(connector);
	drmModeFreeResources(resources);
}

static void fill(struct screen *screen, uint32_t x, uint32_t y, uint32_t width, uint32_t height,
		 uint32_t colour)
{
	for (uint32_t row = y; row < y + height && row < screen->height; row++)
		for (uint32_t column = x; column < x + width && column < screen->width; column++)
			screen->pixels[row * screen->stride + column] = colour;
}

/* Digits and the colon, three dots by five: an octal digit is a row. */
static void print(struct screen *screen, const char *text, uint32_t dot)
{
	static const uint16_t glyphs[] = {
		075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111,
		075757, 075717, 02020,
	};

	for (uint32_t x = dot; *text; text++, x += 4 * dot)
		for (uint32_t i = 0; i < 15; i++)
			if (glyphs[*text - '0'] >> (14 - i) & 1)
				fill(screen, x + i % 3 * dot, (1 + i / 3) * dot, dot, dot, WHITE);
}

int main(int argc, char **argv)
{
	struct screen screen;
	struct sysinfo info;
	char text[64];

	if (argc != 2)
		errx(2, "usage: status-screen CARD");
	open_screen(&screen, argv[1]);

	while (!sysinfo(&info)) {
		uint32_t dot = screen.height / 12, top = screen.height - 4 * dot;
		uint64_t used = info.totalram - info.freeram;

		snprintf(text, sizeof(text), "%02ld:%02ld:%02ld", info.uptime / 3600,
			 info.uptime / 60 % 60, info.uptime % 60);
		/* Repainting everything is fine: the driver sends only what has changed. */
		fill(&screen, 0, 0, screen.width, screen.height, 0);
		print(&screen, text, dot);
		fill(&screen, 0, top, used * screen.width / info.totalram, 4 * dot, WHITE);
		fill(&screen, 0, screen.height - 1, screen.width, 1, WHITE);
		if (drmModeDirtyFB(screen.fd, screen.fb, NULL, 0))
			err(1, "cannot update the screen");
		sleep(1);
	}
	err(1, "sysinfo");
}
