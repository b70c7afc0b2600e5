/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * As much of the kernel as the families, the link, the fans and the screen need,
 * for the fuzzers and the unit tests. One task runs at a time, and the clock is
 * the shim's own. runtime.c has the functions.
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
#define S32_MAX			INT32_MAX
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
#define assign_bit		__assign_bit
#define test_and_clear_bit(n, map) ({ bool was = test_bit(n, map); clear_bit(n, map); was; })
#define strstarts(text, prefix)	(!strncmp(text, prefix, strlen(prefix)))
#define snprintf		scnprintf
/* A field that zlib's own z_stream can spare. */
#define workspace		opaque

static inline void put_unaligned_le24(u32 value, u8 *p)
{
	put_unaligned_le16(value, p);
	p[2] = value >> 16;
}

static inline void put_unaligned_le32(u32 value, u8 *p)
{
	put_unaligned_le16(value, p);
	put_unaligned_le16(value >> 16, p + 2);
}

int scnprintf(char *to, size_t size, const char *format, ...);
const void *memchr_inv(const void *start, int c, size_t size);

/* Lists and queues */

struct list_head {
	struct list_head *next, *prev;
};

#define INIT_LIST_HEAD(head)	((head)->next = (head)->prev = (head))
#define list_first_entry_or_null(head, type, member) \
	((head)->next == (head) ? NULL : container_of((head)->next, type, member))
#define list_walk(entry, head, member, way) \
	for ((entry) = container_of((head)->way, typeof(*(entry)), member); \
	     &(entry)->member != (head); \
	     (entry) = container_of((entry)->member.way, typeof(*(entry)), member))
#define list_for_each_entry(entry, head, member)	 list_walk(entry, head, member, next)
#define list_for_each_entry_reverse(entry, head, member) list_walk(entry, head, member, prev)

void list_add(struct list_head *node, struct list_head *after);
void list_del(struct list_head *node);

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
#define NSEC_PER_USEC		1000L
#define NSEC_PER_MSEC		1000000L
#define USEC_PER_SEC		1000000L
#define jiffies			(machine.now_us / USEC_PER_MSEC)
#define msecs_to_jiffies(ms)	((unsigned long)(ms))
#define jiffies_to_msecs(time)	((unsigned int)(time))
#define ktime_get()		((ktime_t)machine.now_us)
#define ktime_us_delta(a, b)	((a) - (b))
#define time_after(a, b)	((long)((b) - (a)) < 0)
#define time_before(a, b)	time_after(b, a)
#define time_in_range(t, a, b)	(!time_before(t, a) && !time_after(t, b))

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
#define mutex_trylock(lock)		(!(lock)->held && (lock_set(lock, true), true))
#define mutex_unlock(lock)		lock_set(lock, false)
#define lock_set(lock, state)		(require((lock)->held != (state)), (lock)->held = (state))
/* Counts its holders, so that a release without an acquire is caught. */
struct lockdep_map {
	int held;
};

struct lock_class_key {
	int unused;
};

#define lockdep_init_map(map, name, key, subclass)	((void)(key), (map)->held = 0)
#define lock_map_acquire(map)	((map)->held++)
#define lock_map_release(map)	require((map)->held-- > 0)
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
	unsigned long due;
};

#define INIT_DELAYED_WORK(item, function)	init_work(item, function)
#define queue_delayed_work(queue, item, delay)	((item)->pending ? (void)0 : plan_work(item, delay))
#define mod_delayed_work(queue, item, delay)	plan_work(item, delay)
#define cancel_delayed_work_sync(item)		((item)->pending = false)
#define delayed_work_pending(item)		((item)->pending)

void init_work(struct delayed_work *item, void (*func)(struct work_struct *work));
void plan_work(struct delayed_work *item, unsigned long delay);

struct task_struct {
	bool killed;
};

struct completion {
	bool done;
};

#define current				(machine.task ?: &machine.first_task)
#define fatal_signal_pending(task)	((task)->killed)
#define init_completion(completion)	((completion)->done = false)
#define complete(completion)		((completion)->done = true)

long wait_for_completion_killable_timeout(struct completion *completion, unsigned long timeout);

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
	/* NULL in a program that has only the first. */
	struct task_struct *task;
	struct task_struct first_task;
	bool privileged, console_locked;
} machine;

/* Run the work that is pending, whether it is due or not. */
void machine_run_work(void);
/* Let time pass, and run each piece of work when it is due. */
void machine_pass_time(unsigned long ms);
void machine_free_down_to(unsigned int blocks);

/* What has no part to play here */

struct blocking_notifier_head {};
struct cdev {};
struct attribute_group {};
struct device {};
struct device_attribute {};
struct notifier_block {};
struct rw_semaphore {};
typedef struct {} wait_queue_head_t;
typedef int (*notifier_fn_t)(struct notifier_block *block, unsigned long event, void *data);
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
#define NOTIFY_OK				1
#define is_console_locked()			machine.console_locked
#define capable(capability)			machine.privileged
#define get_random_u32()			0
#define ERR_PTR(err)				(err)
#define IS_ERR(pointer)				(!(pointer))
#define PTR_ERR(pointer)			(-ENOMEM)
#define dev_name(dev)				""
#define blocking_notifier_call_chain(...)	ignore(0, __VA_ARGS__)
#define dev_dbg(...)				ignore(0, __VA_ARGS__)
#define dev_info(...)				ignore(0, __VA_ARGS__)
#define dev_info_ratelimited(...)		ignore(0, __VA_ARGS__)
#define dev_notice(...)				ignore(0, __VA_ARGS__)
#define dev_warn(...)				ignore(0, __VA_ARGS__)
#define dev_warn_ratelimited(...)		ignore(0, __VA_ARGS__)
#define devm_device_add_group(...)		ignore(0, __VA_ARGS__)
#define disable_irq(...)			ignore(0, __VA_ARGS__)
#define disable_irq_nosync(...)			ignore(0, __VA_ARGS__)
#define enable_irq(...)				ignore(0, __VA_ARGS__)
#define freezing(...)				ignore(0, __VA_ARGS__)
#define free_irq(...)				ignore(0, __VA_ARGS__)
#define init_waitqueue_head(...)		ignore(0, __VA_ARGS__)
#define irq_get_trigger_type(...)		ignore(0, __VA_ARGS__)
#define kobject_uevent(...)			((void)0)
#define request_threaded_irq(...)		ignore(0, __VA_ARGS__)
#define trace_smartlcd_command(...)		ignore(0, __VA_ARGS__)
#define trace_smartlcd_reply(...)		ignore(0, __VA_ARGS__)
#define wake_up(...)				ignore(0, __VA_ARGS__)
#define wake_up_all(...)			ignore(0, __VA_ARGS__)

#endif
