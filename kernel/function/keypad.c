// SPDX-License-Identifier: GPL-2.0-only
/* The keypad. A release can be lost, so a key that stays down is checked on. */
#include <linux/input.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "function.h"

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
	u16 keymap[SMARTLCD_MAX_KEYS];

	/* Guards these two, and the handle that @vt_keys stands for. */
	struct mutex vt_lock;
	enum keypad_choice vt_choice;
	bool vt_keys;

	/* Guarded by link.rx_lock. @fresh were pressed since the check began. */
	unsigned long down, fresh;
	/* The scan code that each key was pressed as, since the display may be turned meanwhile. */
	u8 pressed_as[SMARTLCD_MAX_KEYS];
};

/* An arrow key stands in for the one that points the same way in the turned picture. */
static unsigned int keypad_turn(const struct smartlcd *lcd, unsigned int key)
{
	static const u16 clockwise[SMARTLCD_TURNS] = { KEY_UP, KEY_RIGHT, KEY_DOWN, KEY_LEFT };
	const struct smartlcd_keypad_ops *ops = lcd->features.keypad;
	unsigned int arrow, scancode, turns = READ_ONCE(lcd->turns);

	for (arrow = 0; arrow < SMARTLCD_TURNS; arrow++) {
		if (ops->keymap[key] != clockwise[(arrow + turns) % SMARTLCD_TURNS])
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
		keypad->pressed_as[key] = keypad_turn(keypad->lcd, key);
	scancode = keypad->pressed_as[key];

	__assign_bit(key, &keypad->down, down);
	input_event(keypad->input, EV_MSC, MSC_SCAN, scancode);
	input_report_key(keypad->input, READ_ONCE(keypad->keymap[scancode]), down);
	input_sync(keypad->input);
}

void smartlcd_report_key(struct smartlcd *lcd, unsigned int scancode, bool down)
{
	const struct smartlcd_keypad_ops *ops = lcd->features.keypad;
	struct smartlcd_keypad *keypad = lcd->keypad;

	lockdep_assert_held(&lcd->link.rx_lock);

	if (!keypad || scancode >= ops->count)
		return;

	/* A second press tells that the release between them was lost. */
	if (test_bit(scancode, &keypad->down))
		keypad_emit(keypad, scancode, false);
	if (!down)
		return;

	keypad_emit(keypad, scancode, true);
	smartlcd_idle_note_use(lcd);
	__set_bit(scancode, &keypad->fresh);
	if (ops->read)
		queue_delayed_work(smartlcd_wq, &keypad->check, KEYPAD_CHECK_DELAY);
	else
		mod_delayed_work(smartlcd_wq, &keypad->check, KEYPAD_MAX_HOLD);
}

bool smartlcd_keys_are_grabbed(struct smartlcd *lcd)
{
	lockdep_assert_held(&lcd->link.rx_lock);

	return lcd->keypad && smartlcd_input_is_grabbed(lcd->keypad->input);
}

static void keypad_check_work(struct work_struct *work)
{
	struct smartlcd_keypad *keypad = container_of(work, struct smartlcd_keypad, check.work);
	struct smartlcd *lcd = keypad->lcd;
	unsigned long held = 0, stale;
	unsigned int scancode;

	spin_lock_irq(&lcd->link.rx_lock);
	keypad->fresh = 0;
	stale = keypad->down;
	spin_unlock_irq(&lcd->link.rx_lock);
	if (!stale)
		return;

	if (lcd->features.keypad->read && lcd->features.keypad->read(lcd, &held))
		held = 0;

	spin_lock_irq(&lcd->link.rx_lock);
	stale = keypad->down & ~held & ~keypad->fresh;
	for_each_set_bit(scancode, &stale, SMARTLCD_MAX_KEYS)
		keypad_emit(keypad, scancode, false);
	if (keypad->down && lcd->keypad)
		queue_delayed_work(smartlcd_wq, &keypad->check, KEYPAD_CHECK_DELAY);
	spin_unlock_irq(&lcd->link.rx_lock);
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
		vt_keys = READ_ONCE(keypad->lcd->role) != SMARTLCD_ROLE_PANEL;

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

int smartlcd_keypad_follow_role(struct smartlcd *lcd)
{
	struct smartlcd_keypad *keypad = lcd->keypad;
	int err;

	mutex_lock(&keypad->vt_lock);
	err = keypad_update_vt_keys(keypad);
	mutex_unlock(&keypad->vt_lock);
	return err;
}

static ssize_t vt_keys_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_smartlcd(dev)->keypad->vt_keys));
}

static ssize_t vt_keys_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct smartlcd_keypad *keypad = to_smartlcd(dev)->keypad;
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

static struct attribute *keypad_attrs[] = {
	&dev_attr_vt_keys.attr,
	NULL
};

static const struct attribute_group keypad_group = {
	.attrs = keypad_attrs,
};

/* The input core releases the keys that are still down. */
static void keypad_remove(void *data)
{
	struct smartlcd_keypad *keypad = data;

	spin_lock_irq(&keypad->lcd->link.rx_lock);
	keypad->lcd->keypad = NULL;
	spin_unlock_irq(&keypad->lcd->link.rx_lock);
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
	mutex_init(&keypad->vt_lock);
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

	spin_lock_irq(&lcd->link.rx_lock);
	lcd->keypad = keypad;
	spin_unlock_irq(&lcd->link.rx_lock);

	err = devm_add_action_or_reset(&lcd->dev, keypad_remove, keypad);
	if (!err)
		err = devm_device_add_group(&lcd->dev, &keypad_group);
	if (err)
		return err;
	return smartlcd_listen(lcd, &keypad->listener, keypad_event);
}
