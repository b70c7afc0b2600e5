// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs in the test guest and serves agent.py over a virtio port. Each request
 * gets a thread, because any of them may block in the driver under test.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHUNK 32768
#define STATUS_NOT_STARTED 127

enum frame_type {
	/* To the host. */
	STDOUT, STDERR, STARTED, DONE,
	/* From the host; see the serve_*() functions. */
	RUN, FEED, KILL, READ, WRITE, GLOB, LOG,
};

struct header {
	uint32_t id;
	uint32_t type;
	int32_t value;
	uint32_t length;
};

struct request {
	struct header header;
	char data[];		/* with a NUL after header.length bytes */
};

static int port, kmsg;
/* Keeps the frames written to the port whole. */
static pthread_mutex_t port_lock = PTHREAD_MUTEX_INITIALIZER;

static int write_all(int fd, const char *data, size_t length)
{
	while (length) {
		ssize_t done = write(fd, data, length);

		if (done < 0)
			return errno;
		data += done;
		length -= done;
	}
	return 0;
}

static void reply(const struct request *req, enum frame_type type, int value, const void *data,
		  size_t length)
{
	struct {
		struct header header;
		char data[CHUNK];
	} frame;

	frame.header = (struct header){ req->header.id, type, value, length };
	if (length)
		memcpy(frame.data, data, length);
	pthread_mutex_lock(&port_lock);
	if (write_all(port, (char *)&frame, sizeof(frame.header) + length))
		err(1, "cannot write to the host");
	pthread_mutex_unlock(&port_lock);
}

static ssize_t forward(const struct request *req, enum frame_type type, int fd)
{
	char buffer[CHUNK];
	ssize_t length = read(fd, buffer, sizeof(buffer));

	if (length > 0)
		reply(req, type, 0, buffer, length);
	return length;
}

static int spawn(struct request *req, pid_t *pid, int pipes[3][2])
{
	char **argv = calloc(req->header.length + 1, sizeof(*argv));
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attr;
	size_t count = 0;
	sigset_t all;
	int error;

	if (!argv)
		return ENOMEM;
	for (char *arg = req->data; arg < req->data + req->header.length; arg += strlen(arg) + 1)
		argv[count++] = arg;

	sigfillset(&all);
	posix_spawnattr_init(&attr);
	posix_spawnattr_setsigdefault(&attr, &all);
	posix_spawnattr_setflags(&attr, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);
	posix_spawn_file_actions_init(&actions);
	for (int fd = 0; fd < 3; fd++)
		posix_spawn_file_actions_adddup2(&actions, pipes[fd][fd != STDIN_FILENO], fd);
	error = posix_spawnp(pid, req->data, &actions, &attr, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attr);
	free(argv);
	return error;
}

