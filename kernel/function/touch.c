// SPDX-License-Identifier: GPL-2.0-only
/* The touchscreen, as a type B multi-touch device. */
#include <linux/input.h>
#include <linux/input/mt.h>

#include "function.h"

#define TOUCH_POLL_MS		20
/* A release can be lost and the module cannot be asked, so this much silence lifts every finger. */
#define TOUCH_MAX_SILENCE	(5 * HZ)

struct smartlcd_touch {
	struct smartlcd *lcd;
	struct input_dev *input;
	struct delayed_work lift, poll;
};

void smartlcd_report_touch(struct smartlcd *lcd, const struct smartlcd_contact *contacts,
			   unsigned int count)
{
	struct smartlcd_touch *touch = lcd->touch;
	struct input_dev *input;
	unsigned int i;

	lockdep_assert_held(&lcd->link.rx_lock);

	if (!touch)
		return;

	input = touch->input;
	for (i = 0; i < count; i++) {
		const struct smartlcd_contact *contact = &contacts[i];
		int slot = input_mt_get_slot_by_key(input, contact->id);

		if (slot < 0)
			continue;

		input_mt_slot(input, slot);
		if (!input_mt_report_slot_state(input, MT_TOOL_FINGER, contact->down))
			continue;
		input_report_abs(input, ABS_MT_POSITION_X,
				 min_t(int, contact->x, lcd->info.width - 1));
		input_report_abs(input, ABS_MT_POSITION_Y,
				 min_t(int, contact->y, lcd->info.height - 1));
	}
	input_mt_sync_frame(input);
	input_sync(input);

	if (test_bit(BTN_TOUCH, input->key))
		mod_delayed_work(smartlcd_wq, &touch->lift, TOUCH_MAX_SILENCE);
	else
		cancel_delayed_work(&touch->lift);
}

static void touch_lift_work(struct work_struct *work)
{
	struct smartlcd_touch *touch = container_of(work, struct smartlcd_touch, lift.work);

	spin_lock_irq(&touch->lcd->link.rx_lock);
	input_mt_drop_unused(touch->input);
	input_mt_sync_frame(touch->input);
	input_sync(touch->input);
	spin_unlock_irq(&touch->lcd->link.rx_lock);
}

static void touch_poll_work(struct work_struct *work)
{
	struct smartlcd_touch *touch = container_of(work, struct smartlcd_touch, poll.work);
	int err = touch->lcd->features.touch->poll(touch->lcd, false);

	queue_delayed_work(smartlcd_wq, &touch->poll,
			   err ? HZ / 4 : msecs_to_jiffies(TOUCH_POLL_MS));
}

static int touch_open(struct input_dev *input)
{
	struct smartlcd_touch *touch = input_get_drvdata(input);

	/* What gathered while nobody listened is not news. */
	touch->lcd->features.touch->poll(touch->lcd, true);
	queue_delayed_work(smartlcd_wq, &touch->poll, 0);
	return 0;
}

static void touch_close(struct input_dev *input)
{
	struct smartlcd_touch *touch = input_get_drvdata(input);

	cancel_delayed_work_sync(&touch->poll);
}

static void touch_remove(void *data)
{
	struct smartlcd_touch *touch = data;

	spin_lock_irq(&touch->lcd->link.rx_lock);
	touch->lcd->touch = NULL;
	spin_unlock_irq(&touch->lcd->link.rx_lock);
	cancel_delayed_work_sync(&touch->lift);
}

static void touch_add_axis(struct input_dev *input, unsigned int axis, unsigned int pixels,
			   unsigned int mm)
{
	input_set_abs_params(input, axis, 0, pixels - 1, 0, 0);
	input_abs_set_res(input, axis, DIV_ROUND_CLOSEST(pixels, mm));
}

int smartlcd_touch_add(struct smartlcd *lcd)
{
	const struct smartlcd_touch_ops *ops = lcd->features.touch;
	struct smartlcd_touch *touch;
	struct input_dev *input;
	int err;

	touch = devm_kzalloc(&lcd->dev, sizeof(*touch), GFP_KERNEL);
	input = smartlcd_input_alloc(lcd, "touch");
	if (!touch || !input)
		return -ENOMEM;

	touch->lcd = lcd;
	touch->input = input;
	INIT_DELAYED_WORK(&touch->lift, touch_lift_work);
	INIT_DELAYED_WORK(&touch->poll, touch_poll_work);
	input_set_drvdata(input, touch);
	if (ops->poll) {
		input->open = touch_open;
		input->close = touch_close;
	}

	/* Each axis would try this again, and one that failed would just be missing. */
	input_alloc_absinfo(input);
	if (!input->absinfo)
		return -ENOMEM;

	touch_add_axis(input, ABS_MT_POSITION_X, lcd->info.width, lcd->features.display->width_mm);
	touch_add_axis(input, ABS_MT_POSITION_Y, lcd->info.height,
		       lcd->features.display->height_mm);
	err = input_mt_init_slots(input, ops->contacts, INPUT_MT_DIRECT) ?:
	      input_register_device(input);
	if (err)
		return err;

	spin_lock_irq(&lcd->link.rx_lock);
	lcd->touch = touch;
	spin_unlock_irq(&lcd->link.rx_lock);
	return devm_add_action_or_reset(&lcd->dev, touch_remove, touch);
}
