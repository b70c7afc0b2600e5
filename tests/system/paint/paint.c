// SPDX-License-Identifier: GPL-2.0-only
/*
 * A client for the tests: "paint /dev/dri/cardN [rgb565]" or "paint /dev/fbN".
 * It runs these commands from standard input, and prints "done N" after the Nth:
 *
 *   flip FILE          show the raw frame in FILE: by a page flip, or through mmap
 *   dirty FILE X Y W H copy it into the buffer on show, and report that damage
 *   flips N            flip N times, and print how many microseconds that took
 *   keep               leave the buffer on show on the glass after the end
 *   power 0|1          DPMS
 *   scribble SEED N COUNTERS FILE
 *                      make N random changes, each once the driver's debugfs file
 *                      COUNTERS shows that it drew the last; save the result in FILE
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <linux/smartlcd.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define TIMEOUT_MS	60000

static struct {
	int fd;
	bool drm;
	size_t width, height, cpp, pitch;
	uint32_t crtc, connector, ids[2];
	uint8_t *maps[2];
	int front;
} screen;

static void *map(size_t size, off_t offset)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, screen.fd, offset);

	if (memory == MAP_FAILED)
		err(1, "mmap");
	return memory;
}

static void open_fb(void)
{
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;

	if (ioctl(screen.fd, FBIOGET_VSCREENINFO, &var) ||
	    ioctl(screen.fd, FBIOGET_FSCREENINFO, &fix))
		err(1, "screen info");
	screen.width = var.xres;
	screen.height = var.yres;
	screen.pitch = fix.line_length;
	screen.maps[0] = map(fix.smem_len, 0);
}

static void open_drm(void)
{
	drmModeRes *resources = drmModeGetResources(screen.fd);
	drmModeConnector *connector;

	connector = resources ? drmModeGetConnector(screen.fd, resources->connectors[0]) : NULL;
	if (!connector || !connector->count_modes)
		errx(1, "no output");
	screen.crtc = resources->crtcs[0];
	screen.connector = connector->connector_id;
	screen.width = connector->modes[0].hdisplay;
	screen.height = connector->modes[0].vdisplay;

	for (int i = 0; i < 2; i++) {
		struct drm_mode_create_dumb dumb = {
			.width = screen.width, .height = screen.height, .bpp = 8 * screen.cpp
		};
		struct drm_mode_map_dumb where = {};

		if (drmIoctl(screen.fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb) ||
		    drmModeAddFB(screen.fd, dumb.width, dumb.height, screen.cpp == 2 ? 16 : 24,
				 dumb.bpp, dumb.pitch, dumb.handle, &screen.ids[i]))
			err(1, "buffer");
		where.handle = dumb.handle;
		if (drmIoctl(screen.fd, DRM_IOCTL_MODE_MAP_DUMB, &where))
			err(1, "buffer offset");
		screen.pitch = dumb.pitch;
		screen.maps[i] = map(dumb.size, (off_t)where.offset);
	}
	if (drmModeSetCrtc(screen.fd, screen.crtc, screen.ids[0], 0, 0, &screen.connector, 1,
			   connector->modes))
		err(1, "mode set");
}

static void copy_file(const char *path, int buffer, bool save)
{
	static uint8_t frame[800 * 480 * 4];
	size_t row = screen.width * screen.cpp;
	FILE *file = fopen(path, save ? "wb" : "rb");

	if (!file || (!save && fread(frame, row, screen.height, file) != screen.height))
		err(1, "%s", path);
	for (size_t y = 0; y < screen.height; y++) {
		uint8_t *ours = frame + y * row, *theirs = screen.maps[buffer] + y * screen.pitch;

		memcpy(save ? ours : theirs, save ? theirs : ours, row);
	}
	if ((save && fwrite(frame, row, screen.height, file) != screen.height) || fclose(file))
		err(1, "%s", path);
}

static void flip(void)
{
	struct pollfd wait = { .fd = screen.fd, .events = POLLIN };
	drmEventContext events = { .version = 2 };

	screen.front ^= 1;
	if (drmModePageFlip(screen.fd, screen.crtc, screen.ids[screen.front],
			    DRM_MODE_PAGE_FLIP_EVENT, NULL))
		err(1, "page flip");
	if (poll(&wait, 1, TIMEOUT_MS) != 1 || drmHandleEvent(screen.fd, &events))
		errx(1, "the page flip did not complete");
}

static void dirty(size_t x, size_t y, size_t w, size_t h)
{
	drmModeClip clip = { x, y, x + w, y + h };

	if (drmModeDirtyFB(screen.fd, screen.ids[screen.front], &clip, 1))
		err(1, "damage");
}

static void keep(void)
{
	struct drm_smartlcd_keep request = { SMARTLCD_KEEP_FB, screen.ids[screen.front] };

	if (drmIoctl(screen.fd, DRM_IOCTL_SMARTLCD_KEEP, &request))
		err(1, "keep");
}

static void power(uint64_t on)
{
	drmModeConnector *connector = drmModeGetConnectorCurrent(screen.fd, screen.connector);

	for (int i = 0; connector && i < connector->count_props; i++) {
		drmModePropertyRes *property = drmModeGetProperty(screen.fd, connector->props[i]);

		if (property && !strcmp(property->name, "DPMS") &&
		    !drmModeConnectorSetProperty(screen.fd, screen.connector, property->prop_id,
						 on ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF))
			return;
	}
	err(1, "DPMS");
}

static long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static long frames_drawn(int counters)
{
	char text[512] = {}, *line;

	if (pread(counters, text, sizeof(text) - 1, 0) <= 0)
		err(1, "counters");
	line = strstr(text, "\nframes ");
	return line ? strtol(line + strlen("\nframes "), NULL, 10) : 0;
}

/* Mostly small changes in a few colours; now and then a large one, noise, or a scroll. */
static void change(unsigned int *seed)
{
	size_t limit = rand_r(seed) % 100 ? 14 : screen.width, colours = 1U << rand_r(seed) % 6;
	size_t x = rand_r(seed) % screen.width, w = 1 + rand_r(seed) % limit % (screen.width - x);
	size_t y = rand_r(seed) % screen.height, h = 1 + rand_r(seed) % limit % (screen.height - y);
	uint32_t salt = rand_r(seed) % 3 ? rand_r(seed) : 0;
	uint8_t *pixels = screen.maps[screen.front];

	if (!(rand_r(seed) % 200)) {
		memmove(pixels, pixels + 8 * screen.pitch, (screen.height - 8) * screen.pitch);
		dirty(0, 0, screen.width, screen.height);
		return;
	}
	for (size_t i = 0; i < w * h; i++) {
		uint32_t colour = (salt + rand_r(seed) % colours) * 0x9e3779b1U;

		memcpy(pixels + (y + i / w) * screen.pitch + (x + i % w) * screen.cpp, &colour,
		       screen.cpp);
	}
	dirty(x, y, w, h);
}

