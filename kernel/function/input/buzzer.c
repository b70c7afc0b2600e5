// SPDX-License-Identifier: GPL-2.0-only
/* The buzzer, as an input device with EV_SND. */
#include <linux/input.h>

#include "function/function.h"

#define BUZZER_BELL_HZ	1000
/*
 * A module cannot be told to stop a tone, so a tone is made of short ones. One is
 * enough for the console's bell, which lasts 125 ms.
 */
#define BUZZER_STEP_MS	130
/* For a program that never ends its tone. */
#define BUZZER_LONGEST	(5 * HZ)

struct smartlcd_buzzer {
	struct smartlcd *lcd;
	struct delayed_work work;
	/* The tone to start, and the one to go on with, or 0. Events come in atomic context. */
	atomic_t start, held;
	/* Belongs to @work. */
	unsigned long until;
};

/* A beep that was over before the link was free is still sounded. */
static void buzzer_work(struct work_struct *work)
{
	struct smartlcd_buzzer *buzzer = container_of(work, struct smartlcd_buzzer, work.work);
	unsigned long next = jiffies + msecs_to_jiffies(BUZZER_STEP_MS);
	struct smartlcd *lcd = buzzer->lcd;
	int hz = atomic_xchg(&buzzer->start, 0);

	if (hz)
		buzzer->until = jiffies + BUZZER_LONGEST;
	else if (time_before(jiffies, buzzer->until))
		hz = atomic_read(&buzzer->held);

	if (hz && !lcd->features.buzz(lcd, hz, BUZZER_STEP_MS))
		queue_delayed_work(smartlcd_wq, &buzzer->work, max_t(long, next - jiffies, 0));
}

static int buzzer_event(struct input_dev *input, unsigned int type, unsigned int code, int value)
{
	struct smartlcd_buzzer *buzzer = input_get_drvdata(input);

	if (type != EV_SND || value < 0 || value > U16_MAX)
		return -EINVAL;

	/* A resume replays a tone that was never ended, with the value 1. */
	if (code == SND_TONE && value == 1)
		value = 0;
	if (value && code == SND_BELL)
		value = BUZZER_BELL_HZ;

	atomic_set(&buzzer->held, value);
	if (value) {
		atomic_set(&buzzer->start, value);
		mod_delayed_work(smartlcd_wq, &buzzer->work, 0);
	}
	return 0;
}

static void buzzer_remove(void *data)
{
	struct smartlcd_buzzer *buzzer = data;

	cancel_delayed_work_sync(&buzzer->work);
}

int smartlcd_buzzer_add(struct smartlcd *lcd)
{
	struct smartlcd_buzzer *buzzer;
	struct input_dev *input;
	int err;

	buzzer = devm_kzalloc(&lcd->dev, sizeof(*buzzer), GFP_KERNEL);
	input = smartlcd_input_alloc(lcd, "buzzer");
	if (!buzzer || !input)
		return -ENOMEM;

	buzzer->lcd = lcd;
	INIT_DELAYED_WORK(&buzzer->work, buzzer_work);
	input->event = buzzer_event;
	input_set_drvdata(input, buzzer);
	input_set_capability(input, EV_SND, SND_BELL);
	input_set_capability(input, EV_SND, SND_TONE);

	err = devm_add_action(&lcd->dev, buzzer_remove, buzzer);
	if (err)
		return err;
	return input_register_device(input);
}
