// SPDX-License-Identifier: GPL-2.0-only
/* The touchscreen, as a type B multi-touch device. */
#include <linux/input.h>
#include <linux/input/mt.h>
#include <linux/input/touchscreen.h>

#include "function/function.h"

#define TOUCH_POLL_MS		20
#define TOUCH_RETRY_MS		250
/* A release can be lost and the module cannot be asked, so this much silence lifts every finger. */
#define TOUCH_MAX_SILENCE	(5 * HZ)

struct smartlcd_touch {
	struct smartlcd *lcd;
	struct smartlcd_input_label label;
	struct delayed_work lift;

	/* Guards the rest; reports take it in any context. @input is NULL while it is replaced. */
	spinlock_t lock;
	struct input_dev *input;
	struct touchscreen_properties properties;
	unsigned int quarters;
};

/* The same distance from the other end of an axis. */
static int smartlcd_touch_mirror(struct input_dev *input, unsigned int axis, int value)
{
	return input_abs_get_min(input, axis) + input_abs_get_max(input, axis) - value;
}

/* The firmware's properties align the sensor with the glass, and then the picture is rotated. */
static void smartlcd_touch_report_position(struct smartlcd_touch *touch,
					   const struct smartlcd_contact *contact)
{
	const struct smartlcd_info *info = &touch->lcd->info;
	struct input_dev *input = touch->input;
	struct input_mt_pos pos;

	touchscreen_set_mt_pos(&pos, &touch->properties, min_t(int, contact->x, info->width - 1),
			       min_t(int, contact->y, info->height - 1));
	if (smartlcd_is_sideways(touch->quarters))
		swap(pos.x, pos.y);
	if (touch->quarters == 2 || touch->quarters == 3)
		pos.x = smartlcd_touch_mirror(input, ABS_MT_POSITION_X, pos.x);
	if (touch->quarters == 1 || touch->quarters == 2)
		pos.y = smartlcd_touch_mirror(input, ABS_MT_POSITION_Y, pos.y);

	input_report_abs(input, ABS_MT_POSITION_X, pos.x);
	input_report_abs(input, ABS_MT_POSITION_Y, pos.y);
}

static void smartlcd_touch_report(struct smartlcd_touch *touch,
				  const struct smartlcd_contact *contacts, unsigned int count)
{
	struct input_dev *input = touch->input;
	unsigned int i;

	if (!input)
		return;

	if (!count)
		input_mt_drop_unused(input);
	for (i = 0; i < count; i++) {
		int slot = input_mt_get_slot_by_key(input, contacts[i].id);

		if (slot < 0)
			continue;

		input_mt_slot(input, slot);
		if (input_mt_report_slot_state(input, MT_TOOL_FINGER, contacts[i].down))
			smartlcd_touch_report_position(touch, &contacts[i]);
	}
	input_mt_sync_frame(input);
	input_sync(input);

	if (test_bit(BTN_TOUCH, input->key)) {
		smartlcd_idle_note_use(touch->lcd);
		mod_delayed_work(smartlcd_wq, &touch->lift, TOUCH_MAX_SILENCE);
	} else {
		cancel_delayed_work(&touch->lift);
	}
}

void smartlcd_report_touch(struct smartlcd *lcd, const struct smartlcd_contact *contacts,
			   unsigned int count)
{
	struct smartlcd_touch *touch;
	unsigned long flags;

	rcu_read_lock();
	touch = rcu_dereference(lcd->touch);
	if (touch) {
		spin_lock_irqsave(&touch->lock, flags);
		smartlcd_touch_report(touch, contacts, count);
		spin_unlock_irqrestore(&touch->lock, flags);
	}
	rcu_read_unlock();
}

bool smartlcd_touch_is_grabbed(struct smartlcd *lcd)
{
	struct smartlcd_touch *touch;
	bool grabbed = false;
	unsigned long flags;

	rcu_read_lock();
	touch = rcu_dereference(lcd->touch);
	if (touch) {
		spin_lock_irqsave(&touch->lock, flags);
		grabbed = smartlcd_input_is_grabbed(touch->input);
		spin_unlock_irqrestore(&touch->lock, flags);
	}
	rcu_read_unlock();
	return grabbed;
}

static void smartlcd_touch_lift_work(struct work_struct *work)
{
	struct smartlcd_touch *touch = container_of(work, struct smartlcd_touch, lift.work);

	spin_lock_irq(&touch->lock);
	if (touch->input) {
		input_mt_drop_unused(touch->input);
		input_mt_sync_frame(touch->input);
		input_sync(touch->input);
	}
	spin_unlock_irq(&touch->lock);
}

static void smartlcd_touch_poll(struct input_dev *input)
{
	struct smartlcd *lcd = input_get_drvdata(input);
	int err = lcd->features.touch->poll(lcd, false);

	input_set_poll_interval(input, err ? TOUCH_RETRY_MS : TOUCH_POLL_MS);
}

