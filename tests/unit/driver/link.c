// SPDX-License-Identifier: GPL-2.0-only
/* The link's queue, its states and its recovery, with a fake family. */
#include <pthread.h>
#include <semaphore.h>

#include "core/core.h"
#include "fixture.h"

#define TASKS		16
#define PRIORITIES	3
#define MAX_OVERTAKEN	8
#define PATIENCE_MS	15000
/* In place of the result of smartlcd_link_begin(). */
#define WAITING		1

/* A task has a thread only while it asks for the link, and runs only when it is resumed. */
static struct task {
	struct task_struct kernel;
	enum smartlcd_priority priority;
	int result;
	pthread_t thread;
	sem_t resumed;
} tasks[TASKS];

static struct task *const holder = &tasks[TASKS - 1];
static sem_t yielded;

static struct module {
	int resync_error, restore_error, check_error;
	unsigned int resyncs, restores, checks;
} module;

static int fake_resync(struct smartlcd *display, bool quick)
{
	module.resyncs++;
	return module.resync_error;
}

static int fake_restore(struct smartlcd *display)
{
	int err = smartlcd_link_begin(display, SMARTLCD_CONTROL);

	if (err)
		return err;
	module.restores++;
	smartlcd_link_end(display);
	return module.restore_error;
}

static int fake_check(struct smartlcd *display)
{
	module.checks++;
	return module.check_error;
}

int smartlcd_link_set_baud(struct smartlcd *display, unsigned int baud, bool saved)
{
	display->port.rate = baud / SMARTLCD_UART_BITS;
	return 0;
}

void doze(unsigned long us)
{
	struct task *task = container_of(current, struct task, kernel);

	require(!machine.spinlocks);
	sem_post(&yielded);
	sem_wait(&task->resumed);
}

static void *task_main(void *arg)
{
	struct task *task = arg;

	sem_wait(&task->resumed);
	task->result = smartlcd_link_begin(lcd, task->priority);
	sem_post(&yielded);
	return NULL;
}

/* The calls that follow are this task's. */
static void become(struct task *task)
{
	machine.task = &task->kernel;
}

static int resume(struct task *task)
{
	if (task->result != WAITING)
		return task->result;

	become(task);
	sem_post(&task->resumed);
	sem_wait(&yielded);
	if (task->result != WAITING)
		pthread_join(task->thread, NULL);
	return task->result;
}

static int begin(struct task *task, enum smartlcd_priority priority)
{
	task->priority = priority;
	task->result = WAITING;
	sem_init(&task->resumed, 0, 0);
	assert_int_equal(pthread_create(&task->thread, NULL, task_main, task), 0);
	return resume(task);
}

static void end(struct task *task)
{
	become(task);
	smartlcd_link_end(lcd);
}

static void assert_link_is_free(void)
{
	assert_int_equal(begin(holder, SMARTLCD_URGENT), 0);
	assert_false(smartlcd_link_wanted(lcd, SMARTLCD_BULK));
	end(holder);
}

/* The holder ends, and so does each of the first @count tasks when it alone has the link. */
static void assert_served_in_order(const unsigned int *order, unsigned int count)
{
	end(holder);
	for (unsigned int served = 0; served < count; served++) {
		for (unsigned int later = served + 1; later < count; later++)
			assert_int_equal(resume(&tasks[order[later]]), WAITING);
		assert_int_equal(resume(&tasks[order[served]]), 0);
		end(&tasks[order[served]]);
	}
	assert_link_is_free();
}

static int bring_up(void **state)
{
	static const struct smartlcd_family family = {
		.resync = fake_resync, .restore = fake_restore, .check = fake_check,
	};
	static const struct smartlcd_model model = { .family = &family };

	new_machine();
	memset(tasks, 0, sizeof(tasks));
	module = (struct module){};
	lcd->model = &model;
	smartlcd_link_init(lcd);
	smartlcd_recovery_init(lcd);
	assert_link_is_free();
	assert_int_equal(module.resyncs, 1);
	assert_true(smartlcd_link_set_state(lcd, SMARTLCD_LINK_UP));
	module = (struct module){};
	return 0;
}

static void the_holder_may_begin_again(void **state)
{
	assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
	assert_int_equal(begin(&tasks[0], SMARTLCD_URGENT), WAITING);
	assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
	end(holder);
	assert_int_equal(resume(&tasks[0]), WAITING);
	assert_served_in_order((unsigned int[]){ 0 }, 1);
}

