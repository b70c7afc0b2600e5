// SPDX-License-Identifier: GPL-2.0-only
/* The buzzer, as an input device with EV_SND. */
#include <linux/input.h>

#include "function.h"

#define BUZZER_BELL_HZ	1000

struct smartlcd_buzzer {
	struct smartlcd *lcd;
	struct work_struct work;
	/* The tone to start, or 0; and whether to end it. Events come in atomic context. */
	atomic_t start, stop;
};

/* A beep that was over before the link was free is still sounded. */
static void buzzer_work(struct work_struct *work)
{
	struct smartlcd_buzzer *buzzer = container_of(work, struct smartlcd_buzzer, work);
	struct smartlcd *lcd = buzzer->lcd;
	int hz = atomic_xchg(&buzzer->start, 0);

	if (hz)
		lcd->features.buzz(lcd, hz);
	if (atomic_xchg(&buzzer->stop, 0))
		lcd->features.buzz(lcd, 0);
}

static int buzzer_event(struct input_dev *input, unsigned int type, unsigned int code, int value)
{
	struct smartlcd_buzzer *buzzer = input_get_drvdata(input);

	if (type != EV_SND || value < 0 || value > U16_MAX)
		return -EINVAL;

	/* A resume replays a tone that was never ended, with the value 1. */
	if (code == SND_TONE && value == 1)
		value = 0;
	if (value)
		atomic_set(&buzzer->start, code == SND_BELL ? BUZZER_BELL_HZ : value);
	atomic_set(&buzzer->stop, !value);
	queue_work(smartlcd_wq, &buzzer->work);
	return 0;
}

static void buzzer_remove(void *data)
{
	struct smartlcd_buzzer *buzzer = data;

	cancel_work_sync(&buzzer->work);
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
	INIT_WORK(&buzzer->work, buzzer_work);
	input->event = buzzer_event;
	input_set_drvdata(input, buzzer);
	input_set_capability(input, EV_SND, SND_BELL);
	input_set_capability(input, EV_SND, SND_TONE);

	err = devm_add_action(&lcd->dev, buzzer_remove, buzzer);
	if (err)
		return err;
	return input_register_device(input);
}
