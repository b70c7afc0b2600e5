/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * As much of the kernel as the families and the link need, for one thread and
 * with a clock of its own. runtime.c has the functions.
 */
#ifndef DRIVER_SHIM_H
#define DRIVER_SHIM_H

#include <assert.h>
#include <ctype.h>
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>

#include "fuzz.h"
#include "shim.h"

typedef int8_t s8;
typedef int32_t s32;
typedef int64_t s64;
typedef s64 ktime_t;

#define IS_ENABLED(option)	1
#define EXPORT_SYMBOL_GPL(name)	_Static_assert(1, "")
#define __packed		__attribute__((__packed__))
#define __rcu
#define READ_ONCE(x)		(x)
#define WRITE_ONCE(x, value)	((x) = (value))
#define smp_load_acquire(p)	(*(p))
#define smp_store_release(p, value) (*(p) = (value))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

/* Numbers and strings */

#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX
#define SZ_2K			0x800
#define SZ_32K			0x8000
#define SZ_64K			0x10000
#define SZ_512K			0x80000
#define GENMASK(high, low)	((2UL << (high)) - (1UL << (low)))
#define FIELD_GET(mask, value)	(((value) & (mask)) >> __builtin_ctzl(mask))
#define sign_extend32(x, bit)	((s32)((u32)(x) << (31 - (bit))) >> (31 - (bit)))
#define div_u64(n, d)		((n) / (d))
#define DIV_ROUND_UP_ULL	DIV_ROUND_UP
#define DIV_ROUND_CLOSEST(n, d)	((n) > 0 ? ((n) + (d) / 2) / (d) : ((n) - (d) / 2) / (d))
#define DIV_ROUND_CLOSEST_ULL(n, d) (((n) + (d) / 2) / (d))
#define min3(a, b, c)		min(min(a, b), c)
#define max3(a, b, c)		max(max(a, b), c)
#define min_not_zero(a, b)	(!(a) || !(b) ? (a) | (b) : min(a, b))
#define clamp(x, low, high)	min(max(x, low), high)
#define clamp_t(type, x, low, high) clamp((type)(x), (type)(low), (type)(high))
#define ilog2(n)		(31 - __builtin_clz(n))
#define strscpy_pad		strncpy
#define cpu_to_le16		htole16
#define cpu_to_le32		htole32
#define le32_to_cpu		le32toh
#define set_bit			__set_bit
#define clear_bit		__clear_bit
#define assign_bit(n, map, on)	((on) ? set_bit(n, map) : clear_bit(n, map))
#define __assign_bit		assign_bit
#define test_and_clear_bit(n, map) ({ bool was = test_bit(n, map); clear_bit(n, map); was; })
#define strstarts(text, prefix)	(!strncmp(text, prefix, strlen(prefix)))
#define snprintf		scnprintf
/* A field that zlib's own z_stream can spare. */
#define workspace		opaque

static inline void put_unaligned_le32(u32 value, u8 *p)
{
	put_unaligned_le16(value, p);
	put_unaligned_le16(value >> 16, p + 2);
}

int scnprintf(char *to, size_t size, const char *format, ...);
const void *memchr_inv(const void *start, int c, size_t size);

/* Lists and queues */

struct list_head {
	struct list_head *next;
};

/* With one thread, nobody ever waits in a list. */
#define INIT_LIST_HEAD(head)			((void)(head))
#define list_add(node, head)			require(!"a turn was not ended")
#define list_del(node)				((void)(node))
#define list_first_entry_or_null(head, type, member) ((type *)NULL)
#define list_for_each_entry(entry, head, member) for ((entry) = NULL; 0;)
#define list_for_each_entry_reverse		list_for_each_entry

struct kfifo {
	u8 *data;
	size_t size, in, out;
};

#define DECLARE_KFIFO_PTR(name, type)	struct kfifo name
#define kfifo_init(fifo, buffer, bytes)	(*(fifo) = (struct kfifo){ buffer, bytes }, 0)
#define kfifo_reset(fifo)		((fifo)->out = (fifo)->in)
#define kfifo_len(fifo)			((fifo)->in - (fifo)->out)
#define kfifo_is_empty(fifo)		(!kfifo_len(fifo))

size_t kfifo_in(struct kfifo *fifo, const u8 *data, size_t len);
size_t kfifo_out(struct kfifo *fifo, u8 *data, size_t len);

/* Time, locks and work */

#define HZ			1000
#define MSEC_PER_SEC		1000L
#define USEC_PER_MSEC		1000L
#define USEC_PER_SEC		1000000L
#define jiffies			(machine.now_us / USEC_PER_MSEC)
#define msecs_to_jiffies(ms)	((unsigned long)(ms))
#define jiffies_to_msecs(time)	((unsigned int)(time))
#define ktime_get()		((ktime_t)machine.now_us)
#define ktime_us_delta(a, b)	((a) - (b))
#define time_after(a, b)	((long)((b) - (a)) < 0)
#define time_before(a, b)	time_after(b, a)

void fsleep(unsigned long us);
/* Like fsleep(), but bytes from the module may end it early. */
void doze(unsigned long us);

#define usleep_range(least, most)	fsleep(least)
#define msleep(ms)			fsleep((ms) * USEC_PER_MSEC)
#define schedule_timeout_idle		msleep
#define wait_event_idle_timeout(queue, done, ms) ((done) || (doze((ms) * USEC_PER_MSEC), (done)))