/* Forwards output until the process has ended, though a daemon may keep its pipes open. */
static int follow(const struct request *req, pid_t pid, int out, int errors)
{
	struct pollfd fds[] = {
		[STDOUT] = { .fd = out, .events = POLLIN },
		[STDERR] = { .fd = errors, .events = POLLIN },
		{ .fd = pidfd_open(pid, 0), .events = POLLIN },
	};
	bool ended = false;
	int status;

	while (!ended) {
		poll(fds, 3, -1);
		ended = fds[2].revents;
		for (int i = STDOUT; i <= STDERR; i++) {
			ssize_t length;

			if (fds[i].fd < 0)
				continue;
			/* What came since the poll would overtake output that was not yet there. */
			if (i == STDERR && !fds[i].revents && !ended)
				continue;
			do {
				length = forward(req, i, fds[i].fd);
			} while (ended && length == CHUNK);
			if (!length)
				fds[i].fd = -1;
		}
	}
	close(fds[2].fd);
	waitpid(pid, &status, 0);
	return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

/* Data: the arguments, each ending in NUL. Value: whether to keep stdin open for FEED. */
static int serve_run(struct request *req)
{
	int pipes[3][2], status;
	pid_t pid = 0;

	for (int fd = 0; fd < 3; fd++)
		if (pipe2(pipes[fd], O_CLOEXEC))
			err(1, "cannot make a pipe");
	fcntl(pipes[1][0], F_SETFL, O_NONBLOCK);
	fcntl(pipes[2][0], F_SETFL, O_NONBLOCK);

	status = spawn(req, &pid, pipes);
	close(pipes[0][0]);
	close(pipes[1][1]);
	close(pipes[2][1]);
	if (!req->header.value)
		close(pipes[0][1]);
	reply(req, STARTED, pid, &pipes[0][1], sizeof(int));

	if (status) {
		const char *text = strerror(status);

		reply(req, STDERR, 0, text, strlen(text));
		status = STATUS_NOT_STARTED;
	} else {
		status = follow(req, pid, pipes[1][0], pipes[2][0]);
	}
	close(pipes[1][0]);
	close(pipes[2][0]);
	return status;
}

/* Value: the descriptor that STARTED gave. No data closes it. */
static int serve_feed(struct request *req)
{
	if (req->header.length)
		return write_all(req->header.value, req->data, req->header.length);
	return close(req->header.value) ? errno : 0;
}

/* Value: a process group. Data: the signal, in one byte. */
static int serve_kill(struct request *req)
{
	return killpg(req->header.value, req->data[0]) ? errno : 0;
}

/* Data: a path. */
static int serve_read(struct request *req)
{
	int fd = open(req->data, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	ssize_t length;
	int error;

	if (fd < 0)
		return errno;
	do {
		length = forward(req, STDOUT, fd);
	} while (length > 0);
	error = length ? errno : 0;
	close(fd);
	return error;
}

/* Data: a path, NUL and the content. Value: the mode of a new file. */
static int serve_write(struct request *req)
{
	int flags = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY;
	size_t skip = strlen(req->data) + 1;
	int fd, error;

	/* A device node that has gone must not come back as a plain file. */
	if (!strncmp(req->data, "/dev/", strlen("/dev/")))
		flags &= ~O_CREAT;
	fd = open(req->data, flags, req->header.value);
	if (fd < 0)
		return errno;
	error = write_all(fd, req->data + skip, req->header.length - skip);
	close(fd);
	return error;
}

/* Data: a pattern. Value: whether to resolve links. */
static int serve_glob(struct request *req)
{
	char resolved[PATH_MAX];
	glob_t found = {};

	glob(req->data, GLOB_BRACE, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *path = found.gl_pathv[i];

		if (req->header.value)
			path = realpath(path, resolved);
		if (path)
			reply(req, STDOUT, 0, path, strlen(path) + 1);
	}
	globfree(&found);
	return 0;
}

/* Sends the kernel's records that have not been sent yet. */
static int serve_log(struct request *req)
{
	while (forward(req, STDOUT, kmsg) > 0)
		;
	return errno == EAGAIN ? 0 : errno;
}

static void *serve(void *arg)
{
	static int (*const handlers[])(struct request *) = {
		[RUN] = serve_run, [FEED] = serve_feed, [KILL] = serve_kill, [READ] = serve_read,
		[WRITE] = serve_write, [GLOB] = serve_glob, [LOG] = serve_log,
	};
	struct request *req = arg;

	reply(req, DONE, handlers[req->header.type](req), NULL, 0);
	free(req);
	return NULL;
}

static void receive(void *buffer, size_t length)
{
	for (size_t have = 0; have < length;) {
		ssize_t done = read(port, (char *)buffer + have, length - have);

		if (done <= 0)
			errx(1, "the host has gone");
		have += done;
	}
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: guest-agent PORT");
	signal(SIGPIPE, SIG_IGN);
	port = open(argv[1], O_RDWR | O_CLOEXEC);
	kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (port < 0 || kmsg < 0)
		err(1, "cannot open %s and /dev/kmsg", argv[1]);
	/* Until QEMU has announced the host, a read would see end of file. */
	reply(&(struct request){}, DONE, 0, NULL, 0);

	for (;;) {
		struct request *req;
		struct header header;
		pthread_t thread;

		receive(&header, sizeof(header));
		req = calloc(1, sizeof(*req) + header.length + 1);
		if (!req || header.type < RUN || header.type > LOG)
			errx(1, "cannot take request %u of %u bytes", header.type, header.length);
		req->header = header;
		receive(req->data, header.length);
		if (pthread_create(&thread, NULL, serve, req))
			errx(1, "cannot start a thread");
		pthread_detach(thread);
	}
}
