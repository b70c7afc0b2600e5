// SPDX-License-Identifier: GPL-2.0-only
/*
 * Single uses of a card, for the tests:
 *
 *   kms CARD identify     print its name and its bus ID, as libdrm finds them
 *   kms CARD wait WAY N   wait N times; print the blank's number and the time in ns after each
 *                         WAY is vblank, sequence, flip, blocking, fence, mixed or /dev/fbN
 *   kms CARD import KIND  show a buffer of the bridge's exporter, until the input ends
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/fb.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define TIMEOUT_MS	60000
#define EXPORTER	"/sys/kernel/debug/smartlcd-exporter"

static struct {
	int fd;
	uint32_t crtc, connector, plane, buffer;
	drmModeModeInfo mode;
} card;

static void check(int failed, const char *what)
{
	if (failed)
		err(1, "%s", what);
}

static void find_objects(void)
{
	drmModeConnector *connector;
	drmModePlaneRes *planes;
	drmModeRes *resources;

	check(drmSetClientCap(card.fd, DRM_CLIENT_CAP_ATOMIC, 1), "atomic");
	resources = drmModeGetResources(card.fd);
	planes = drmModeGetPlaneResources(card.fd);
	connector = resources ? drmModeGetConnector(card.fd, resources->connectors[0]) : NULL;
	if (!planes || !connector || !connector->count_modes)
		errx(1, "no output");
	card.crtc = resources->crtcs[0];
	card.plane = planes->planes[0];
	card.connector = connector->connector_id;
	card.mode = connector->modes[0];
}

static void show(uint32_t handle, uint32_t pitch)
{
	const uint32_t handles[4] = { handle }, pitches[4] = { pitch }, offsets[4] = {};

	check(drmModeAddFB2(card.fd, card.mode.hdisplay, card.mode.vdisplay, DRM_FORMAT_XRGB8888,
			    handles, pitches, offsets, &card.buffer, 0), "frame buffer");
	check(drmModeSetCrtc(card.fd, card.crtc, card.buffer, 0, 0, &card.connector, 1, &card.mode),
	      "mode set");
}

static uint32_t find_property(uint32_t object, const char *name)
{
	drmModeObjectProperties *all =
		drmModeObjectGetProperties(card.fd, object, DRM_MODE_OBJECT_ANY);
	uint32_t found = 0;

	for (uint32_t i = 0; all && i < all->count_props; i++) {
		drmModePropertyRes *property = drmModeGetProperty(card.fd, all->props[i]);

		if (property && !strcmp(property->name, name))
			found = property->prop_id;
		drmModeFreeProperty(property);
	}
	check(!found, name);
	drmModeFreeObjectProperties(all);
	return found;
}

static void commit(uint32_t flags, int *fence)
{
	static uint32_t fb_id, out_fence;
	drmModeAtomicReq *request = drmModeAtomicAlloc();

	if (!fb_id) {
		fb_id = find_property(card.plane, "FB_ID");
		out_fence = find_property(card.crtc, "OUT_FENCE_PTR");
	}
	drmModeAtomicAddProperty(request, card.plane, fb_id, card.buffer);
	if (fence)
		drmModeAtomicAddProperty(request, card.crtc, out_fence, (uintptr_t)fence);
	check(drmModeAtomicCommit(card.fd, request, flags, NULL), "commit");
	drmModeAtomicFree(request);
}

static void wait_for_input(int fd)
{
	if (poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, TIMEOUT_MS) != 1)
		errx(1, "the wait did not end");
}

static void wait_for_event(void)
{
	wait_for_input(card.fd);
	check(drmHandleEvent(card.fd, &(drmEventContext){ .version = 4 }), "event");
}

static void wait_once(const char *way, int fb)
{
	drmVBlank next = { .request = { .type = DRM_VBLANK_RELATIVE, .sequence = 1 } };
	int fence = -1;

	if (fb >= 0) {
		check(ioctl(fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }), way);
	} else if (!strcmp(way, "vblank")) {
		check(drmWaitVBlank(card.fd, &next), way);
	} else if (!strcmp(way, "sequence")) {
		check(drmCrtcQueueSequence(card.fd, card.crtc, DRM_CRTC_SEQUENCE_RELATIVE, 1, NULL, 0),
		      way);
		wait_for_event();
	} else if (!strcmp(way, "flip")) {
		check(drmModePageFlip(card.fd, card.crtc, card.buffer, DRM_MODE_PAGE_FLIP_EVENT, NULL),
		      way);
		wait_for_event();
	} else if (!strcmp(way, "blocking")) {
		commit(0, NULL);
	} else if (!strcmp(way, "fence")) {
		commit(DRM_MODE_ATOMIC_NONBLOCK, &fence);
		wait_for_input(fence);
		close(fence);
	} else if (!strcmp(way, "mixed")) {
		commit(DRM_MODE_PAGE_FLIP_EVENT, NULL);
		commit(DRM_MODE_PAGE_FLIP_EVENT | DRM_MODE_ATOMIC_NONBLOCK, NULL);
		wait_for_event();
		commit(0, NULL);
	} else {
		errx(2, "no such way: %s", way);
	}
}

static void wait_often(const char *way, unsigned long count)
{
	uint64_t size, sequence, time;
	uint32_t handle, pitch;
	int fb = -1;

	if (*way == '/') {
		fb = open(way, O_RDWR);
		check(fb < 0 || drmDropMaster(card.fd), way);
	} else {
		check(drmModeCreateDumbBuffer(card.fd, card.mode.hdisplay, card.mode.vdisplay, 32, 0,
					      &handle, &pitch, &size), "buffer");
		show(handle, pitch);
	}
	setlinebuf(stdout);
	while (count--) {
		wait_once(way, fb);
		check(drmCrtcGetSequence(card.fd, card.crtc, &sequence, &time), "sequence");
		printf("%" PRIu64 " %" PRIu64 "\n", sequence, time);
	}
}

static void import(unsigned long kind)
{
	int exporter = open(EXPORTER, O_RDONLY), buffer = ioctl(exporter, kind);
	uint32_t handle;

	check(buffer < 0, EXPORTER);
	check(drmPrimeFDToHandle(card.fd, buffer, &handle), "import");
	show(handle, 4 * card.mode.hdisplay);
	wait_for_input(STDIN_FILENO);
}

static void identify(void)
{
	drmSetVersion version = { 1, 4, -1, -1 };
	const char *name = drmGetDeviceNameFromFd2(card.fd);
	drmDevice *device;

	if (!name || drmGetDevice2(card.fd, 0, &device))
		errx(1, "libdrm does not know the card");
	check(drmSetInterfaceVersion(card.fd, &version), "version");
	printf("%s %s %s\n", name, device->nodes[DRM_NODE_PRIMARY], drmGetBusid(card.fd));
}

int main(int argc, char **argv)
{
	if (argc < 3)
		errx(2, "too few arguments");
	card.fd = open(argv[1], O_RDWR);
	check(card.fd < 0, argv[1]);
	find_objects();

	if (!strcmp(argv[2], "identify"))
		identify();
	else if (argc == 5 && !strcmp(argv[2], "wait"))
		wait_often(argv[3], strtoul(argv[4], NULL, 0));
	else if (argc == 4 && !strcmp(argv[2], "import"))
		import(strtoul(argv[3], NULL, 0));
	else
		errx(2, "no such command: %s", argv[2]);
	return 0;
}
