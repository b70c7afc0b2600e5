// SPDX-License-Identifier: GPL-2.0-only
/*
 * lose-each-byte MODEL BUS SETTINGS DIRECTION [STEP...] -- STEP...
 *
 * Does the steps on a new simulated module: first on a perfect link, and then once for each
 * byte that the steps after "--" move in DIRECTION, with that byte lost. DIRECTION is "in",
 * "out" or "none". Each run prints a line of JSON, for tests/host/test_lost_bytes.py to judge.
 *
 * A step is "draw FILE", "put NAME FILE", "rm NAME", "send WORD...", or "backlight",
 * "contrast", "buzzer" or "restore" and a number. After "sideways 1", pictures may scroll so.
 * After "uid 1" the steps are those of smartlcdd, and after "uid 2" a member's own. "raw HEX"
 * sends bytes as a native command, and "claim N" takes claims.
 *
 * "rough FILE" draws a picture that has not come to rest, and "rest 0" makes it exact. "glass
 * FILE" saves the pixels on the glass, and "fbscabs 0" lets the driver count those.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "device.h"
#include "kernel/module.h"
#include "user/host.h"

enum { MODEL = 1, BUS, SETTINGS, DIRECTION, STEPS };

static char **arguments;
static struct smartlcd_display *display;

const char *display_model(void)
{
	return arguments[MODEL];
}

/* The linker sends the library's calls here. */
int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
	int64_t ms;
	int ret = device_ioctl(request, argument, &ms);

	(void)fd;
	host_pass_time(ms);
	errno = -ret;
	return ret ? -1 : 0;
}

static int open_file(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		err(2, "%s", path);
	return fd;
}

static int draw(const char *path, int (*how)(struct input pixels))
{
	int fd = open_file(path), ret;
	size_t size = lseek(fd, 0, SEEK_END);
	uint8_t *pixels = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);

	require(pixels != MAP_FAILED);
	ret = how((struct input){ pixels, size });
	munmap(pixels, size);
	close(fd);
	return ret;
}

static int save_glass(const char *path)
{
	struct input glass = device_glass();
	FILE *file = fopen(path, "we");

	if (!file || fwrite(glass.data, glass.size, 1, file) != 1 || fclose(file))
		err(2, "%s", path);
	return 0;
}

static int put(struct smartlcd_storage *storage, const char *name, const char *path)
{
	struct smartlcd_upload *upload;
	int fd = open_file(path), ret;

	require(!smartlcd_upload_new(".", &upload) && !smartlcd_upload_add(upload, name, fd));
	ret = smartlcd_storage_put(storage, upload, NULL, NULL);
	smartlcd_upload_free(upload);
	close(fd);
	return ret;
}

/* Without a @path, the file is removed. */
static int change_file(const char *name, const char *path)
{
	struct smartlcd_storage *storage;
	int ret = smartlcd_storage_open(display, ".", &storage);

	if (ret)
		return ret;
	ret = path ? put(storage, name, path) : smartlcd_storage_remove(storage, name);
	smartlcd_storage_close(storage);
	return ret;
}

static int send_raw(const char *hex)
{
	struct smartlcd_command command;
	uint8_t data[PATH_MAX / 2];
	size_t size = 0;

	for (; hex[0] && hex[1]; hex += 2)
		data[size++] = strtoul((char[]){ hex[0], hex[1], '\0' }, NULL, 16);
	smartlcd_command_init(&command, data, size, NULL, 0);
	return smartlcd_display_run(display, &command, 1);
}

static int do_step(const char *step)
{
	char verb[16], first[PATH_MAX], second[PATH_MAX];
	int words = sscanf(step, "%15s %4095s %4095s", verb, first, second);

	require(words > 1);
	if (!strcmp(verb, "send"))
		return smartlcd_display_sendf(display, NULL, "%s", step + strlen("send "));
	if (!strcmp(verb, "raw"))
		return send_raw(first);
	if (!strcmp(verb, "claim"))
		return smartlcd_display_claim(display, strtoul(first, NULL, 0));
	if (!strcmp(verb, "draw"))
		return draw(first, device_draw);
	if (!strcmp(verb, "rough"))
		return draw(first, device_draw_roughly);
	if (!strcmp(verb, "glass"))
		return save_glass(first);
	if (!strcmp(verb, "put") || !strcmp(verb, "rm"))
		return change_file(first, words > 2 ? second : NULL);
	return device_set(verb, strtoul(first, NULL, 0));
}

/* Each command comes with the number of writes to flash before it. */
static void print_command(const char *name, const uint8_t *data, size_t len)
{
	printf("[\"%s\", \"", name);
	for (size_t i = 0; i < len; i++)
		printf("%02x", data[i]);
	printf("\", %" PRId64 "], ", module_counter("nv_writes"));
}

static char *ask(const char *command)
{
	char *answer;
	size_t size;
	FILE *out = open_memstream(&answer, &size);

	require(out);
	module_control(command, out);
	require(!fclose(out));
	answer[strcspn(answer, "\n")] = '\0';
	return answer;
}

static void control(const char *command)
{
	char *answer = ask(command);

	printf("%s", answer);
	free(answer);
}

/* Lose byte @nth, or with 0 none. Returns how many bytes the steps have moved. */
static int64_t run(int64_t nth)
{
	const char *counter = strcmp(arguments[DIRECTION], "out") ? "bytes_in" : "bytes_out";
	char **step = arguments + STEPS, fault[64] = "fault clear", *done;
	uint32_t glass;
	int64_t moved;
	int ret = 0;

	host_reset();
	device_plug(arguments[MODEL], arguments[BUS], arguments[SETTINGS]);
	require(!smartlcd_display_open(NULL, &display));
	for (; strcmp(*step, "--") != 0; step++)
		if (do_step(*step))
			errx(2, "%s: %s", *step, smartlcd_error());

	if (nth)
		snprintf(fault, sizeof(fault), "fault drop %s nth=%" PRId64, arguments[DIRECTION], nth);
	printf("{\"lost\": %" PRId64 ", \"armed\": ", nth);
	control(fault);
	printf(", \"before\": ");
	control("status");
	printf(", \"commands\": [");
	module_watcher = print_command;
	moved = module_counter(counter);
	while (*++step && !ret)
		ret = do_step(*step);
	moved = module_counter(counter) - moved;
	smartlcd_display_release(display, SMARTLCD_CLAIM_LINK);
	glass = device_glass_crc();
	done = ask("status");
	device_settle();
	printf("[\"\", \"\", %" PRId64 "]], \"result\": %d, \"glass\": %" PRIu32 ", \"after\": ",
	       module_counter("nv_writes"), ret, glass);
	control("status");
	printf(", \"done\": %s}\n", done);
	free(done);

	smartlcd_display_close(display);
	device_unplug();
	return moved;
}

int main(int argc, char **argv)
{
	int64_t count;

	if (argc <= STEPS)
		errx(2, "the top of tests/lossy/main.c has the arguments");
	arguments = argv;
	count = run(0);
	for (int64_t nth = 1; strcmp(argv[DIRECTION], "none") != 0 && nth <= count; nth++)
		run(nth);
	return 0;
}
