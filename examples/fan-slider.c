// SPDX-License-Identifier: GPL-2.0-only
/*
 * A slider on a CFA039A0's touch screen that sets a fan. The module draws and
 * moves the slider by itself; the fan is any PWM file of hwmon.
 *
 *	cc -o fan-slider fan-slider.c $(pkg-config --cflags --libs libsmartlcd)
 *	./fan-slider /sys/class/hwmon/hwmon3/pwm1
 */
#include <err.h>
#include <limits.h>
#include <smartlcd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLIDER		1
#define PWM_MAX		255
#define PWM_MANUAL	1

static void check(int result)
{
	if (result < 0)
		errx(1, "%s", smartlcd_error());
}

static long read_number(const char *path)
{
	FILE *file = fopen(path, "re");
	char text[16];

	if (!file || !fgets(text, sizeof(text), file))
		err(1, "%s", path);
	fclose(file);
	return strtol(text, NULL, 10);
}

static void write_number(const char *path, long number)
{
	FILE *file = fopen(path, "we");

	if (!file || fprintf(file, "%ld\n", number) < 0 || fclose(file))
		err(1, "%s", path);
}

int main(int argc, char **argv)
{
	struct smartlcd_display *display;
	struct smartlcd_events *events;
	struct smartlcd_reply *event;
	char enable[PATH_MAX];
	double percent;

	if (argc < 2 || argc > 3)
		errx(2, "usage: fan-slider PWM-FILE [DISPLAY]");
	snprintf(enable, sizeof(enable), "%s_enable", argv[1]);
	check(smartlcd_display_open(argv[2], &display));
	check(smartlcd_events_new(display, &events));

	/* Drawing claims the screen. It goes back to DRM when the program ends, however it ends. */
	check(smartlcd_display_sendf(display, NULL,
				     "slider-new %d 20 34 440 60 Fan value=%ld options=%s", SLIDER,
				     (read_number(argv[1]) * 100 + PWM_MAX / 2) / PWM_MAX,
				     "value-right,report"));
	for (;;) {
		check(smartlcd_events_next(events, &event, -1));
		if (!strcmp(smartlcd_reply_name(event), "slider")) {
			check(smartlcd_reply_number(event, "value", &percent));
			write_number(enable, PWM_MANUAL);
			write_number(argv[1], (long)(percent * PWM_MAX / 100 + 0.5));
		}
		smartlcd_reply_free(event);
	}
}
