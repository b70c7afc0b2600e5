// SPDX-License-Identifier: GPL-2.0-only
/* The chain of cooling boards: finding them, naming them, and noticing a change. */
#include <linux/delay.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "cooling.h"
#include "function.h"

#define TACH_ATTEMPTS	2
/* Each waits twice as long as the last. They end, so that an idle display wakes nobody. */
#define RECOUNTS		5
/* A chain that looks complete skips to this one. */
#define RECOUNTS_IF_COMPLETE	3

struct smartlcd_cooling {
	struct smartlcd *lcd;
	const struct smartlcd_cooling_ops *ops;
	struct notifier_block listener;
	struct delayed_work recount;

	/* Serialises scans, and guards what the last one was told and the recounts since. */
	struct mutex scan_lock;
	int count;
	unsigned int recounts;
	/* Guards each board's tachometer times. A change to @boards needs both locks. */
	struct mutex tach_lock;
	struct board *boards[SMARTLCD_MAX_BOARDS];
};

/* Every board of every display, so that no two get one name. */
static LIST_HEAD(all_boards);
static DEFINE_MUTEX(all_boards_lock);

static void board_take_name(struct board *board)
{
	bool usable = board->id[0];
	struct board *other;

	mutex_lock(&all_boards_lock);
	snprintf(board->name, sizeof(board->name), "%s_%s", board->ops->name, board->id);
	strreplace(board->name, '-', '_');
	list_for_each_entry(other, &all_boards, node)
		usable &= !!strcmp(other->name, board->name);

	/* Its place in the chain is the next most lasting thing about it. */
	if (!usable)
		snprintf(board->name, sizeof(board->name), "%s_%s_%u", board->ops->name,
			 board->lcd->info.serial, board->index);
	strreplace(board->name, '-', '_');
	list_add(&board->node, &all_boards);
	mutex_unlock(&all_boards_lock);
}

static void board_free(struct board *board)
{
	mutex_lock(&all_boards_lock);
	list_del(&board->node);
	mutex_unlock(&all_boards_lock);
	kfree(board);
}

static void cooling_set_board(struct smartlcd_cooling *cooling, u8 index, struct board *board)
{
	mutex_lock(&cooling->tach_lock);
	cooling->boards[index] = board;
	mutex_unlock(&cooling->tach_lock);
}

static void cooling_drop(struct smartlcd_cooling *cooling, u8 index, bool hand_back)
{
	struct board *board = cooling->boards[index];

	if (!board)
		return;

	smartlcd_board_unregister(board);
	smartlcd_gpio_destroy(board->gpio);
	cooling_set_board(cooling, index, NULL);
	smartlcd_fans_stop(board, hand_back);
	board_free(board);
}

static int board_read_sensor_ids(struct board *board, char (*ids)[SMARTLCD_ID_SIZE])
{
	unsigned int sensor;
	int err = 0;

	for (sensor = 0; sensor < SMARTLCD_SENSORS && !err; sensor++)
		err = board->ops->sensor_id(board->lcd, board->index, sensor, ids[sensor]);
	return err;
}

static bool board_has_new_sensor(struct board *board)
{
	char id[SMARTLCD_ID_SIZE];
	unsigned int sensor;

	for (sensor = 0; sensor < SMARTLCD_SENSORS; sensor++) {
		if (board->sensor_ids[sensor][0])
			continue;
		if (board->ops->sensor_id(board->lcd, board->index, sensor, id))
			return false;
		if (id[0])
			return true;
	}
	return false;
}

/* A chip's attributes are fixed, so it is replaced. The fans and the pins stay as they are. */
static void board_find_late_sensors(struct board *board)
{
	char ids[SMARTLCD_SENSORS][SMARTLCD_ID_SIZE] = {};

	if (!board_has_new_sensor(board) || board_read_sensor_ids(board, ids))
		return;

	smartlcd_board_unregister(board);
	memcpy(board->sensor_ids, ids, sizeof(ids));
	if (smartlcd_board_register(board))
		dev_warn(&board->lcd->dev, "cannot register %s again\n", board->name);
}

