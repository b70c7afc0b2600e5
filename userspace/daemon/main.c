// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdd: start-up, the listening socket and the main loop. */
#include <fcntl.h>
#include <getopt.h>
#include <grp.h>
#include <libgen.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/capability.h"
#include "common/notify.h"
#include "lib/service/protocol.h"
#include "daemon.h"

#define GROUP "smartlcd"
#define THREAD_STACK_SIZE (512UL << 10)
#define LAST_REPLIES_MS 2000
#define PAUSE_MS 100

const char *state_dir = "/var/lib/smartlcd";
atomic_bool stopping;

static const char *socket_path = PROTOCOL_SOCKET;

void log_line(const char *format, ...)
{
	char line[SLCD_ERROR_MAX];
	va_list args;

	va_start(args, format);
	slcd_vformat(line, sizeof(line), format, args);
	va_end(args);
	fprintf(stderr, "%s\n", line);
}

int start_thread(void *(*function)(void *), void *argument)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t all;
	int err;

	/* Signals are for the main thread. */
	sigfillset(&all);
	pthread_attr_init(&attributes);
	pthread_attr_setsigmask_np(&attributes, &all);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
	err = pthread_create(&thread, &attributes, function, argument);
	pthread_attr_destroy(&attributes);
	return -err;
}

/* Create @path if need be, and lock it until the process ends. */
static int own_directory(const char *path, mode_t mode)
{
	int fd;

	if (mkdir(path, mode) ? errno != EEXIST : chmod(path, mode))
		return slcd_fail(slcd_errno(), "cannot create %s: %m%s", path,
				 errno == EACCES ? "; start the service, or run as root" : "");
	fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return slcd_fail_errno("%s", path);
	if (flock(fd, LOCK_EX | LOCK_NB)) {
		close(fd);
		return slcd_fail(-EBUSY, "another smartlcdd is using %s", path);
	}
	return fd;
}

static int prepare_state(void)
{
	int fd = own_directory(state_dir, 0700);

	if (fd < 0)
		return fd;
	/*
	 * What root creates here, the service could not read. systemd gives the
	 * whole tree back to it when it finds that the top has another owner.
	 */
	if (!geteuid() && fchown(fd, 0, 0))
		return slcd_fail_errno("%s", state_dir);
	return 0;
}

static int bind_socket(int fd, struct sockaddr_un *address)
{
	struct stat st;

	if (!connect(fd, (struct sockaddr *)address, sizeof(*address)))
		return slcd_fail(-EBUSY, "another smartlcdd is listening on %s", socket_path);
	if (!lstat(socket_path, &st) && S_ISSOCK(st.st_mode))
		unlink(socket_path);
	if (bind(fd, (struct sockaddr *)address, sizeof(*address)))
		return slcd_fail_errno("cannot create %s", socket_path);
	return 0;
}

static int listen_on_socket(void)
{
	const struct group *group = getgrnam(GROUP);
	struct sockaddr_un address, copy;
	int err = slcd_socket_address(&address, socket_path);
	const char *dir;
	int fd;

	if (err)
		return err;
	copy = address;
	dir = dirname(copy.sun_path);
	if (!mkdir(dir, 0755))
		chmod(dir, 0755);
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0)
		return slcd_fail_errno("cannot create a socket");
	err = bind_socket(fd, &address);
	if (err)
		return err;

	/* The mode is the access control. Until here, the umask has kept everyone else out. */
	if (!group || (group->gr_gid != getegid() && lchown(socket_path, -1, group->gr_gid)) ||
	    chmod(socket_path, 0660))
		log_line("only this user can connect: the socket cannot have the group " GROUP);
	return listen(fd, SOMAXCONN) ? slcd_fail_errno("cannot listen on %s", socket_path) : fd;
}

static int watch_signals(void)
{
	sigset_t signals;
	int fd;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	return fd < 0 ? slcd_fail_errno("cannot watch signals") : fd;
}

static void accept_client(int listener)
{
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);

	if (fd >= 0)
		client_start(fd);
	else if (errno != EAGAIN)
		poll(NULL, 0, PAUSE_MS);	/* out of descriptors: do not spin */
}

/* Let transfers roll back. After a second signal, the journal has to do that later. */
static void stop(struct pollfd *signals)
{
	struct signalfd_siginfo info;

	stopping = true;
	unlink(socket_path);
	if (read(signals->fd, &info, sizeof(info)) < 0)
		return;
	while (!queue_all_idle())
		if (poll(signals, 1, PAUSE_MS))
			return;
	/* Time for the last replies. A client that has asked for nothing is not waited out. */
	for (int waited_ms = 0; client_any() && waited_ms < LAST_REPLIES_MS; waited_ms += PAUSE_MS)
		if (poll(signals, 1, PAUSE_MS))
			return;
}

static int serve(void)
{
	enum { SIGNALS, LISTENER, HOTPLUG, SOURCES };
	static int (*const openers[SOURCES])(void) = {
		watch_signals, listen_on_socket, hotplug_start,
	};
	struct pollfd sources[SOURCES];
	int err;

	umask(0077);
	err = slcd_drop_admin() ?: prepare_state();
	if (err)
		return err;
	for (size_t i = 0; i < SOURCES; i++) {
		sources[i] = (struct pollfd){ .fd = openers[i](), .events = POLLIN };
		if (sources[i].fd < 0)
			return sources[i].fd;
	}
	log_line("listening on %s", socket_path);
	if (slcd_notify_ready(NULL))
		log_line("%s", smartlcd_error());

	while (!sources[SIGNALS].revents) {
		if (poll(sources, SOURCES, -1) < 0 && errno != EINTR)
			return slcd_fail_errno("cannot wait for events");
		if (sources[LISTENER].revents)
			accept_client(sources[LISTENER].fd);
		if (sources[HOTPLUG].revents)
			hotplug_event();
	}
	stop(&sources[SIGNALS]);
	return 0;
}

static int usage(FILE *to, int status)
{
	fprintf(to, "Usage: smartlcdd [--socket PATH] [--state-dir DIR]\n\n"
		"Move files to and from intelligent displays. It stays in the foreground.\n\n"
		"  --socket PATH    Listen here (%s)\n"
		"  --state-dir DIR  Keep journals and indexes here (%s)\n", socket_path, state_dir);
	return status;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "socket", required_argument, NULL, 's' },
		{ "state-dir", required_argument, NULL, 'S' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	int option;

	while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		switch (option) {
		case 's':
			socket_path = optarg;
			break;
		case 'S':
			state_dir = optarg;
			break;
		case 'V':
			puts("smartlcdd " SMARTLCD_VERSION);
			return 0;
		case 'h':
			return usage(stdout, 0);
		default:
			return usage(stderr, 2);
		}
	}
	if (optind < argc)
		return usage(stderr, 2);
	if (!serve())
		return 0;
	log_line("smartlcdd: %s", smartlcd_error());
	return 1;
}
