/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A program's place among those on one display. Each locks one byte of the card's node, and
 * the highest is on top. So the kernel takes a dead program out, and only those who may open
 * the card can take part. A change of the node's times tells the others to look.
 */
#ifndef CTL_STACK_H
#define CTL_STACK_H

#include <stdbool.h>
#include <stdint.h>

struct stack {
	/* The card, of which this descriptor is not the master, and an inotify on it; or -1. */
	int card, news;
	/* The byte. It is kept from one card to the next, so that a replug keeps the order. */
	int64_t place;
};

/* Go on top, or back to the old place. @card must be open. A failure is in smartlcd_error(). */
int stack_join(struct stack *stack, const char *path);
void stack_leave(struct stack *stack);

/* Whether something may have changed. The news of a death comes just before its effect. */
bool stack_take_news(const struct stack *stack);
bool stack_is_covered(const struct stack *stack);

/* The one that is the card's master says so, which tells it from a foreign master. */
void stack_mark_master(const struct stack *stack, bool is_master);
bool stack_has_other_master(const struct stack *stack);

#endif