/* Make the chip at @index match the board there. Unless @thorough, its ID settles that. */
static int cooling_scan_board(struct smartlcd_cooling *cooling, u8 index, bool thorough)
{
	struct board *board, *old = cooling->boards[index];
	bool same;
	int err;

	board = kzalloc(sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->lcd = cooling->lcd;
	board->ops = cooling->ops;
	board->index = index;
	INIT_LIST_HEAD(&board->node);

	err = board->ops->board_id(board->lcd, index, board->id);
	same = old && !strcmp(old->id, board->id);
	if (!err && (thorough || !same))
		err = board_read_sensor_ids(board, board->sensor_ids);
	if (err) {
		/* Its pins go on trying by themselves. */
		if (old)
			smartlcd_gpio_restore(old->gpio);
		goto out;
	}

	if (same && (!thorough ||
		     !memcmp(old->sensor_ids, board->sensor_ids, sizeof(old->sensor_ids)))) {
		smartlcd_fans_restore(old);
		smartlcd_gpio_restore(old->gpio);
		goto out;
	}

	cooling_drop(cooling, index, same);
	smartlcd_board_init_readings(board);
	smartlcd_fans_init(board);
	board_take_name(board);
	if (board->ops->gpio)
		board->gpio =
			smartlcd_gpio_create(board->lcd, board->ops->gpio, index, board->name);
	err = PTR_ERR_OR_ZERO(board->gpio);
	if (err)
		goto out;

	err = smartlcd_board_register(board);
	if (!err) {
		cooling_set_board(cooling, index, board);
		return 0;
	}
	smartlcd_gpio_destroy(board->gpio);
out:
	board_free(board);
	return err;
}

/* Boards that have moved must give up their names before they are found again. */
static void cooling_drop_moved(struct smartlcd_cooling *cooling, unsigned int count, bool final)
{
	char id[SMARTLCD_ID_SIZE];
	unsigned int i;

	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++) {
		struct board *board = cooling->boards[i];

		if (!board || (i >= count && !final))
			continue;
		if (i >= count ||
		    (!cooling->ops->board_id(cooling->lcd, i, id) && strcmp(id, board->id)))
			cooling_drop(cooling, i, false);
	}
}

/* Unless the count is @final, boards beyond it may yet turn up. */
static int cooling_scan(struct smartlcd_cooling *cooling, bool thorough, bool final)
{
	int i, err = 0, count = cooling->ops->count(cooling->lcd);

	if (count < 0)
		return count;

	count = min(count, SMARTLCD_MAX_BOARDS);
	mutex_lock(&cooling->scan_lock);
	cooling->count = count;
	if (thorough || !final) {
		cooling->recounts = 0;
		mod_delayed_work(smartlcd_wq, &cooling->recount,
				 msecs_to_jiffies(cooling->ops->search_ms));
	}
	cooling_drop_moved(cooling, count, final);
	for (i = 0; i < count && err != -ENOMEM && err != -ENODEV && err != -ENOLINK; i++) {
		err = cooling_scan_board(cooling, i, thorough);
		/* One board that does not answer is no reason to do without the others. */
		if (err && err != -ENODEV && err != -ENOLINK && !cooling->boards[i] &&
		    (thorough || !final))
			dev_warn_ratelimited(&cooling->lcd->dev,
					     "cannot use %s %d (%pe); check its cable, then rescan\n",
					     cooling->ops->name, i, ERR_PTR(err));
	}
	mutex_unlock(&cooling->scan_lock);
	return err == -ENOMEM ? err : 0;
}

/* A module that needs its settings again may have restarted, with its tachometers asleep. */
static bool board_tachs_are_awake(const struct board *board)
{
	return board->tach_awake && board->tach_restores == READ_ONCE(board->lcd->link.restores) &&
	       time_in_range(jiffies, board->tach_read,
			     board->tach_read + msecs_to_jiffies(board->ops->tach_sleep_ms));
}

static int board_wake_tachs(struct board *board)
{
	long pulses[SMARTLCD_FANS];
	int err;

	if (board_tachs_are_awake(board))
		return 0;

	board->tach_restores = READ_ONCE(board->lcd->link.restores);
	err = board->ops->read_tachs(board->lcd, board->index, pulses);
	board->tach_awake = !err;
	board->tach_read = jiffies;
	board->tach_ready = jiffies + msecs_to_jiffies(board->ops->tach_wake_ms);
	return err;
}

/*
 * The read that wakes the tachometers is stale, so wait until they have measured.
 * The whole chain is woken at once, or listing it would take that wait per board.
 */
static int cooling_wake_tachs(struct smartlcd_cooling *cooling, struct board *board)
{
	unsigned long left;
	unsigned int i;
	bool asleep;
	int err;

	mutex_lock(&cooling->tach_lock);
	asleep = !board_tachs_are_awake(board);
	err = board_wake_tachs(board);
	for (i = 0; asleep && !err && i < SMARTLCD_MAX_BOARDS; i++)
		if (cooling->boards[i])
			board_wake_tachs(cooling->boards[i]);
	left = board->tach_ready - jiffies;
	mutex_unlock(&cooling->tach_lock);

	if (!err && left <= msecs_to_jiffies(board->ops->tach_wake_ms))
		msleep(jiffies_to_msecs(left));
	return err;
}

/* A reading counts only if the tachometers were awake from before it until after. */
int smartlcd_cooling_read_tachs(struct board *board, long *pulses)
{
	struct smartlcd_cooling *cooling = board->lcd->cooling;
	unsigned int attempts = TACH_ATTEMPTS, restores;
	int err;

	do {
		restores = READ_ONCE(board->lcd->link.restores);
		err = cooling_wake_tachs(cooling, board);
		if (!err)
			err = board->ops->read_tachs(board->lcd, board->index, pulses);
		if (!err && restores != READ_ONCE(board->lcd->link.restores))
			err = -ESTALE;

		mutex_lock(&cooling->tach_lock);
		board->tach_awake &= !err;
		board->tach_read = jiffies;
		mutex_unlock(&cooling->tach_lock);
	} while (err == -ESTALE && --attempts);
	return err == -ESTALE ? -ENODATA : err;
}

