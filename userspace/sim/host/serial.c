// SPDX-License-Identifier: GPL-2.0-only
/* A serial line as plain bytes, on a socket or a pseudo-terminal. */
#include <asm/termbits.h>
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/host.h"

static void serial_service(struct sim *sim, struct stream *stream)
{
	uint8_t data[4096];

	if (stream->in.len) {
		sim_write(sim, stream->in.data, stream->in.len);
		buffer_consume(&stream->in, stream->in.len);
	}
	while (stream->out.len < sizeof(data) && sim_readable(sim))
		buffer_append(&stream->out, data, sim_read(sim, data, sizeof(data)));
}

const struct bus serial_bus = {
	.option = "serial",
	.kind = SIM_SERIAL,
	.raw = true,
	.service = serial_service,
};

static int pty_open(struct sim *sim, const char *path)
{
	struct termios2 raw = {
		.c_cflag = CS8 | CREAD | CLOCAL | BOTHER,
		.c_cc[VMIN] = 1,
		.c_ispeed = sim->port.baud,
		.c_ospeed = sim->port.baud,
	};
	int fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	struct stat info;

	/* The far end is held open for good, or the pty would hang up between hosts. */
	if (fd < 0 || unlockpt(fd) || open(ptsname(fd), O_RDWR | O_NOCTTY | O_CLOEXEC) < 0 ||
	    ioctl(fd, TCSETS2, &raw))
		err(1, "cannot create a pseudo-terminal");
	if (!lstat(path, &info) && S_ISLNK(info.st_mode))
		unlink(path);
	if (symlink(ptsname(fd), path))
		err(1, "cannot create the link %s", path);
	return fd;
}

static void pty_service(struct sim *sim, struct stream *stream)
{
	struct termios2 settings;

	if (!ioctl(stream->fd, TCGETS2, &settings))
		sim->config.host_baud = (int)MIN(settings.c_ospeed, MAX_BAUD);
	serial_service(sim, stream);
}

const struct bus pty_bus = {
	.option = "pty",
	.kind = SIM_SERIAL,
	.raw = true,
	.open = pty_open,
	.service = pty_service,
};