static int smartlcd_touch_open(struct input_dev *input)
{
	struct smartlcd *lcd = input_get_drvdata(input);

	/* Discard the touches that the module collected while nobody listened. */
	lcd->features.touch->poll(lcd, true);
	return 0;
}

static void smartlcd_touch_add_axis(struct input_dev *input, unsigned int axis,
				    unsigned int pixels, unsigned int mm)
{
	input_set_abs_params(input, axis, 0, pixels - 1, 0, 0);
	input_abs_set_res(input, axis, smartlcd_touch_resolution(pixels, mm));
}

static int smartlcd_touch_describe(struct smartlcd_touch *touch, struct input_dev *input,
				   struct touchscreen_properties *properties, unsigned int quarters)
{
	struct smartlcd *lcd = touch->lcd;
	const struct smartlcd_display_ops *display = lcd->features.display;
	int err;

	/* Each axis would try this again, and one that failed would just be missing. */
	input_alloc_absinfo(input);
	if (!input->absinfo)
		return -ENOMEM;

	smartlcd_touch_add_axis(input, ABS_MT_POSITION_X, lcd->info.width, display->width_mm);
	smartlcd_touch_add_axis(input, ABS_MT_POSITION_Y, lcd->info.height, display->height_mm);

	/* The helper looks at the parent, and the firmware describes the bus's device. */
	if (lcd->port.parent) {
		input->dev.parent = lcd->port.parent;
		touchscreen_parse_properties(input, true, properties);
	}
	if (smartlcd_is_sideways(quarters))
		swap(input->absinfo[ABS_MT_POSITION_X], input->absinfo[ABS_MT_POSITION_Y]);

	smartlcd_input_identify(lcd, input, &touch->label);
	input_set_drvdata(input, lcd);
	if (lcd->features.touch->poll) {
		err = input_setup_polling(input, smartlcd_touch_poll);
		if (err)
			return err;
		input_set_poll_interval(input, TOUCH_POLL_MS);
		input->open = smartlcd_touch_open;
	}
	return input_mt_init_slots(input, lcd->features.touch->contacts, INPUT_MT_DIRECT);
}

static int smartlcd_touch_register(struct smartlcd_touch *touch, unsigned int quarters)
{
	struct input_dev *input = input_allocate_device();
	struct touchscreen_properties properties = {};
	int err;

	if (!input)
		return -ENOMEM;

	err = smartlcd_touch_describe(touch, input, &properties, quarters);
	if (!err)
		err = input_register_device(input);
	if (err) {
		input_free_device(input);
		return err;
	}

	spin_lock_irq(&touch->lock);
	touch->input = input;
	touch->properties = properties;
	touch->quarters = quarters;
	spin_unlock_irq(&touch->lock);
	return 0;
}

static void smartlcd_touch_unregister(struct smartlcd_touch *touch)
{
	struct input_dev *input = touch->input;

	spin_lock_irq(&touch->lock);
	touch->input = NULL;
	spin_unlock_irq(&touch->lock);
	cancel_delayed_work_sync(&touch->lift);
	if (input)
		input_unregister_device(input);
}

/* Programs read the axes' ranges only once, so other ranges need a new device. */
int smartlcd_touch_rotate(struct smartlcd *lcd, unsigned int quarters)
{
	/* The rotation is removed before the touchscreen is. */
	struct smartlcd_touch *touch = rcu_dereference_protected(lcd->touch, true);

	if (!touch->input ||
	    smartlcd_is_sideways(touch->quarters) != smartlcd_is_sideways(quarters)) {
		smartlcd_touch_unregister(touch);
		return smartlcd_touch_register(touch, quarters);
	}

	spin_lock_irq(&touch->lock);
	touch->quarters = quarters;
	spin_unlock_irq(&touch->lock);
	return 0;
}

static void smartlcd_touch_remove(void *data)
{
	struct smartlcd_touch *touch = data;

	RCU_INIT_POINTER(touch->lcd->touch, NULL);
	synchronize_rcu_expedited();
	smartlcd_touch_unregister(touch);
}

int smartlcd_touch_add(struct smartlcd *lcd)
{
	struct smartlcd_touch *touch;
	int err;

	touch = devm_kzalloc(&lcd->dev, sizeof(*touch), GFP_KERNEL);
	if (!touch)
		return -ENOMEM;

	touch->lcd = lcd;
	spin_lock_init(&touch->lock);
	INIT_DELAYED_WORK(&touch->lift, smartlcd_touch_lift_work);
	smartlcd_input_label(lcd, &touch->label, "touch");
	err = smartlcd_touch_register(touch, lcd->first_quarters);
	if (err)
		return err;

	rcu_assign_pointer(lcd->touch, touch);
	return devm_add_action_or_reset(&lcd->dev, smartlcd_touch_remove, touch);
}
