// SPDX-License-Identifier: GPL-2.0-only
/* The keypad. A release can be lost, so a key that stays down is checked on. */
#include <linux/input.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function/function.h"

#define KEYPAD_CHECK_DELAY	(HZ / 2)
/* Where the module cannot be asked, a key counts as released after this long. */
#define KEYPAD_MAX_HOLD		(5 * HZ)

enum keypad_choice {
	KEYPAD_BY_ROLE,
	KEYPAD_NO,
	KEYPAD_YES,
};

struct smartlcd_keypad {
	struct smartlcd *lcd;
	struct input_dev *input;
	struct notifier_block listener;
	struct delayed_work check;
	struct smartlcd_attribute attribute;
	u16 keymap[SMARTLCD_MAX_KEYS];

	/* Guards these three, and the handle that @vt_keys stands for. */
	struct mutex vt_lock;
	enum keypad_choice vt_choice;
	bool console_admitted, vt_keys;

	/* Guards the rest, and keeps events in order. Reports take it in any context. */
	spinlock_t lock;
	unsigned int quarters;
	/* @fresh were pressed since the check began. */
	unsigned long down, fresh;
	/* The scan code that each key was pressed as, since the rotation may change meanwhile. */
	u8 pressed_as[SMARTLCD_MAX_KEYS];
};

#define to_keypad(attr) smartlcd_attribute_owner(attr, struct smartlcd_keypad, attribute)

/* An arrow key stands in for the one that points the same way in the rotated picture. */
static unsigned int keypad_rotate(const struct smartlcd_keypad *keypad, unsigned int key)
{
	static const u16 clockwise[SMARTLCD_ROTATIONS] = { KEY_UP, KEY_RIGHT, KEY_DOWN, KEY_LEFT };
	const struct smartlcd_keypad_ops *ops = keypad->lcd->features.keypad;
	unsigned int arrow, scancode;

	for (arrow = 0; arrow < SMARTLCD_ROTATIONS; arrow++) {
		if (ops->keymap[key] != clockwise[(arrow + keypad->quarters) % SMARTLCD_ROTATIONS])
			continue;
		for (scancode = 0; scancode < ops->count; scancode++)
			if (ops->keymap[scancode] == clockwise[arrow])
				return scancode;
	}
	return key;
}

static void keypad_emit(struct smartlcd_keypad *keypad, unsigned int key, bool down)
{
	unsigned int scancode;

	if (down)
		keypad->pressed_as[key] = keypad_rotate(keypad, key);
	scancode = keypad->pressed_as[key];

	__assign_bit(key, &keypad->down, down);
	input_event(keypad->input, EV_MSC, MSC_SCAN, scancode);
	input_report_key(keypad->input, READ_ONCE(keypad->keymap[scancode]), down);
	input_sync(keypad->input);
}

static void keypad_report(struct smartlcd_keypad *keypad, unsigned int scancode, bool down)
{
	/* A second press tells that the release between them was lost. */
	if (test_bit(scancode, &keypad->down))
		keypad_emit(keypad, scancode, false);
	if (!down)
		return;

	keypad_emit(keypad, scancode, true);
	smartlcd_idle_note_use(keypad->lcd);
	__set_bit(scancode, &keypad->fresh);
	if (keypad->lcd->features.keypad->read)
		queue_delayed_work(smartlcd_wq, &keypad->check, KEYPAD_CHECK_DELAY);
	else
		mod_delayed_work(smartlcd_wq, &keypad->check, KEYPAD_MAX_HOLD);
}

void smartlcd_report_key(struct smartlcd *lcd, unsigned int scancode, bool down)
{
	struct smartlcd_keypad *keypad;
	unsigned long flags;

	rcu_read_lock();
	keypad = rcu_dereference(lcd->keypad);
	if (keypad && scancode < lcd->features.keypad->count) {
		spin_lock_irqsave(&keypad->lock, flags);
		keypad_report(keypad, scancode, down);
		spin_unlock_irqrestore(&keypad->lock, flags);
	}
	rcu_read_unlock();
}

bool smartlcd_keys_are_grabbed(struct smartlcd *lcd)
{
	struct smartlcd_keypad *keypad;
	bool grabbed;

	rcu_read_lock();
	keypad = rcu_dereference(lcd->keypad);
	grabbed = keypad && smartlcd_input_is_grabbed(keypad->input);
	rcu_read_unlock();
	return grabbed;
}

static void keypad_check_work(struct work_struct *work)
{
	struct smartlcd_keypad *keypad = container_of(work, struct smartlcd_keypad, check.work);
	struct smartlcd *lcd = keypad->lcd;
	unsigned long held = 0, stale;
	unsigned int scancode;

	spin_lock_irq(&keypad->lock);
	keypad->fresh = 0;
	stale = keypad->down;
	spin_unlock_irq(&keypad->lock);
	if (!stale)
		return;

	if (lcd->features.keypad->read && lcd->features.keypad->read(lcd, &held))
		held = 0;

	spin_lock_irq(&keypad->lock);
	stale = keypad->down & ~held & ~keypad->fresh;
	for_each_set_bit(scancode, &stale, SMARTLCD_MAX_KEYS)
		keypad_emit(keypad, scancode, false);
	if (keypad->down)
		queue_delayed_work(smartlcd_wq, &keypad->check, KEYPAD_CHECK_DELAY);
	spin_unlock_irq(&keypad->lock);
}

