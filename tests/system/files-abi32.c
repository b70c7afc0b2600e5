// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pings a Crystalfontz module as a 32-bit program. It needs no C library, so
 * that gcc builds it without multilib. The exit status is the step that failed.
 */
#include <linux/smartlcd.h>

/* The numbers of i386. */
enum { SYS_EXIT = 1, SYS_OPEN = 5, SYS_IOCTL = 54, READ_WRITE = 2 };

static long call(long number, long a, long b, long c)
{
	__asm__ volatile("int $0x80" : "+a"(number) : "b"(a), "c"(b), "d"(c) : "memory");
	return number;
}

static int ping(void)
{
	static const __u8 data[] = { 0, 32, 86 };
	static struct smartlcd_command commands[2];
	static struct smartlcd_batch batch;
	static struct smartlcd_claim claim;
	static struct smartlcd_info info;
	static __u8 replies[2][8];
	long fd = call(SYS_OPEN, (long)DEVICE, READ_WRITE, 0);

	if (call(SYS_IOCTL, fd, (long)SMARTLCD_IOC_INFO, (long)&info) || info.model[0] != 'c')
		return 1;
	claim.claims = SMARTLCD_CLAIM_STORAGE;
	if (call(SYS_IOCTL, fd, SMARTLCD_IOC_CLAIM, (long)&claim))
		return 2;
	for (int i = 0; i < 2; i++) {
		commands[i].data = (unsigned long)data;
		commands[i].data_size = 2 + i;
		commands[i].reply = (unsigned long)replies[i];
		commands[i].reply_size = sizeof(replies[i]);
	}
	batch.commands = (unsigned long)commands;
	batch.count = 2;
	if (call(SYS_IOCTL, fd, SMARTLCD_IOC_RUN, (long)&batch))
		return 3;
	return commands[1].reply_length == 2 && replies[1][1] == data[2] ? 0 : 4;
}

void start(void)
{
	call(SYS_EXIT, ping(), 0, 0);
}
