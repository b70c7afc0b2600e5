// SPDX-License-Identifier: GPL-2.0-only
/*
 * ioctl-fuzz DEVICE SEED CALLS [wild]
 *
 * Several threads make calls that are sound but for one random flaw, if any,
 * while signals arrive, their files are closed under them, and a process that
 * does the same is killed. Prints how the calls ended, as JSON.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ioctl-fuzz.h"

#define THREADS		3
/* Fewer than the threads, which therefore share them. */
#define FILES		2
#define MAX_BATCH	6
#define MAX_ERRNO	256
#define UNTOUCHED	0xa5
#define SIGNAL_US	5000

#define expect(condition) do {								\
	if (!(condition))								\
		errx(1, "line %d: %s is false (errno %d)", __LINE__, #condition, errno);\
} while (0)

struct smartlcd_info info;
bool wild;
_Thread_local unsigned int seed;

static const char *device;
static int files[FILES];
/* A page that can only be read, and then one that cannot be touched. */
static uint8_t *read_only, *forbidden;
static atomic_int calls_left, working = THREADS;
static atomic_uint outcomes[MAX_ERRNO], commands_done;

static uint64_t bad_address(void)
{
	const uint64_t addresses[] = { 0, 1, (uintptr_t)forbidden, 1ULL << 63, -4096ULL, -1ULL };

	return addresses[below(ARRAY_SIZE(addresses))];
}

static uint32_t above(uint32_t limit)
{
	const uint32_t values[] = { limit + 1, limit + 1 + below(1000), 1U << 31, UINT32_MAX };

	return values[below(ARRAY_SIZE(values))];
}

/* Returns 0 or the errno. A signal may end a call before it has begun. */
static int call(int fd, unsigned long request, uint64_t argument)
{
	int error;

	do {
		error = ioctl(fd, request, (unsigned long)argument) ? errno : 0;
		expect(error < MAX_ERRNO);
		outcomes[error]++;
	} while (error == EINTR);
	return error;
}

/* Returns the errno that the flaw earns. */
static int spoil(struct smartlcd_batch *batch, struct smartlcd_command *first)
{
	switch (below(11)) {
	case 0:
		batch->count = below(2) ? 0 : above(info.max_batch);
		return EINVAL;
	case 1:
		batch->flags = 1U << below(32);
		return EINVAL;
	case 2:
		batch->reserved[below(ARRAY_SIZE(batch->reserved))] = above(0);
		return EINVAL;
	case 3:
		batch->commands = below(2) ? bad_address() : (uintptr_t)forbidden - 8;
		return EFAULT;
	case 4:
		first->flags = 2U << below(31);
		return EINVAL;
	case 5:
		first->reserved[below(ARRAY_SIZE(first->reserved))] = above(0);
		return EINVAL;
	case 6:
		first->timeout_ms = above(SMARTLCD_MAX_TIMEOUT_MS);
		return EINVAL;
	case 7:
		first->data_size = above(info.max_data);
		return EMSGSIZE;
	case 8:
		first->stream_size = above(info.max_stream);
		return EMSGSIZE;
	case 9:
		first->stream = bad_address();
		first->stream_size = info.max_stream ? info.max_stream : 1;
		return info.max_stream ? EFAULT : EMSGSIZE;
	default:
		first->data = below(2) ? bad_address() : (uintptr_t)forbidden - 1;
		first->data_size = info.max_data;
		return EFAULT;
	}
}

static void check_results(const struct smartlcd_command *command, const struct draft *draft)
{
	expect(command->status <= 0 && command->status > -MAX_ERRNO);
	expect(command->reply_length <= command->reply_size);
	expect(!draft->reserved || !geteuid());
	for (size_t i = command->reply_length; i < MAX_BYTES; i++)
		expect(draft->reply[i] == UNTOUCHED);
	commands_done += !command->status;
}

static void try_run(int fd)
{
	struct smartlcd_command commands[MAX_BATCH];
	struct smartlcd_batch batch = { .commands = (uintptr_t)commands };
	struct draft drafts[MAX_BATCH];
	bool unwritable = !below(16);
	int error;

	memset(drafts, UNTOUCHED, sizeof(drafts));
	do
		invent(&commands[batch.count], &drafts[batch.count]);
	while (++batch.count < MAX_BATCH && below(2));

	if (!below(4)) {
		error = spoil(&batch, commands);
		expect(call(fd, SMARTLCD_IOC_RUN, (uintptr_t)&batch) == error);
		return;
	}
	if (unwritable)
		commands->reply = below(2) ? bad_address() : (uintptr_t)read_only;

	error = call(fd, SMARTLCD_IOC_RUN, (uintptr_t)&batch);
	expect(!error || error == EINVAL || error == ENOLCK || error == EBUSY ||
	       (error == EPERM && geteuid()) || (error == EFAULT && unwritable));
	expect(error || !unwritable || !commands->reply_length);
	for (size_t i = 0; !error && i < batch.count; i++)
		check_results(&commands[i], &drafts[i]);
}