static int keypad_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_keypad *keypad = container_of(nb, struct smartlcd_keypad, listener);

	if (event == SMARTLCD_EVENT_RESTORE)
		mod_delayed_work(smartlcd_wq, &keypad->check, 0);
	return NOTIFY_OK;
}

/* The terminals' handler is built in, so its handle lasts as long as the device. */
static struct input_handle *keypad_vt_handle(struct smartlcd_keypad *keypad)
{
	struct input_handle *handle, *found = NULL;

	rcu_read_lock();
	list_for_each_entry_rcu(handle, &keypad->input->h_list, d_node)
		if (!strcmp(handle->handler->name, "kbd"))
			found = handle;
	rcu_read_unlock();
	return found;
}

/*
 * The terminals attach to whatever has keys, and a grab would shut out evdev too.
 * But a handle that is closed gets no events.
 */
static int keypad_update_vt_keys(struct smartlcd_keypad *keypad)
{
	struct input_handle *handle = keypad_vt_handle(keypad);
	bool vt_keys = keypad->vt_choice == KEYPAD_YES;
	int err = 0;

	lockdep_assert_held(&keypad->vt_lock);

	if (keypad->vt_choice == KEYPAD_BY_ROLE)
		vt_keys = keypad->console_admitted;

	if (handle && vt_keys && !keypad->vt_keys)
		err = input_open_device(handle);
	else if (handle && !vt_keys && keypad->vt_keys)
		input_close_device(handle);
	if (!err)
		WRITE_ONCE(keypad->vt_keys, vt_keys);
	return err;
}

static int keypad_choose(struct smartlcd_keypad *keypad, enum keypad_choice choice)
{
	int err;

	mutex_lock(&keypad->vt_lock);
	keypad->vt_choice = choice;
	err = keypad_update_vt_keys(keypad);
	mutex_unlock(&keypad->vt_lock);
	return err;
}

/* The role and the rotation are removed before the keypad is. */
void smartlcd_keypad_rotate(struct smartlcd *lcd, unsigned int quarters)
{
	struct smartlcd_keypad *keypad = rcu_dereference_protected(lcd->keypad, true);

	spin_lock_irq(&keypad->lock);
	keypad->quarters = quarters;
	spin_unlock_irq(&keypad->lock);
}

int smartlcd_keypad_admit_console(struct smartlcd *lcd, bool admit)
{
	struct smartlcd_keypad *keypad = rcu_dereference_protected(lcd->keypad, true);
	int err;

	mutex_lock(&keypad->vt_lock);
	keypad->console_admitted = admit;
	err = keypad_update_vt_keys(keypad);
	mutex_unlock(&keypad->vt_lock);
	return err;
}

static ssize_t vt_keys_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_keypad(attr)->vt_keys));
}

static ssize_t vt_keys_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct smartlcd_keypad *keypad = to_keypad(attr);
	bool vt_keys;
	int err;

	if (sysfs_streq(buf, "auto"))
		err = keypad_choose(keypad, KEYPAD_BY_ROLE);
	else if (kstrtobool(buf, &vt_keys))
		err = -EINVAL;
	else
		err = keypad_choose(keypad, vt_keys ? KEYPAD_YES : KEYPAD_NO);
	if (err)
		return err;
	return count;
}
static DEVICE_ATTR_RW(vt_keys);

/* The input core releases the keys that are still down. */
static void keypad_remove(void *data)
{
	struct smartlcd_keypad *keypad = data;

	RCU_INIT_POINTER(keypad->lcd->keypad, NULL);
	synchronize_rcu_expedited();
	cancel_delayed_work_sync(&keypad->check);
	/* The handler closes its handle itself when the device goes. */
	keypad_choose(keypad, KEYPAD_YES);
}

int smartlcd_keypad_add(struct smartlcd *lcd)
{
	const struct smartlcd_keypad_ops *ops = lcd->features.keypad;
	struct smartlcd_keypad *keypad;
	struct input_dev *input;
	unsigned int i;
	int err;

	keypad = devm_kzalloc(&lcd->dev, sizeof(*keypad), GFP_KERNEL);
	input = smartlcd_input_alloc(lcd, "keypad");
	if (!keypad || !input)
		return -ENOMEM;

	keypad->lcd = lcd;
	keypad->input = input;
	keypad->vt_keys = true;
	keypad->quarters = lcd->first_quarters;
	mutex_init(&keypad->vt_lock);
	spin_lock_init(&keypad->lock);
	INIT_DELAYED_WORK(&keypad->check, keypad_check_work);

	input->keycode = keypad->keymap;
	input->keycodesize = sizeof(keypad->keymap[0]);
	input->keycodemax = ops->count;
	for (i = 0; i < ops->count; i++) {
		keypad->keymap[i] = ops->keymap[i];
		input_set_capability(input, EV_KEY, ops->keymap[i]);
	}
	input_set_capability(input, EV_MSC, MSC_SCAN);
	__set_bit(EV_REP, input->evbit);

	err = input_register_device(input);
	if (err)
		return err;

	/* No key is reported before this. */
	err = keypad_choose(keypad, KEYPAD_BY_ROLE);
	if (err)
		return err;

	rcu_assign_pointer(lcd->keypad, keypad);
	err = devm_add_action_or_reset(&lcd->dev, keypad_remove, keypad);
	if (!err)
		err = smartlcd_attribute_add(lcd, &keypad->attribute, &dev_attr_vt_keys);
	if (err)
		return err;
	return smartlcd_listen(lcd, &keypad->listener, keypad_event);
}
