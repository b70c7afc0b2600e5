// SPDX-License-Identifier: GPL-2.0-only
/* The settings of the GLK and GLT, which have no command to read any of them back. */
#include <string.h>
#include <sys/ioctl.h>

#include <shared/glk-bauds.h>

#include "ctl/input.h"
#include "set.h"

#define BAUD_WORD(baud, code)	" " #baud
#define BITS_PER_BYTE		10
#define DEBOUNCE_STEP_MS	6.554
#define REPEAT_STEP_MS		100

/* In one batch, so that nothing else that the driver sends is remembered too. */
static int remembered_send(struct job *job, const struct slcd_request *request)
{
	struct slcd_request on __cleanup(slcd_request_free) = {};
	struct slcd_request off __cleanup(slcd_request_free) = {};
	const struct slcd_request *order[] = { &on, request, &off };
	struct smartlcd_command batch[ARRAY_SIZE(order)];
	int err;

	if (!job->save)
		return slcd_request_send(job->display, &job->target, request, NULL);

	err = slcd_request_parse(&on, &job->target, "remember on") ?:
	      slcd_request_parse(&off, &job->target, "remember off");
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		smartlcd_command_init(&batch[i], order[i]->data.data, order[i]->data.size, NULL, 0);
	return err ?: smartlcd_display_run(job->display, batch, ARRAY_SIZE(batch));
}

static int baud_read(struct job *job)
{
	return job_print(job, "%u", smartlcd_display_info(job->display)->link_rate * BITS_PER_BYTE);
}

static int debounce_compose(struct job *job)
{
	unsigned int steps;

	return parse_steps(job->value, DEBOUNCE_STEP_MS, 0, &steps) ?:
	       job_print(job, "debounce %u", steps);
}

/*
 * The driver has the module report presses and releases, and the input core does
 * the repeating. So these two settings are the keypad device's as well.
 */
static int exchange_repeat(struct job *job, unsigned int *ms, bool change)
{
	unsigned int times[REP_CNT];
	unsigned int which = strstr(job->setting->name, "delay") ? REP_DELAY : REP_PERIOD;
	struct libevdev *keypad;
	int err = input_open(&keypad, smartlcd_display_entry(job->display), "keypad");

	if (err)
		return err;
	err = ioctl(input_fd(keypad), EVIOCGREP, times);
	if (!err && change) {
		times[which] = *ms;
		err = ioctl(input_fd(keypad), EVIOCSREP, times);
	}
	if (err)
		err = slcd_fail_errno("cannot reach the keypad's repeat times");
	else
		*ms = times[which];
	input_close(&keypad);
	return err;
}

static int repeat_read(struct job *job)
{
	unsigned int ms = 0;

	return exchange_repeat(job, &ms, false) ?: job_print(job, "%u", ms);
}

static int repeat_compose(struct job *job)
{
	unsigned int steps;

	return parse_steps(job->value, REPEAT_STEP_MS, 1, &steps) ?:
	       job_print(job, "%s %u", job->setting->command, steps);
}

static int repeat_send(struct job *job, const struct slcd_request *request)
{
	unsigned int ms = request->data.data[request->data.size - 1] * REPEAT_STEP_MS;

	return exchange_repeat(job, &ms, true) ?: remembered_send(job, request);
}

static int lock_compose(struct job *job)
{
	char value[sizeof(job->text)];

	if (strstr(job->value, "commands"))
		return slcd_fail(-EOPNOTSUPP, "%s, %s", "the driver needs the module's commands",
				 "and would lift that lock at once; lock the other parts only");
	plain_compose(job);
	slcd_copy_string(value, sizeof(value), strchr(job->text, ' ') + 1);
	/* A number could hide that lock. */
	if (strpbrk(value, "0123456789"))
		return -EINVAL;
	return job_print(job, "%s %s", job->save ? "lock-save" : "lock", value);
}

static int calibrate_send(struct job *job, const struct slcd_request *request)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	int err = slcd_request_send(job->display, &job->target, request, &reply);

	if (!err && strcmp(smartlcd_reply_text(reply, "result"), "passed") != 0)
		return slcd_fail(-EIO, "the module rejected the calibration; %s",
				 "try again, and touch each mark precisely");
	return err;
}

const struct setting glk_settings[] = {
	{ .name = "baud", .summary = "The speed of the serial interface",
	  .takes = "one of" GLK_BAUDS(BAUD_WORD), .command = "baud",
	  .danger = "The module saves it at once; a host at the old rate will not reach it.",
	  .read = baud_read, .compose = plain_compose },
	{ .name = "key-debounce", .summary = "How long a key must settle", .unit = "ms",
	  .takes = "0 to 1671 ms", .command = "debounce",
	  .compose = debounce_compose, .send = remembered_send },
	{ .name = "key-repeat-delay", .summary = "When a held key starts to repeat", .unit = "ms",
	  .takes = "100 to 25500 ms", .command = "typematic-delay",
	  .read = repeat_read, .compose = repeat_compose, .send = repeat_send },
	{ .name = "key-repeat-interval", .summary = "The time between repeats", .unit = "ms",
	  .takes = "100 to 25500 ms", .command = "typematic-interval",
	  .read = repeat_read, .compose = repeat_compose, .send = repeat_send },
	{ .name = "touch-drag", .summary = "How far a finger moves before it drags",
	  .takes = "0 to 255, in pixels", .command = "drag-threshold",
	  .compose = plain_compose, .send = remembered_send },
	{ .name = "touch-pressure", .summary = "How hard a touch must be", .takes = "0 to 65535",
	  .command = "pressure-threshold", .compose = plain_compose, .send = remembered_send },
	{ .name = "data-lock", .summary = "What the module refuses to change",
	  .takes = "none, or any of address, settings, files and display", .command = "lock",
	  .kind = SETTING_LIST, .compose = lock_compose,
	  .danger = "The module will silently ignore changes to what is locked." },
	{ .name = "calibrate", .summary = "Calibrate the touch screen", .command = "calibrate",
	  .kind = SETTING_ACTION, .compose = plain_compose, .send = calibrate_send,
	  .danger = "The module shows marks to touch, and replaces its stored calibration." },
	{}
};
