// SPDX-License-Identifier: GPL-2.0-only
/* How long the module takes over its commands, and whether it bears several at once. */
#include <sys/param.h>
#include <time.h>

#include "selftest.h"

#define REPEATS		8
#define BURST		16
#define BURST_MS	1000
#define MAX_REPLY	128

/* Commands that change nothing but the picture, which is drawn again afterwards. */
const char *const crystalfontz_lines[] = {
	"version", "keys-get", "backlight-get", "cursor-get", "fbscab-count", "user-flash-read 1",
	"clear", "flush", "pixel 0 0 0", NULL
};
const char *const glk_lines[] = {
	"version", "space", "pixel 0 0", "rectangle-filled off 0 0 63 31", "clear",
	"image 0 0 32 4 00000000000000000000000000000000", "scroll 0 0 63 31 0 1", NULL
};
const char *const pdscreen_lines[] = {
	"apiver", "get_temp", "rdsect 0 16", "fill_rect 2 0 0 800 16 black",
	"layer_copy background buffer 0 0 0 0 800 464", NULL
};

static double now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static int time_batch(struct selftest *test, const struct slcd_request *request, size_t count,
		      double *ms)
{
	struct smartlcd_command commands[1 + REPEATS];
	uint8_t reply[MAX_REPLY];
	double start = now_ms();
	int err;

	for (size_t i = 0; i < count; i++)
		smartlcd_command_init(&commands[i], request->data.data, request->data.size, reply,
				      MIN(request->reply_size, sizeof(reply)));
	err = smartlcd_display_run(test->display, commands, count);
	*ms = now_ms() - start;
	return err;
}

/* What one more command adds to a batch, less its time on the wire. */
static int time_request(struct selftest *test, const struct slcd_request *request, double *ms)
{
	double one = 0, many = 0;
	int err = smartlcd_display_claim(test->display, request->command->claims) ?:
		  time_batch(test, request, 1, &one) ?: time_batch(test, request, 1 + REPEATS, &many);

	*ms = MAX((many - one) / REPEATS - (double)request->data.size * 1e3 / test->info->link_rate, 0);
	return err;
}

/* The finding has the form of the simulator's "times" setting. */
static void time_commands(struct selftest *test, const struct slcd_target *target,
			  const char *const *lines)
{
	char times[sizeof(test->findings->detail)] = "";

	for (; *lines && !ctl_interrupted(); lines++) {
		struct slcd_request request;
		size_t used = strlen(times);
		double ms;

		/* Not every model or firmware has each of them. */
		if (slcd_request_parse(&request, target, *lines))
			continue;
		if (!time_request(test, &request, &ms))
			snprintf(times + used, sizeof(times) - used, "%s%s:%.1f", used ? "," : "",
				 request.command->code, ms);
		slcd_request_free(&request);
	}
	note(test, "command-times", *times ? VERDICT_OK : VERDICT_FAILED, "%s",
	     *times ? times : "no command could be timed");
}

/* Pings, each with its own payload. Returns whether all came back, or a negative errno. */
static int burst_of_packets(struct selftest *test)
{
	uint8_t requests[BURST][2], replies[BURST];
	struct smartlcd_command commands[BURST];
	int err;

	for (size_t i = 0; i < BURST; i++) {
		requests[i][0] = 0;
		requests[i][1] = i;
		smartlcd_command_init(&commands[i], requests[i], 2, &replies[i], 1);
	}
	err = smartlcd_display_run(test->display, commands, BURST);
	if (err)
		return err == -ETIMEDOUT ? 0 : err;
	for (size_t i = 0; i < BURST; i++)
		if (replies[i] != i)
			return 0;
	return 1;
}

static void check_pipelining(struct selftest *test)
{
	int ret = set_quirk(test, "no-pipeline", false);

	if (!ret)
		ret = burst_of_packets(test);
	if (failed(test, "burst", ret))
		return;
	if (ret)
		note(test, "burst", VERDICT_OK, "%d commands may be sent ahead", BURST);
	else if (!failed(test, "burst", set_quirk(test, "no-pipeline", true)))
		note(test, "burst", VERDICT_DIFFERS, "commands sent ahead are lost; use no-pipeline");
}

/* Without packets: two questions in one write, which must get the same answer. */
static void check_double_question(struct selftest *test, const struct slcd_target *target,
				  const char *line)
{
	uint8_t data[2 * MAX_REPLY], reply[2 * MAX_REPLY] = {};
	struct smartlcd_command command;
	struct slcd_request request __cleanup(slcd_request_free) = {};
	size_t size;
	int err;

	if (failed(test, "burst", slcd_request_parse(&request, target, line)))
		return;
	memcpy(mempcpy(data, request.data.data, request.data.size), request.data.data,
	       request.data.size);
	size = request.reply_size;
	smartlcd_command_init(&command, data, 2 * request.data.size, reply, 2 * size);
	command.timeout_ms = BURST_MS;

	err = smartlcd_display_run(test->display, &command, 1);
	if (!err && !memcmp(reply, reply + size, size))
		note(test, "burst", VERDICT_OK, "two questions at once get both answers");
	else if (!failed(test, "burst", err == -ETIMEDOUT ? 0 : err))
		note(test, "burst", VERDICT_DIFFERS, "of two questions at once, one gets no answer");
}

void check_pace(struct selftest *test)
{
	struct slcd_target target;

	if (failed(test, "command-times", slcd_target_of_display(&target, test->display)))
		return;
	if (target.family->packets)
		check_pipelining(test);
	else
		check_double_question(test, &target, test->suite->timed[0]);
	time_commands(test, &target, test->suite->timed);
}
