// SPDX-License-Identifier: GPL-2.0-only
/* The chain of cooling boards: finding them, naming them, and noticing a change. */
#include <linux/delay.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "cooling.h"
#include "function/function.h"

#define TACH_ATTEMPTS	2
/* Each waits twice as long as the last. They end, so that an idle display wakes nobody. */
#define RECOUNTS		5
/* A chain that looks complete skips to this one. */
#define RECOUNTS_IF_COMPLETE	3

struct smartlcd_cooling {
	struct smartlcd *lcd;
	const struct smartlcd_cooling_ops *ops;
	struct notifier_block listener;
	/* How often the module may have restarted, which stops its tachometers. */
	atomic_t restores;
	struct delayed_work recount;
	struct work_struct renew;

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

static void board_drop(struct board *board, bool hand_back)
{
	smartlcd_board_unregister(board);
	smartlcd_gpio_destroy(board->gpio);
	smartlcd_fans_stop(board, hand_back);
	board_free(board);
}

static bool cooling_has_at(struct smartlcd_cooling *cooling, u8 index, const char *wanted,
			   bool in_doubt)
{
	char id[SMARTLCD_ID_SIZE];

	return cooling->ops->board_id(cooling->lcd, index, id) ? in_doubt : !strcmp(id, wanted);
}

/* After a restart that nothing has told of, another board may have moved up into its place. */
int smartlcd_board_check_place(struct board *board)
{
	char id[SMARTLCD_ID_SIZE];
	int err;

	err = board->ops->board_id(board->lcd, board->index, id);
	if (err || !strcmp(id, board->id))
		return err;

	smartlcd_link_restore(board->lcd);
	return -EHOSTDOWN;
}

static bool board_take_outdated(struct board *board)
{
	bool outdated;

	mutex_lock(&board->read_lock);
	outdated = board->chip_outdated;
	board->chip_outdated = false;
	mutex_unlock(&board->read_lock);
	return outdated;
}

/* A chip's attributes are fixed, so it is replaced. The fans and the pins stay as they are. */
static void board_renew_chip(struct board *board)
{
	if (!board_take_outdated(board))
		return;

	smartlcd_board_unregister(board);
	if (smartlcd_board_register(board))
		dev_warn(&board->lcd->dev, "cannot register %s again\n", board->name);
}

static int board_add_pins(struct board *board)
{
	struct smartlcd_gpio *gpio = NULL;

	if (board->ops->gpio)
		gpio = smartlcd_gpio_create(board->lcd, board->ops->gpio, board->index,
					    board->name);
	board->gpio = IS_ERR(gpio) ? NULL : gpio;
	return PTR_ERR_OR_ZERO(gpio);
}

static int cooling_add_board(struct smartlcd_cooling *cooling, u8 index)
{
	struct board *board;
	int err;

	board = kzalloc(sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->lcd = cooling->lcd;
	board->ops = cooling->ops;
	board->index = index;
	INIT_LIST_HEAD(&board->node);
	smartlcd_board_init_readings(board);
	smartlcd_fans_init(board);

	err = board->ops->board_id(board->lcd, index, board->id);
	if (!err)
		err = smartlcd_sensors_search(board, true);
	if (!err) {
		board_take_outdated(board);
		board_take_name(board);
		err = board_add_pins(board);
	}
	if (!err)
		err = smartlcd_board_register(board);
	if (err)
		board_drop(board, false);
	else
		cooling_set_board(cooling, index, board);
	return err;
}

/* A board that does not answer is left alone. Its fans and pins go on trying by themselves. */
static int board_restore(struct board *board, bool thorough)
{
	int err = smartlcd_board_check_place(board);

	if (!err && thorough) {
		err = smartlcd_sensors_search(board, true);
	} else if (!err) {
		mutex_lock(&board->read_lock);
		smartlcd_sensors_verify(board, board->shown);
		mutex_unlock(&board->read_lock);
	}
	if (!err)
		smartlcd_fans_restore(board);
	smartlcd_gpio_restore(board->gpio);
	board_renew_chip(board);
	return err;
}

/* It keeps its chip and what has been asked of its fans. */
static void board_move(struct board *board, u8 index)
{
	smartlcd_gpio_destroy(board->gpio);
	mutex_lock(&board->read_lock);
	mutex_lock(&board->fan_lock);
	board->index = index;
	mutex_unlock(&board->fan_lock);
	mutex_unlock(&board->read_lock);
	if (board_add_pins(board))
		dev_warn(&board->lcd->dev, "cannot register the pins of %s again\n", board->name);
}

static bool cooling_find_again(struct smartlcd_cooling *cooling, struct board *board,
			       unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count && board->id[0]; i++) {
		if (!cooling->boards[i] && cooling_has_at(cooling, i, board->id, false)) {
			board_move(board, i);
			return true;
		}
	}
	return false;
}

static void cooling_follow_moves(struct smartlcd_cooling *cooling, unsigned int count, bool final)
{
	struct board *astray[SMARTLCD_MAX_BOARDS] = {};
	unsigned int i;

	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++) {
		struct board *board = cooling->boards[i];

		if (board && (i >= count || !cooling_has_at(cooling, i, board->id, true))) {
			astray[i] = board;
			cooling_set_board(cooling, i, NULL);
		}
	}
	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++) {
		if (!astray[i])
			continue;
		if (cooling_find_again(cooling, astray[i], count) || (i >= count && !final))
			cooling_set_board(cooling, astray[i]->index, astray[i]);
		else
			board_drop(astray[i], false);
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
	cooling_follow_moves(cooling, count, final);
	for (i = 0; i < count && err != -ENOMEM && err != -ENODEV && err != -ENOLINK; i++) {
		if (cooling->boards[i])
			err = board_restore(cooling->boards[i], thorough);
		else
			err = cooling_add_board(cooling, i);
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

static unsigned int board_restores(const struct board *board)
{
	return atomic_read(&board->lcd->cooling->restores);
}

/* A module that needs its settings again may have restarted, with its tachometers asleep. */
static bool board_tachs_are_awake(const struct board *board)
{
	return board->tach_awake && board->tach_restores == board_restores(board) &&
	       time_in_range(jiffies, board->tach_read,
			     board->tach_read + msecs_to_jiffies(board->ops->tach_sleep_ms));
}

static int board_wake_tachs(struct board *board)
{
	long pulses[SMARTLCD_FANS];
	int err;

	if (board_tachs_are_awake(board))
		return 0;

	board->tach_restores = board_restores(board);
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
		restores = board_restores(board);
		err = cooling_wake_tachs(cooling, board);
		if (!err)
			err = board->ops->read_tachs(board->lcd, board->index, pulses);
		if (!err)
			err = smartlcd_board_check_place(board);
		if (!err && restores != board_restores(board))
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

static void cooling_renew_work(struct work_struct *work)
{
	cooling_visit_boards(container_of(work, struct smartlcd_cooling, renew), board_renew_chip);
}

/* In a worker, since the caller may be one of the chip's own attributes. */
void smartlcd_cooling_renew_chips(struct smartlcd *lcd)
{
	queue_work(smartlcd_wq, &lcd->cooling->renew);
}

static void board_hand_back(struct board *board)
{
	smartlcd_fans_stop(board, true);
}

static int cooling_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	struct smartlcd_cooling *cooling = container_of(nb, struct smartlcd_cooling, listener);
	unsigned int i;

	if (event == SMARTLCD_EVENT_DOUBT)
		atomic_inc(&cooling->restores);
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
			complete &= !!READ_ONCE(board->shown);
			smartlcd_sensors_search(board, false);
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
	mutex_lock(&cooling->scan_lock);
	for (i = 0; i < SMARTLCD_MAX_BOARDS; i++) {
		struct board *board = cooling->boards[i];

		cooling_set_board(cooling, i, NULL);
		if (board)
			board_drop(board, true);
	}
	mutex_unlock(&cooling->scan_lock);
	cancel_work_sync(&cooling->renew);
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
	INIT_WORK(&cooling->renew, cooling_renew_work);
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
