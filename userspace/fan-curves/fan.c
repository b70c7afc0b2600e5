// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fan that follows a curve. Its power is only leased from the driver, for five seconds, so
 * whatever ends or holds up this code leaves the fan at full speed.
 */
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "apply/thermometers.h"
#include "lib/smartlcd.h"
#include "fan.h"

#define PERIOD_SECONDS	1
/* With the lease and the driver's 1.5 s, no power outlasts its oldest reading by ten seconds. */
#define READING_MS	3000

/* While it is @running, only its thread uses the fields from @curve on. */
struct fan {
	struct fan *next;
	char board[40];
	unsigned int number;
	bool running;
	pthread_t thread;
	sem_t stop;

	struct fan_curve curve;
	char chip[PATH_MAX];
	/* pwmN_lease. Held open, since another board can get the chip's directory. */
	int lease;
	/* For each name, the most sensors that it has meant. */
	int most[CURVE_MAX_NAMES];
	/* What was last logged, or empty while all is well. */
	char fault[SLCD_ERROR_MAX];
};

/* None is ever freed, so that a sensor is still missed after a replug. */
static struct fan *fans;

static int read_hottest(struct fan *fan, double *hottest)
{
	int64_t start = slcd_now_ms();
	int *most = fan->most;

	*hottest = -INFINITY;
	for (const char *name = fan->curve.names; *name; name += strlen(name) + 1, most++) {
		int count = thermometers_read(name, fan->chip, hottest);

		if (count < 0)
			return count;
		if (count < *most)
			return slcd_fail(-ENOENT, "'%s' was %d sensors and is now %d; %s", name, *most,
					 count, "if that is to stay, restart smartlcd-fan-curves");
		*most = count;
	}
	if (slcd_now_ms() - start > READING_MS)
		return slcd_fail(-ETIMEDOUT, "its sensors take more than %d ms to read", READING_MS);
	return 0;
}

static void report(struct fan *fan, const char *fault)
{
	if (!strcmp(fan->fault, fault))
		return;
	slcd_copy_string(fan->fault, sizeof(fan->fault), fault);
	if (*fault)
		syslog(LOG_ERR, "fan%u of %s gets full power: %s", fan->number, fan->board, fault);
	else
		syslog(LOG_NOTICE, "fan%u of %s follows its curve again", fan->number, fan->board);
}

static bool is_stopped_within(struct fan *fan, int seconds)
{
	struct timespec end;

	clock_gettime(CLOCK_MONOTONIC, &end);
	end.tv_sec += seconds;
	return !sem_clockwait(&fan->stop, CLOCK_MONOTONIC, &end);
}

static void *follow_curve(void *context)
{
	struct fan *fan = context;

	do {
		double hottest;
		int err = read_hottest(fan, &hottest);
		int pwm = fans_pwm(err ? 100 : fans_curve_power(&fan->curve, hottest));

		/* The fan may have been given another setting while its sensors were read. */
		if (is_stopped_within(fan, 0))
			break;
		if (dprintf(fan->lease, "%d\n", pwm) < 0 && !err)
			err = slcd_fail_errno("the board does not take its power");
		report(fan, err ? smartlcd_error() : "");
	} while (!is_stopped_within(fan, PERIOD_SECONDS));
	return NULL;
}

static struct fan *get_fan(const char *board, unsigned int number)
{
	struct fan *fan;

	for (fan = fans; fan; fan = fan->next)
		if (fan->number == number && !strcmp(fan->board, board))
			return fan;

	fan = calloc(1, sizeof(*fan));
	if (!fan)
		return NULL;
	slcd_copy_string(fan->board, sizeof(fan->board), board);
	fan->number = number;
	fan->next = fans;
	fans = fan;
	return fan;
}

void fan_start(const struct fan_line *line, const char *board, const char *chip)
{
	struct fan *fan = get_fan(board, line->fan);
	char path[PATH_MAX];

	if (!fan || fan->running)
		return;
	if (memcmp(fan->curve.names, line->curve.names, sizeof(fan->curve.names)) != 0)
		memset(fan->most, 0, sizeof(fan->most));
	fan->curve = line->curve;
	slcd_copy_string(fan->chip, sizeof(fan->chip), chip);

	snprintf(path, sizeof(path), "%s/pwm%u_lease", chip, fan->number);
	fan->lease = open(path, O_WRONLY | O_CLOEXEC);
	if (fan->lease < 0) {
		slcd_set_error("cannot open %s: %m", path);
		report(fan, smartlcd_error());
		return;
	}
	sem_init(&fan->stop, 0, 0);
	fan->running = !pthread_create(&fan->thread, NULL, follow_curve, fan);
	if (!fan->running) {
		close(fan->lease);
		report(fan, "no thread can be started for it");
	}
}

void fan_stop_all(void)
{
	for (struct fan *fan = fans; fan; fan = fan->next)
		if (fan->running)
			sem_post(&fan->stop);

	for (struct fan *fan = fans; fan; fan = fan->next) {
		if (!fan->running)
			continue;
		/* This waits as long as a sensor hangs, and the leases run out meanwhile. */
		pthread_join(fan->thread, NULL);
		sem_destroy(&fan->stop);
		close(fan->lease);
		fan->running = false;
	}
}
