// SPDX-License-Identifier: GPL-2.0-only
/* The functions of driver-shim.h. */
#include <stdarg.h>

#include "driver-shim.h"

struct machine machine;

int scnprintf(char *to, size_t size, const char *format, ...)
{
	va_list args;
	int len;

	va_start(args, format);
	if (!strcmp(format, "%8phN")) {
		u64 bytes;

		memcpy(&bytes, va_arg(args, const void *), sizeof(bytes));
		len = (snprintf)(to, size, "%016llx", (unsigned long long)be64toh(bytes));
	} else {
		len = vsnprintf(to, size, format, args);
	}
	va_end(args);
	return min_t(int, len, size - 1);
}

const void *memchr_inv(const void *start, int c, size_t size)
{
	for (const u8 *byte = start; size--; byte++)
		if (*byte != c)
			return byte;
	return NULL;
}

void list_add(struct list_head *node, struct list_head *after)
{
	*node = (struct list_head){ after->next, after };
	after->next->prev = node;
	after->next = node;
}

void list_del(struct list_head *node)
{
	node->prev->next = node->next;
	node->next->prev = node->prev;
	*node = (struct list_head){};
}

size_t kfifo_in(struct kfifo *fifo, const u8 *data, size_t len)
{
	len = min(len, fifo->size - kfifo_len(fifo));
	for (size_t i = 0; i < len; i++)
		fifo->data[fifo->in++ & (fifo->size - 1)] = data[i];
	return len;
}

size_t kfifo_out(struct kfifo *fifo, u8 *data, size_t len)
{
	len = min(len, kfifo_len(fifo));
	for (size_t i = 0; i < len; i++)
		data[i] = fifo->data[fifo->out++ & (fifo->size - 1)];
	return len;
}

void fsleep(unsigned long us)
{
	unsigned long end = machine.now_us + us;

	while (machine.now_us < end)
		doze(end - machine.now_us);
}

long wait_for_completion_killable_timeout(struct completion *completion, unsigned long timeout)
{
	unsigned long end = jiffies + timeout;

	/* The only task would be waiting for itself. */
	require(machine.task);
	while (!completion->done && !current->killed && time_before(jiffies, end))
		doze((end - jiffies) * USEC_PER_MSEC);
	if (completion->done)
		return 1;
	return current->killed ? -EINTR : 0;
}

void init_work(struct delayed_work *item, void (*func)(struct work_struct *work))
{
	*item = (struct delayed_work){ .work.func = func };
	require(machine.work_count < MACHINE_WORKS);
	machine.works[machine.work_count++] = item;
}

void plan_work(struct delayed_work *item, unsigned long delay)
{
	item->pending = true;
	item->due = jiffies + delay;
}

static void run_work(struct delayed_work *item)
{
	item->pending = false;
	item->work.func(&item->work);
}

void machine_run_work(void)
{
	for (unsigned int i = 0; i < machine.work_count; i++)
		if (machine.works[i]->pending)
			run_work(machine.works[i]);
}

static struct delayed_work *first_work_due_by(unsigned long time)
{
	struct delayed_work *first = NULL;

	for (unsigned int i = 0; i < machine.work_count; i++) {
		struct delayed_work *item = machine.works[i];

		if (item->pending && item->due <= time && (!first || item->due < first->due))
			first = item;
	}
	return first;
}

void machine_pass_time(unsigned long ms)
{
	unsigned long end = jiffies + ms;
	struct delayed_work *item;

	while ((item = first_work_due_by(end))) {
		machine.now_us = max(machine.now_us, item->due * USEC_PER_MSEC);
		run_work(item);
	}
	machine.now_us = max(machine.now_us, end * USEC_PER_MSEC);
}

void *machine_alloc(size_t size)
{
	void *start = calloc(1, size);

	require(start && machine.block_count < MACHINE_BLOCKS);
	machine.blocks[machine.block_count].start = start;
	machine.blocks[machine.block_count++].size = size;
	return start;
}

void machine_free_down_to(unsigned int blocks)
{
	while (machine.block_count > blocks)
		free(machine.blocks[--machine.block_count].start);
}
