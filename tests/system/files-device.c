// SPDX-License-Identifier: GPL-2.0-only
/*
 * files-device DISPLAY STEP...
 *
 * Uses /dev/smartlcdN through the shared library, and prints a line for each step.
 * A step that is none of the words below is a batch:
 *	COMMAND[+STREAM][=REPLY_SIZE][@MS][*TIMES],...
 * with the bytes in hex. It prints the length of the last reply.
 */
#include <ctype.h>
#include <errno.h>
#include <smartlcd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MANY 1000
#define MAX_BATCH 255

/* Turn the hex digits at *@text into bytes in place, and return their number. */
static size_t take_hex(char **text)
{
	char *bytes = *text, *hex = *text;
	size_t size = 0;

	for (; isxdigit(hex[0]) && isxdigit(hex[1]); hex += 2)
		bytes[size++] = (char)strtoul((char[]){ hex[0], hex[1], '\0' }, NULL, 16);
	*text = hex;
	return size;
}

static int batch(struct smartlcd_display *display, char *text)
{
	struct smartlcd_command commands[MAX_BATCH];
	uint8_t reply[128];
	size_t count = 0;
	int err;

	do {
		struct smartlcd_command *command = &commands[count++];
		const char *data = text;

		smartlcd_command_init(command, data, take_hex(&text), reply, sizeof(reply));
		if (*text == '+') {
			command->stream = (uintptr_t)++text;
			command->stream_size = take_hex(&text);
		}
		if (*text == '=')
			command->reply_size = strtoul(text + 1, &text, 10);
		if (*text == '@')
			command->timeout_ms = strtoul(text + 1, &text, 10);
		if (*text == '*')
			for (long n = strtol(text + 1, &text, 10); n > 1 && count < MAX_BATCH; n--)
				commands[count++] = *command;
	} while (count < MAX_BATCH && *text++ == ',');
	err = smartlcd_display_run(display, commands, count);
	return err ? err : (int)commands[count - 1].reply_length;
}

/* Return how many of more pings than one batch holds were echoed in order. */
static int many_pings(struct smartlcd_display *display)
{
	static struct smartlcd_command commands[MANY];
	static uint8_t data[MANY][3], replies[MANY][2];
	int err, good = 0;

	for (int i = 0; i < MANY; i++) {
		data[i][1] = i;
		data[i][2] = i >> 8;
		smartlcd_command_init(&commands[i], data[i], 3, replies[i], 2);
	}
	err = smartlcd_display_run(display, commands, MANY);
	for (int i = 0; i < MANY; i++)
		good += !memcmp(data[i] + 1, replies[i], 2);
	return err ? err : good;
}

/* Return how many of five calls with a reserved field or an unknown flag got EINVAL. */
static int reserved(struct smartlcd_display *display)
{
	const struct smartlcd_claim claims[] = { { .reserved[2] = 1 }, { .claims = 1U << 31 } };
	int fd = smartlcd_display_fd(display), refused = 0;

	for (int i = 0; i < 2; i++)
		refused += ioctl(fd, SMARTLCD_IOC_CLAIM, &claims[i]) && errno == EINVAL;
	for (int i = 0; i < 3; i++) {
		struct smartlcd_command ping;
		struct smartlcd_batch batch = { .commands = (uintptr_t)&ping, .count = 1 };

		smartlcd_command_init(&ping, "", 1, NULL, 0);
		ping.reserved[1] = i == 0;
		ping.flags = i == 1 ? 1U << 31 : 0;
		batch.reserved[3] = i == 2;
		refused += ioctl(fd, SMARTLCD_IOC_RUN, &batch) && errno == EINVAL;
	}
	return refused;
}

static int step(struct smartlcd_display *display, char *word)
{
	struct smartlcd_report report;
	int ret;

	if (!strcmp(word, "storage"))
		return smartlcd_display_claim(display, SMARTLCD_CLAIM_STORAGE);
	if (!strcmp(word, "screen"))
		return smartlcd_display_claim(display, SMARTLCD_CLAIM_SCREEN);
	if (!strcmp(word, "link"))
		return smartlcd_display_claim(display, SMARTLCD_CLAIM_LINK);
	if (!strcmp(word, "release"))
		return smartlcd_display_release(display, ~0U);
	if (!strcmp(word, "many"))
		return many_pings(display);
	if (!strcmp(word, "reserved"))
		return reserved(display);
	if (!strcmp(word, "pause"))
		return pause();
	if (!strcmp(word, "eof"))
		return getchar() == EOF ? 0 : -EINVAL;
	if (strcmp(word, "report") != 0)
		return batch(display, word);
	ret = smartlcd_display_read_report(display, &report, -1);
	return ret > 0 ? report.code << 8 | report.data[0] : ret;
}

int main(int argc, char **argv)
{
	struct smartlcd_display *display;

	if (argc < 2 || smartlcd_display_open(argv[1], &display)) {
		fprintf(stderr, "%s\n", smartlcd_error());
		return 1;
	}
	setlinebuf(stdout);
	for (int i = 2; i < argc; i++) {
		int ret = step(display, argv[i]);

		if (ret < 0)
			printf("%s\n", strerrorname_np(-ret));
		else
			printf("%d\n", ret);
	}
	smartlcd_display_close(display);
	return 0;
}
