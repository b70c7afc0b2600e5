// SPDX-License-Identifier: GPL-2.0-only
/* The pseudo-terminal and its link. Nothing here waits for the client. */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "port.h"

#define PTS_DIRECTORY "/dev/pts/"

static bool link_starts_with(const char *link, const char *prefix, bool whole)
{
	char target[64];
	ssize_t length = readlink(link, target, sizeof(target));

	return length >= (ssize_t)strlen(prefix) && !memcmp(target, prefix, strlen(prefix)) &&
	       (!whole || length == (ssize_t)strlen(prefix));
}

/* A run that was killed leaves a link to a pty that is gone, or is newer than the link. */
static bool link_is_stale(const char *link)
{
	struct stat own, target;

	if (!link_starts_with(link, PTS_DIRECTORY, false) || lstat(link, &own))
		return false;
	if (stat(link, &target))
		return true;
	return target.st_ctim.tv_sec != own.st_mtim.tv_sec ?
	       target.st_ctim.tv_sec > own.st_mtim.tv_sec :
	       target.st_ctim.tv_nsec > own.st_mtim.tv_nsec;
}

static int open_peer(const struct pty *pty)
{
	return ioctl(pty->master, TIOCGPTPEER, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
}

/* The peer is opened once, since until then the master does not show that it is closed. */
static int configure(struct pty *pty)
{
	int peer __cleanup(slcd_drop_fd) = open_peer(pty);
	struct termios settings;

	if (peer < 0 || tcgetattr(peer, &settings))
		return slcd_fail_errno("cannot open %s", pty->path);
	cfmakeraw(&settings);
	if (tcsetattr(peer, TCSANOW, &settings) || fchown(peer, -1, pty->group) ||
	    fchmod(peer, pty->mode))
		return slcd_fail_errno("cannot give %s its group and mode", pty->path);
	return 0;
}

int pty_open(struct pty *pty)
{
	int err;

	if (link_is_stale(pty->link))
		unlink(pty->link);

	pty->path[0] = '\0';
	pty->opens = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (pty->opens < 0 || pty->master < 0 || unlockpt(pty->master) ||
	    ptsname_r(pty->master, pty->path, sizeof(pty->path)) ||
	    inotify_add_watch(pty->opens, pty->path, IN_OPEN) < 0)
		return slcd_fail_errno("cannot make a pseudo-terminal");
	err = configure(pty);
	if (err || !symlink(pty->path, pty->link))
		return err;
	if (errno == EEXIST)
		return slcd_fail(-EBUSY, "%s exists; remove it, or stop the program that offers it",
				 pty->link);
	return slcd_fail_errno("cannot make the link %s", pty->link);
}

void pty_close(struct pty *pty)
{
	if (pty->path[0] && link_starts_with(pty->link, pty->path, true))
		unlink(pty->link);
	slcd_drop_fd(&pty->master);
	slcd_drop_fd(&pty->opens);
}

static void drain_opens(struct pty *pty)
{
	char events[4096];

	while (read(pty->opens, events, sizeof(events)) > 0)
		;
}

/* Even a client that has gone again counts: it may have left commands, or exclusive mode. */
void pty_notice_client(struct pty *pty)
{
	drain_opens(pty);
	pty->connected = true;
}

int pty_reset(struct pty *pty)
{
	struct pollfd master = { .fd = pty->master, .events = POLLIN };
	int peer = open_peer(pty);

	pty->connected = false;
	pty->output_length = 0;
	/* Exclusive mode outlasts the client that set it, so only a new pty is of use. */
	if (peer < 0) {
		pty_close(pty);
		return pty_open(pty);
	}
	tcflush(peer, TCIFLUSH);
	close(peer);

	/* Our own open is among the events, so ask the master whether a client has come. */
	drain_opens(pty);
	poll(&master, 1, 0);
	pty->connected = master.revents != POLLHUP;
	return 0;
}

void pty_flush(struct pty *pty)
{
	ssize_t written;

	if (!pty->output_length)
		return;
	written = write(pty->master, pty->output, pty->output_length);
	if (written <= 0)
		return;
	pty->output_length -= written;
	memmove(pty->output, pty->output + written, pty->output_length);
}

void pty_send(struct pty *pty, const uint8_t *bytes, size_t length)
{
	if (!pty->connected || length > sizeof(pty->output) - pty->output_length)
		return;
	memcpy(pty->output + pty->output_length, bytes, length);
	pty->output_length += length;
	pty_flush(pty);
}