static void every_queue_of_five_goes_by_priority_and_then_by_arrival(void **state)
{
	enum { COUNT = 5, QUEUES = 3 * 3 * 3 * 3 * 3 };

	for (unsigned int queue = 0; queue < QUEUES; queue++) {
		unsigned int order[COUNT], sorted = 0;

		assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
		for (unsigned int i = 0, digits = queue; i < COUNT; i++, digits /= PRIORITIES)
			assert_int_equal(begin(&tasks[i], digits % PRIORITIES), WAITING);
		for (unsigned int priority = 0; priority < PRIORITIES; priority++)
			for (unsigned int i = 0; i < COUNT; i++)
				if (tasks[i].priority == priority)
					order[sorted++] = i;
		assert_served_in_order(order, COUNT);
	}
}

static void sensors_cannot_starve_the_picture_but_the_watchdog_goes_first(void **state)
{
	enum { PICTURE, LAST_SENSOR = MAX_OVERTAKEN + 2, WATCHDOG };
	const unsigned int order[] = { WATCHDOG, 1, 2, 3, 4, 5, 6, 7, 8, PICTURE, 9, LAST_SENSOR };

	assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
	begin(&tasks[PICTURE], SMARTLCD_BULK);
	for (unsigned int i = PICTURE + 1; i <= LAST_SENSOR; i++)
		begin(&tasks[i], SMARTLCD_CONTROL);
	begin(&tasks[WATCHDOG], SMARTLCD_URGENT);
	assert_served_in_order(order, ARRAY_SIZE(order));
}

static void a_newcomer_cannot_take_a_link_that_is_being_handed_over(void **state)
{
	assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
	begin(&tasks[0], SMARTLCD_BULK);
	end(holder);
	assert_int_equal(begin(holder, SMARTLCD_URGENT), WAITING);
	assert_int_equal(resume(&tasks[0]), 0);
	end(&tasks[0]);
	assert_int_equal(resume(holder), 0);
}

static void the_holder_learns_who_is_waiting(void **state)
{
	for (unsigned int waiting = 0; waiting < PRIORITIES; waiting++) {
		assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
		begin(&tasks[0], waiting);
		become(holder);
		for (unsigned int asked = 0; asked < PRIORITIES; asked++)
			assert_int_equal(smartlcd_link_wanted(lcd, asked), waiting <= asked);
		assert_served_in_order((unsigned int[]){ 0 }, 1);
	}
}

static void those_who_give_up_leave_the_queue(void **state)
{
	enum { STAYS, KILLED, TIRED };

	assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
	begin(&tasks[TIRED], SMARTLCD_URGENT);
	machine_pass_time(PATIENCE_MS - 1);
	assert_int_equal(resume(&tasks[TIRED]), WAITING);
	begin(&tasks[KILLED], SMARTLCD_CONTROL);
	begin(&tasks[STAYS], SMARTLCD_BULK);

	machine_pass_time(1);
	assert_int_equal(resume(&tasks[TIRED]), -EBUSY);
	tasks[KILLED].kernel.killed = true;
	assert_int_equal(resume(&tasks[KILLED]), -EINTR);
	assert_served_in_order((unsigned int[]){ STAYS }, 1);
}

static void each_state_admits_only_whom_it_should(void **state)
{
	static const struct {
		enum smartlcd_link_state state;
		int closer, others;
	} rules[] = {
		{ SMARTLCD_LINK_SUSPENDING, 0, -EHOSTDOWN },
		{ SMARTLCD_LINK_SUSPENDED, -EHOSTDOWN, -EHOSTDOWN },
		{ SMARTLCD_LINK_CLOSING, 0, -ENODEV },
		{ SMARTLCD_LINK_DOWN, -ENODEV, -ENODEV },
	};
	struct task *closer = &tasks[0], *waiter = &tasks[1], *granted = &tasks[2];

	for (unsigned int i = 0; i < ARRAY_SIZE(rules); i++) {
		bring_up(NULL);
		assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
		begin(granted, SMARTLCD_URGENT);
		begin(waiter, SMARTLCD_URGENT);
		end(holder);
		become(closer);
		assert_true(smartlcd_link_set_state(lcd, rules[i].state));

		assert_int_equal(resume(waiter), rules[i].others);
		assert_int_equal(resume(granted), rules[i].others);
		assert_true(smartlcd_link_wanted(lcd, SMARTLCD_URGENT));
		assert_int_equal(begin(holder, SMARTLCD_URGENT), rules[i].others);
		assert_int_equal(begin(closer, SMARTLCD_BULK), rules[i].closer);
	}
}

static void only_a_resume_leads_back(void **state)
{
	for (int from = SMARTLCD_LINK_SUSPENDING; from <= SMARTLCD_LINK_DOWN; from++) {
		for (int to = SMARTLCD_LINK_PROBING; to <= from; to++) {
			bool resumes = from == SMARTLCD_LINK_SUSPENDED && to == SMARTLCD_LINK_UP;

			bring_up(NULL);
			smartlcd_link_set_state(lcd, from);
			assert_int_equal(smartlcd_link_set_state(lcd, to), resumes);
			assert_int_equal(begin(&tasks[0], SMARTLCD_BULK) == 0, resumes);
		}
	}
}