typedef struct {
	bool held;
} spinlock_t;

struct mutex {
	bool held;
};

#define mutex_init(lock)		((lock)->held = false)
#define mutex_lock(lock)		(require(!machine.spinlocks), lock_set(lock, true))
#define mutex_unlock(lock)		lock_set(lock, false)
#define lock_set(lock, state)		(require((lock)->held != (state)), (lock)->held = (state))
#define lockdep_assert_held(lock)	require((lock)->held)
#define spin_lock_init			mutex_init
#define spin_lock(lock)			(machine.spinlocks++, lock_set(lock, true))
#define spin_unlock(lock)		(machine.spinlocks--, lock_set(lock, false))
#define spin_lock_irq			spin_lock
#define spin_unlock_irq			spin_unlock
#define spin_lock_irqsave(lock, flags)	((void)&(flags), spin_lock(lock))
#define spin_unlock_irqrestore(lock, flags) spin_unlock(lock)

typedef long atomic_long_t;

#define atomic_long_add(n, counter)	(*(counter) += (n))
#define atomic_long_read(counter)	(*(counter))

struct work_struct {
	void (*func)(struct work_struct *work);
};

struct delayed_work {
	struct work_struct work;
	bool pending;
};

#define INIT_DELAYED_WORK(item, function)	init_work(item, function)
#define queue_delayed_work(queue, item, delay)	((void)(delay), (item)->pending = true)
#define mod_delayed_work			queue_delayed_work
#define cancel_delayed_work_sync(item)		((item)->pending = false)
#define delayed_work_pending(item)		((item)->pending)
#define current					((struct task_struct *)&machine)

void init_work(struct delayed_work *item, void (*func)(struct work_struct *work));

/* Memory */

#define GFP_KERNEL				0
#define kcalloc(count, size, flags)		calloc(count, size)
#define kfree					free
#define kvmalloc(size, flags)			malloc(size)
#define kvfree					free
#define devm_kzalloc(dev, size, flags)		machine_alloc(size)
#define devm_kmalloc				devm_kzalloc
#define devm_kcalloc(dev, count, size, flags)	machine_alloc((count) * (size))
#define devm_add_action(dev, action, data)	((void)(action), 0)
#define devm_add_action_or_reset		devm_add_action

void *machine_alloc(size_t size);

#define MACHINE_BLOCKS	16
#define MACHINE_WORKS	8

/* All the state that is not the driver's. */
extern struct machine {
	unsigned long now_us;
	unsigned int spinlocks, block_count, work_count;
	struct {
		void *start;
		size_t size;
	} blocks[MACHINE_BLOCKS];
	struct delayed_work *works[MACHINE_WORKS];
	bool privileged;
} machine;

/* What has no part to play here */

struct blocking_notifier_head {};
struct cdev {};
struct completion {};
struct device {};
struct notifier_block {};
struct rw_semaphore {};
typedef struct {} wait_queue_head_t;
typedef void *notifier_fn_t;
typedef enum { IRQ_HANDLED } irqreturn_t;

struct rtc_time {
	int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year;
};

static inline int ignore(int unused, ...)
{
	return 0;
}

#define IRQF_ONESHOT				0
#define IRQF_TRIGGER_LOW			0
#define LED_FUNCTION_STATUS			"status"
#define LED_FUNCTION_KBD_BACKLIGHT		"kbd_backlight"
#define capable(capability)			machine.privileged
#define get_random_u32()			0
#define ERR_PTR(err)				(err)
#define dev_name(dev)				""
#define blocking_notifier_call_chain(...)	ignore(0, __VA_ARGS__)
#define complete(...)				ignore(0, __VA_ARGS__)
#define dev_dbg(...)				ignore(0, __VA_ARGS__)
#define dev_info(...)				ignore(0, __VA_ARGS__)
#define dev_info_ratelimited(...)		ignore(0, __VA_ARGS__)
#define dev_notice(...)				ignore(0, __VA_ARGS__)
#define dev_warn_ratelimited(...)		ignore(0, __VA_ARGS__)
#define disable_irq(...)			ignore(0, __VA_ARGS__)
#define disable_irq_nosync(...)			ignore(0, __VA_ARGS__)
#define enable_irq(...)				ignore(0, __VA_ARGS__)
#define fatal_signal_pending(...)		ignore(0, __VA_ARGS__)
#define freezing(...)				ignore(0, __VA_ARGS__)
#define free_irq(...)				ignore(0, __VA_ARGS__)
#define init_completion(...)			ignore(0, __VA_ARGS__)
#define init_waitqueue_head(...)		ignore(0, __VA_ARGS__)
#define irq_get_trigger_type(...)		ignore(0, __VA_ARGS__)
#define request_threaded_irq(...)		ignore(0, __VA_ARGS__)
#define trace_smartlcd_command(...)		ignore(0, __VA_ARGS__)
#define trace_smartlcd_reply(...)		ignore(0, __VA_ARGS__)
#define wait_for_completion_killable_timeout(...) ignore(0, __VA_ARGS__)
#define wake_up(...)				ignore(0, __VA_ARGS__)
#define wake_up_all(...)			ignore(0, __VA_ARGS__)

#endif
