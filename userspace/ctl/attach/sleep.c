// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sleep that resets USB makes Linux remove a serial adapter and find it again,
 * often under another name. These functions carry its display across that.
 */
#include <fcntl.h>
#include <libudev.h>
#include <linux/fb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

#include "apply/apply.h"
#include "common/replace.h"
#include "common/sysfs.h"
#include "attach.h"

/* A file, since systemd gives the adapter's new name to another process. */
#define PICTURE_DIR "/run/smartlcd-attach"
#define PICTURE_SECONDS 120
/* The hangup follows the resume within this time. */
#define WAKING_MS 10000
#define COUNTING_MS 1000
#define UDEV_MS 10000
#define POLL_US 20000

/* Whether @device is a USB interface, or a port of one. If so, it is cut back to the interface. */
static bool cut_to_interface(char *device)
{
	char number[8];

	if (sysfs_read(device, "bInterfaceNumber", number, sizeof(number)))
		*strrchr(device, '/') = '\0';
	return !sysfs_read(device, "bInterfaceNumber", number, sizeof(number));
}

static bool udev_is_done(struct udev *udev, struct udev_queue *queue, const char *display)
{
	struct udev_device *device = udev_device_new_from_syspath(udev, display);
	bool seen = !device || udev_device_get_is_initialized(device);

	udev_device_unref(device);
	return !udev_queue_get_udev_is_active(queue) || (seen && udev_queue_get_queue_is_empty(queue));
}

/* udev takes the console off a new display, which clears it. */
static void wait_for_udev(const char *display)
{
	int64_t deadline = slcd_now_ms() + UDEV_MS;
	struct udev *udev = udev_new();
	struct udev_queue *queue = udev_queue_new(udev);

	while (queue && !udev_is_done(udev, queue, display) && slcd_now_ms() < deadline)
		usleep(POLL_US);
	udev_queue_unref(queue);
	udev_unref(udev);
}

static void restore_picture(const struct adapter *adapter, int fb)
{
	int fd __cleanup(slcd_drop_fd) = open(adapter->picture_path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	size_t size = adapter->picture_size;
	struct stat file;
	void *pixels;

	if (fd < 0)
		return;
	unlink(adapter->picture_path);
	pixels = malloc(size);
	if (pixels && !fstat(fd, &file) && file.st_size == (off_t)size &&
	    time(NULL) - file.st_mtime < PICTURE_SECONDS && read(fd, pixels, size) == (ssize_t)size &&
	    pwrite(fb, pixels, size, 0) < 0)
		perror("smartlcdctl: cannot put the picture back");
	free(pixels);
}

/* Once the display has gone, its frame buffer can only be read through an earlier mapping. */
static void hold_picture(struct adapter *adapter, unsigned int index)
{
	struct fb_fix_screeninfo fixed;
	struct fb_var_screeninfo mode;
	struct display_conf conf;
	char display[64], node[PATH_MAX];
	void *pixels;
	int fb;

	snprintf(display, sizeof(display), "/sys/class/smartlcd/smartlcd%u", index);
	if (conf_load(&conf, display) == -ENODEV)
		return;
	snprintf(adapter->picture_path, sizeof(adapter->picture_path), PICTURE_DIR "/%s.fb",
		 conf.id);

	if (!access(adapter->picture_path, F_OK))
		wait_for_udev(display);

	/* A stored rotation replaces the frame buffer, and udev may not have got to it yet. */
	apply_attributes(&conf, display);
	fb = sysfs_find_node(display, "graphics", "fb*", node) ? open(node, O_RDWR | O_CLOEXEC) : -1;
	if (fb < 0)
		return;
	if (!ioctl(fb, FBIOGET_FSCREENINFO, &fixed) && !ioctl(fb, FBIOGET_VSCREENINFO, &mode)) {
		adapter->picture_size = (size_t)fixed.line_length * mode.yres;
		restore_picture(adapter, fb);
		pixels = mmap(NULL, adapter->picture_size, PROT_READ, MAP_SHARED | MAP_POPULATE, fb, 0);
		adapter->picture = pixels == MAP_FAILED ? NULL : pixels;
	}
	close(fb);
}

static unsigned long count_sleeps(void)
{
	return sysfs_read_number("/sys/power/suspend_stats", "success");
}

static int64_t read_clock_ms(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* Hibernation is not in that count, but only one of these clocks runs on through it. */
static void measure_sleep(int64_t *least_ms, int64_t *most_ms)
{
	int64_t before = read_clock_ms(CLOCK_MONOTONIC), total = read_clock_ms(CLOCK_BOOTTIME);

	*least_ms = total - read_clock_ms(CLOCK_MONOTONIC) - 1;
	*most_ms = total - before + 1;
}

void adapter_watch(struct adapter *adapter, const struct port *port, unsigned int index)
{
	struct stat node;
	int64_t least_ms;
	char link[64];

	*adapter = (struct adapter){ .sleeps = count_sleeps() };
	measure_sleep(&least_ms, &adapter->slept_ms);
	if (fstat(port->fd, &node))
		return;
	snprintf(link, sizeof(link), "/sys/dev/char/%u:%u/device", major(node.st_rdev),
		 minor(node.st_rdev));
	adapter->on_usb = realpath(link, adapter->interface) && cut_to_interface(adapter->interface);
	if (adapter->on_usb)
		hold_picture(adapter, index);
}

bool adapter_just_woke(struct adapter *adapter)
{
	unsigned long sleeps = count_sleeps();
	int64_t least_ms, most_ms;

	measure_sleep(&least_ms, &most_ms);
	if (sleeps != adapter->sleeps || least_ms > adapter->slept_ms)
		adapter->waking_until_ms = slcd_now_ms() + WAKING_MS;
	adapter->slept_ms = most_ms;
	adapter->sleeps = sleeps;
	return adapter->on_usb && slcd_now_ms() < adapter->waking_until_ms;
}

/* Call after a hangup. Programs run again a moment before the kernel counts the sleep. */
bool adapter_lost_in_sleep(struct adapter *adapter)
{
	int64_t deadline = slcd_now_ms() + COUNTING_MS;

	while (adapter->on_usb && !adapter_just_woke(adapter) && slcd_now_ms() < deadline)
		usleep(POLL_US);
	return adapter_just_woke(adapter);
}

/* Unlike a copy in memory, write() survives a mapping whose pages are gone. */
void adapter_save_picture(const struct adapter *adapter)
{
	if (!adapter->picture)
		return;
	mkdir(PICTURE_DIR, 0700);
	slcd_replace_file(adapter->picture_path, 0600, adapter->picture, adapter->picture_size);
}

void adapter_drop_picture(struct adapter *adapter)
{
	if (adapter->picture)
		munmap(adapter->picture, adapter->picture_size);
	adapter->picture = NULL;
}

bool adapter_find_tty(const struct adapter *adapter, char *tty, size_t size)
{
	char node[PATH_MAX];

	return sysfs_find_node(adapter->interface, "tty", "*", node) &&
	       slcd_copy_string(tty, size, node) && !access(tty, F_OK);
}