bool smartlcd_cooling_owns(struct smartlcd *lcd, u8 index)
{
	struct smartlcd_cooling *cooling = lcd->cooling;
	bool owns;

	mutex_lock(&cooling->scan_lock);
	owns = index < SMARTLCD_MAX_BOARDS && cooling->boards[index] &&
	       smartlcd_fans_are_taken(cooling->boards[index]);
	mutex_unlock(&cooling->scan_lock);
	return owns;
}

void smartlcd_cooling_changed(struct smartlcd *lcd, u8 index, bool fed)
{
	struct smartlcd_cooling *cooling = lcd->cooling;

	mutex_lock(&cooling->scan_lock);
	if (index < SMARTLCD_MAX_BOARDS && cooling->boards[index])
		smartlcd_fans_changed(cooling->boards[index], fed);
	mutex_unlock(&cooling->scan_lock);
}

static void cooling_visit_boards(struct smartlcd_cooling *cooling,
				 void (*call)(struct board *board))
{
	unsigned int i;

	mutex_lock(&cooling->scan_lock);
	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++)
		if (cooling->boards[i])
			call(cooling->boards[i]);
	mutex_unlock(&cooling->scan_lock);
}

static void board_hand_back(struct board *board)
{
	smartlcd_fans_stop(board, true);
}

static int cooling_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_cooling *cooling = container_of(nb, struct smartlcd_cooling, listener);
	unsigned int i;

	if (event == SMARTLCD_EVENT_SHUTDOWN) {
		cancel_delayed_work_sync(&cooling->recount);
		cooling_visit_boards(cooling, board_hand_back);
	}
	/* The scan restores only the boards that answer it. */
	if (event == SMARTLCD_EVENT_RESTORE || event == SMARTLCD_EVENT_RESCAN)
		cooling_visit_boards(cooling, smartlcd_fans_doubt);
	if (event == SMARTLCD_EVENT_RESTORE)
		cooling_scan(cooling, false, false);
	if (event != SMARTLCD_EVENT_RESCAN)
		return NOTIFY_OK;

	mutex_lock(&cooling->tach_lock);
	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++)
		if (cooling->boards[i])
			cooling->boards[i]->tach_awake = false;
	mutex_unlock(&cooling->tach_lock);
	cooling_scan(cooling, true, true);
	return NOTIFY_OK;
}

/*
 * Returns whether the chain looks complete: it has not changed, and every board has a sensor.
 * A count that has fallen may be that of a new search, so it has to be seen twice.
 */
static bool cooling_recount(struct smartlcd_cooling *cooling)
{
	int i, count = cooling->ops->count(cooling->lcd);
	bool same, matches = true, complete;

	if (count < 0)
		return false;

	count = min(count, SMARTLCD_MAX_BOARDS);
	mutex_lock(&cooling->scan_lock);
	same = count == cooling->count;
	complete = count;
	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++) {
		struct board *board = cooling->boards[i];

		matches &= !!board == (i < count);
		if (board && i < count) {
			complete &= !!board->sensor_ids[0][0];
			board_find_late_sensors(board);
		}
	}
	mutex_unlock(&cooling->scan_lock);

	if (same && matches)
		return complete;
	cooling_scan(cooling, false, same);
	return false;
}

/* The module's search for boards and sensors runs on after its start, and nothing tells its end. */
static void cooling_recount_work(struct work_struct *work)
{
	struct smartlcd_cooling *cooling =
		container_of(work, struct smartlcd_cooling, recount.work);
	bool complete = cooling_recount(cooling);

	mutex_lock(&cooling->scan_lock);
	cooling->recounts++;
	if (complete)
		cooling->recounts = max_t(unsigned int, cooling->recounts, RECOUNTS_IF_COMPLETE);
	if (cooling->recounts < RECOUNTS)
		queue_delayed_work(smartlcd_wq, &cooling->recount,
				   msecs_to_jiffies(cooling->ops->search_ms << cooling->recounts));
	mutex_unlock(&cooling->scan_lock);
}

static void cooling_remove(void *data)
{
	struct smartlcd_cooling *cooling = data;
	unsigned int i;

	cancel_delayed_work_sync(&cooling->recount);
	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++)
		cooling_drop(cooling, i, true);
}

int smartlcd_cooling_add(struct smartlcd *lcd)
{
	struct smartlcd_cooling *cooling;
	int err;

	cooling = devm_kzalloc(&lcd->dev, sizeof(*cooling), GFP_KERNEL);
	if (!cooling)
		return -ENOMEM;

	cooling->lcd = lcd;
	cooling->ops = lcd->features.cooling;
	INIT_DELAYED_WORK(&cooling->recount, cooling_recount_work);
	mutex_init(&cooling->scan_lock);
	mutex_init(&cooling->tach_lock);
	lcd->cooling = cooling;

	err = devm_add_action(&lcd->dev, cooling_remove, cooling);
	if (err)
		return err;

	err = smartlcd_listen(lcd, &cooling->listener, cooling_event);
	if (err)
		return err;
	return cooling_scan(cooling, true, false);
}