static void try_claim(int fd)
{
	/* Giving up the link costs a resynchronisation. */
	uint32_t claims = info.claims & ~(wild && !below(4) ? 0 : SMARTLCD_CLAIM_LINK);
	struct smartlcd_claim claim = { .claims = below(2) ? claims : claims & below(8) };
	int error;

	switch (below(8)) {
	case 0:
		claim.claims |= (info.claims + 1) << below(29);
		expect(call(fd, SMARTLCD_IOC_CLAIM, (uintptr_t)&claim) == EINVAL);
		break;
	case 1:
		claim.reserved[below(ARRAY_SIZE(claim.reserved))] = above(0);
		expect(call(fd, SMARTLCD_IOC_CLAIM, (uintptr_t)&claim) == EINVAL);
		break;
	default:
		error = call(fd, SMARTLCD_IOC_CLAIM, (uintptr_t)&claim);
		expect(error != EINVAL && error != EFAULT && error != ENODEV);
	}
}

static void try_request(int fd)
{
	const unsigned long known[] = { SMARTLCD_IOC_INFO, SMARTLCD_IOC_RUN, SMARTLCD_IOC_CLAIM,
					SMARTLCD_IOC_LED, SMARTLCD_IOC_BACKLIGHT };
	unsigned long request = known[below(ARRAY_SIZE(known))];
	struct smartlcd_info now;

	expect(call(fd, request, bad_address()) == EFAULT);
	expect(call(fd, SMARTLCD_IOC_INFO, (uintptr_t)read_only) == EFAULT);
	/* Another size or direction. */
	expect(call(fd, request ^ 1UL << (_IOC_SIZESHIFT + below(16)), (uintptr_t)&now) == ENOTTY);
	expect(call(fd, request + 0x30 + below(160), (uintptr_t)&now) == ENOTTY);
	expect(!call(fd, SMARTLCD_IOC_INFO, (uintptr_t)&now) && !memcmp(&now, &info, sizeof(info)));
}

static void try_read(int fd)
{
	struct smartlcd_report reports[3];
	size_t size = below(sizeof(reports) + 1);
	bool unwritable = !below(4);
	ssize_t length;

	poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0);
	length = read(fd, unwritable ? (void *)read_only : reports, size);
	if (size < sizeof(*reports))
		expect(length < 0 && errno == EINVAL);
	else if (length < 0)
		expect(errno == EAGAIN || errno == EINTR || (errno == EFAULT && unwritable));
	else
		expect(!unwritable && length && length % sizeof(*reports) == 0 &&
		       (size_t)length <= size && reports->length <= sizeof(reports->data));
}

/* A blocking read ends with the next signal. */
static int open_device(void)
{
	int fd = open(device, O_RDWR | (below(2) ? O_NONBLOCK : 0));

	if (fd < 0)
		err(1, "%s", device);
	return fd;
}

static void try_anything(void)
{
	int fd = files[below(FILES)], other;

	switch (below(20)) {
	case 0:
		other = open_device();
		expect(dup2(other, fd) == fd && !close(other));
		break;
	case 1 ... 2:
		try_claim(fd);
		break;
	case 3:
		try_request(fd);
		break;
	case 4 ... 5:
		try_read(fd);
		break;
	default:
		try_run(fd);
	}
}

static void *work(void *start)
{
	seed = (uintptr_t)start;
	while (calls_left-- > 0)
		try_anything();
	working--;
	return NULL;
}

static void open_files(void)
{
	for (size_t i = 0; i < FILES; i++)
		files[i] = open_device();
}

static void kill_a_caller(void)
{
	pid_t child = fork();
	int status;

	expect(child >= 0);
	if (!child) {
		open_files();
		for (;;)
			try_anything();
	}
	usleep(below(10 * SIGNAL_US));
	expect(!kill(child, SIGKILL) && waitpid(child, &status, 0) == child && WIFSIGNALED(status));
}

static void on_signal(int number)
{
	(void)number;
}

int main(int argc, char **argv)
{
	size_t page = sysconf(_SC_PAGESIZE);
	pthread_t threads[THREADS];

	if (argc < 4)
		errx(2, "usage: ioctl-fuzz DEVICE SEED CALLS [wild]");
	device = argv[1];
	seed = strtoul(argv[2], NULL, 0);
	calls_left = (int)strtol(argv[3], NULL, 0);
	wild = argc > 4;

	read_only = mmap(NULL, 2 * page, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	forbidden = read_only + page;
	expect(read_only != MAP_FAILED && !mprotect(forbidden, page, PROT_NONE));
	expect(!sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = on_signal }, NULL));
	open_files();
	expect(!ioctl(files[0], SMARTLCD_IOC_INFO, &info));

	for (size_t i = 0; i < THREADS; i++)
		expect(!pthread_create(&threads[i], NULL, work, (void *)(uintptr_t)below(RAND_MAX)));
	for (unsigned int round = 0; working; round++) {
		usleep(SIGNAL_US);
		pthread_kill(threads[below(THREADS)], SIGUSR1);
		if (round % 64 == 8)
			kill_a_caller();
	}
	for (size_t i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);

	printf("{\"commands\": %u, \"ok\": %u", commands_done, outcomes[0]);
	for (int error = 1; error < MAX_ERRNO; error++)
		if (outcomes[error])
			printf(", \"%s\": %u", strerrorname_np(error), outcomes[error]);
	puts("}");
	return 0;
}
