// SPDX-License-Identifier: GPL-2.0-only
/* A program's place among those on one display. */
#include <fcntl.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "common/util.h"
#include "stack.h"

/* Every place is above this byte. */
#define MASTER_BYTE	0
#define TO_THE_END	0
#define MAX_TRIES	1000

static int set_lock(const struct stack *stack, short type, int64_t byte)
{
	struct flock lock = { .l_type = type, .l_start = byte, .l_len = 1 };

	return fcntl(stack->card, F_OFD_SETLK, &lock);
}

static bool another_locks(const struct stack *stack, int64_t start, int64_t length)
{
	struct flock lock = { .l_type = F_WRLCK, .l_start = start, .l_len = length };

	return !fcntl(stack->card, F_OFD_GETLK, &lock) && lock.l_type != F_UNLCK;
}

static void tell_others(const struct stack *stack)
{
	futimens(stack->card, NULL);
}

/* The time, since programs that have lost their card hold no lock by which to go. */
static int64_t new_place(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int stack_join(struct stack *stack, const char *path)
{
	/* A user has only so many of these. Without one, the regular look has to do. */
	stack->news = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (stack->news >= 0)
		inotify_add_watch(stack->news, path, IN_ATTRIB | IN_CLOSE_WRITE);

	if (!stack->place)
		stack->place = new_place();
	/* A coarse clock can give two programs the same. */
	for (int tries = 1; set_lock(stack, F_WRLCK, stack->place); tries++, stack->place++)
		if (tries == MAX_TRIES)
			return slcd_fail(-EBUSY, "cannot lock %s: %m", path);
	tell_others(stack);
	return 0;
}

void stack_leave(struct stack *stack)
{
	if (stack->card >= 0) {
		set_lock(stack, F_UNLCK, stack->place);
		close(stack->card);
	}
	if (stack->news >= 0)
		close(stack->news);
	stack->card = -1;
	stack->news = -1;
}

bool stack_take_news(const struct stack *stack)
{
	char events[64 * sizeof(struct inotify_event)];

	return stack->news >= 0 && read(stack->news, events, sizeof(events)) > 0;
}

bool stack_is_covered(const struct stack *stack)
{
	return another_locks(stack, stack->place + 1, TO_THE_END);
}

void stack_mark_master(const struct stack *stack, bool is_master)
{
	set_lock(stack, is_master ? F_RDLCK : F_UNLCK, MASTER_BYTE);
	tell_others(stack);
}

bool stack_has_other_master(const struct stack *stack)
{
	return another_locks(stack, MASTER_BYTE, 1);
}