static void scribble(unsigned int seed, size_t count, const char *path)
{
	int counters = open(path, O_RDONLY);

	if (counters < 0)
		err(1, "%s", path);
	while (count--) {
		long before = frames_drawn(counters), deadline = now_us() + TIMEOUT_MS * 1000L;

		change(&seed);
		while (frames_drawn(counters) == before) {
			if (now_us() > deadline)
				errx(1, "a change was not drawn");
			usleep(300);
		}
	}
	close(counters);
}

static const char *word(void)
{
	const char *text = strtok(NULL, " \n");

	if (!text)
		errx(2, "too few arguments");
	return text;
}

static size_t number(void)
{
	return strtoul(word(), NULL, 10);
}

static void run(const char *command)
{
	if (!strcmp(command, "flip")) {
		copy_file(word(), screen.drm && !screen.front, false);
		if (screen.drm)
			flip();
	} else if (!strcmp(command, "dirty")) {
		size_t box[4];

		copy_file(word(), screen.front, false);
		for (int i = 0; i < 4; i++)
			box[i] = number();
		dirty(box[0], box[1], box[2], box[3]);
	} else if (!strcmp(command, "flips")) {
		long start = now_us();

		for (size_t count = number(); count; count--)
			flip();
		printf("took %ld\n", now_us() - start);
	} else if (!strcmp(command, "keep")) {
		keep();
	} else if (!strcmp(command, "power")) {
		power(number());
	} else if (!strcmp(command, "scribble")) {
		size_t seed = number(), count = number();

		scribble(seed, count, word());
		copy_file(word(), screen.front, true);
	} else {
		errx(2, "no such command: %s", command);
	}
}

int main(int argc, char **argv)
{
	char line[1024];

	if (argc < 2)
		errx(2, "usage: paint DEVICE [rgb565]");
	screen.fd = open(argv[1], O_RDWR);
	if (screen.fd < 0)
		err(1, "%s", argv[1]);
	screen.cpp = argc > 2 ? 2 : 4;
	screen.drm = strstr(argv[1], "card");
	if (screen.drm)
		open_drm();
	else
		open_fb();

	for (int done = 0;; done++) {
		printf("done %d\n", done);
		if (fflush(stdout) || !fgets(line, sizeof(line), stdin))
			return 0;
		run(strtok(line, " \n") ?: "");
	}
}