static void nobody_waits_for_a_program_that_has_claimed_the_link(void **state)
{
	assert_int_equal(begin(holder, SMARTLCD_BULK), 0);
	begin(&tasks[0], SMARTLCD_URGENT);
	become(holder);
	smartlcd_link_reserve(lcd, true);
	assert_int_equal(resume(&tasks[0]), -EBUSY);
	assert_int_equal(begin(&tasks[0], SMARTLCD_URGENT), -EBUSY);
	assert_int_equal(begin(holder, SMARTLCD_URGENT), -EBUSY);

	/* The file may be closed by another task. */
	become(&tasks[1]);
	smartlcd_link_reserve(lcd, false);
	end(&tasks[1]);
	assert_link_is_free();
}

static void a_doubt_costs_one_resync_and_one_restore(void **state)
{
	smartlcd_link_doubt(lcd);
	assert_link_is_free();
	assert_int_equal(module.resyncs, 1);
	machine_pass_time(60000);
	assert_int_equal(module.resyncs, 1);
	assert_int_equal(module.restores, 1);
}

static void lose_link(void)
{
	module.resync_error = -ETIMEDOUT;
	smartlcd_link_doubt(lcd);
	assert_int_equal(begin(&tasks[0], SMARTLCD_BULK), -ENOLINK);
	assert_int_equal(module.resyncs, 1);
}

static void on_a_lost_link_only_the_urgent_try_again(void **state)
{
	lose_link();
	assert_int_equal(begin(&tasks[0], SMARTLCD_CONTROL), -ENOLINK);
	assert_int_equal(module.resyncs, 1);
	assert_int_equal(begin(&tasks[0], SMARTLCD_URGENT), -ENOLINK);
	assert_int_equal(module.resyncs, 2);

	smartlcd_link_set_state(lcd, SMARTLCD_LINK_CLOSING);
	assert_int_equal(begin(&tasks[0], SMARTLCD_URGENT), -ENODEV);
}

static void a_lost_link_is_tried_every_second_and_then_restored(void **state)
{
	lose_link();
	machine_pass_time(0);
	module.resyncs = 0;
	machine_pass_time(60000);
	assert_int_equal(module.resyncs, 60);
	assert_int_equal(module.restores, 0);

	module.resync_error = 0;
	machine_pass_time(1000);
	assert_int_equal(module.restores, 1);
	assert_int_equal(begin(&tasks[0], SMARTLCD_BULK), 0);
}

static void a_restore_that_keeps_failing_slows_to_one_in_eight_seconds(void **state)
{
	module.restore_error = -EIO;
	smartlcd_link_restore(lcd);
	machine_pass_time(60000);
	module.restores = 0;
	machine_pass_time(80000);
	assert_int_equal(module.restores, 10);
}

static void a_silent_restart_is_noticed_unless_the_check_is_off(void **state)
{
	module.check_error = -ESTALE;
	smartlcd_recovery_start(lcd);
	machine_pass_time(5000);
	assert_int_equal(module.restores, 1);

	smartlcd_link_watch(lcd, 0);
	machine_pass_time(60000);
	assert_int_equal(module.checks, 1);
}

#define LINK_TEST(name) cmocka_unit_test_setup(name, bring_up)

int main(void)
{
	const struct CMUnitTest tests[] = {
		LINK_TEST(the_holder_may_begin_again),
		LINK_TEST(every_queue_of_five_goes_by_priority_and_then_by_arrival),
		LINK_TEST(sensors_cannot_starve_the_picture_but_the_watchdog_goes_first),
		LINK_TEST(a_newcomer_cannot_take_a_link_that_is_being_handed_over),
		LINK_TEST(the_holder_learns_who_is_waiting),
		LINK_TEST(those_who_give_up_leave_the_queue),
		LINK_TEST(each_state_admits_only_whom_it_should),
		LINK_TEST(only_a_resume_leads_back),
		LINK_TEST(nobody_waits_for_a_program_that_has_claimed_the_link),
		LINK_TEST(a_doubt_costs_one_resync_and_one_restore),
		LINK_TEST(on_a_lost_link_only_the_urgent_try_again),
		LINK_TEST(a_lost_link_is_tried_every_second_and_then_restored),
		LINK_TEST(a_restore_that_keeps_failing_slows_to_one_in_eight_seconds),
		LINK_TEST(a_silent_restart_is_noticed_unless_the_check_is_off),
	};

	sem_init(&yielded, 0, 0);
	return cmocka_run_group_tests_name("driver-link", tests, NULL, NULL);
}
