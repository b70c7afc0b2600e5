// SPDX-License-Identifier: GPL-2.0-only
/* The functions of driver-shim.h. */
#include <stdarg.h>

#include "rig.h"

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

void init_work(struct delayed_work *item, void (*func)(struct work_struct *work))
{
	*item = (struct delayed_work){ .work.func = func };
	require(machine.work_count < MACHINE_WORKS);
	machine.works[machine.work_count++] = item;
}

void machine_run_work(void)
{
	for (unsigned int i = 0; i < machine.work_count; i++) {
		if (!machine.works[i]->pending)
			continue;
		machine.works[i]->pending = false;
		machine.works[i]->work.func(&machine.works[i]->work);
	}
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
