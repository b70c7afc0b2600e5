// SPDX-License-Identifier: GPL-2.0-only
/* A tty with the smartlcd line discipline. */
#include <fcntl.h>
#include <linux/serial.h>
#include <linux/tty.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "common/advice.h"
#include "attach.h"

/* What a UART tolerates over the ten bits of a byte. */
#define BAUD_TOLERANCE_PERCENT 4
#define USB_SERIAL_MAJOR 188

static int needs_root(const struct port *port)
{
	return slcd_fail(-EPERM, "%s: attaching a display needs root, with CAP_SYS_ADMIN; %s",
			 port->path, slcd_admin_advice());
}

static int take_tty(struct port *port)
{
	int ours = N_DEVELOPMENT, current = N_TTY, normal = N_TTY;

	if (flock(port->fd, LOCK_EX | LOCK_NB))
		return slcd_fail(-EBUSY, "%s is in use; stop the program or service that has it",
				 port->path);
	if (ioctl(port->fd, TIOCGETD, &current) || ioctl(port->fd, TCGETS2, &port->saved))
		return slcd_fail(-ENOTTY, "%s is not a serial port", port->path);
	if (current != N_TTY && current != ours)
		return slcd_fail(-EBUSY, "%s is in use by line discipline %d; detach that first",
				 port->path, current);

	/* A process that was killed leaves its display behind if another has the tty open. */
	if ((current == ours && !geteuid() && ioctl(port->fd, TIOCSETD, &normal)) ||
	    ioctl(port->fd, TIOCSETD, &ours))
		return errno == EPERM ? needs_root(port) :
		       errno == EINVAL ? slcd_fail(-EIO, "%s: cannot load smartlcd-tty; %s", port->path,
						   "'sudo modprobe smartlcd-tty' says why") :
		       slcd_fail_errno("%s: cannot set the line discipline", port->path);
	ioctl(port->fd, TIOCEXCL);
	return 0;
}

bool port_exists(const struct port *port)
{
	return port->incarnation && slcd_incarnation(port->path) == port->incarnation;
}

bool port_was_taken(const struct port *port)
{
	int current;

	return !ioctl(port->fd, TIOCGETD, &current) && current != N_DEVELOPMENT;
}

/*
 * ftdi_sio holds a short reply for 16 ms unless this flag is set, and the driver waits
 * for many. Returns whether the flag was changed.
 */
static bool set_low_latency(int fd, bool low)
{
	struct serial_struct serial;
	struct stat st;

	if (fstat(fd, &st) || major(st.st_rdev) != USB_SERIAL_MAJOR ||
	    ioctl(fd, TIOCGSERIAL, &serial) || !!(serial.flags & ASYNC_LOW_LATENCY) == low)
		return false;
	serial.flags ^= ASYNC_LOW_LATENCY;
	return !ioctl(fd, TIOCSSERIAL, &serial);
}

int port_open(struct port *port)
{
	int err;

	port->fd = open(port->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (port->fd < 0)
		return errno == EACCES ? needs_root(port) :
		       slcd_fail_errno("cannot open %s", port->path);
	port->incarnation = slcd_incarnation(port->path);
	err = take_tty(port);
	if (err)
		close(port->fd);
	else
		port->hurried = set_low_latency(port->fd, true);
	return err;
}

int port_set_baud(struct port *port, unsigned int baud)
{
	/* 8N1 without flow control or modem lines: the modules have only RX and TX. */
	struct termios2 mode = {
		.c_iflag = IGNBRK,
		.c_cflag = BOTHER | CS8 | CREAD | CLOCAL,
		.c_line = port->saved.c_line,
		.c_cc[VMIN] = 1,
		.c_ispeed = baud,
		.c_ospeed = baud,
	};

	if (ioctl(port->fd, TCSETS2, &mode) || ioctl(port->fd, TCGETS2, &mode))
		return slcd_fail_errno("%s: cannot set %u baud", port->path, baud);
	if (llabs((long long)mode.c_ospeed - baud) * 100 > (long long)baud * BAUD_TOLERANCE_PERCENT)
		return slcd_fail(-EOPNOTSUPP, "%s cannot run at %u baud; use another port",
				 port->path, baud);
	return 0;
}

/* systemd stops every program before the kernel shuts down, when the display is long gone. */
static bool system_is_stopping(void)
{
	static const char ask[] = "[ \"$(systemctl is-system-running 2>/dev/null)\" = stopping ]";

	return !access("/run/systemd/system", F_OK) &&
	       !slcd_run((const char *const[]){ "/bin/sh", "-c", ask, NULL });
}

void port_close(struct port *port)
{
	int normal = N_TTY;

	/* All of these fail after a hangup, when there is nothing left to restore. */
	if (system_is_stopping())
		ioctl(port->fd, SMARTLCD_IOC_SHUTDOWN);
	ioctl(port->fd, SMARTLCD_IOC_DETACH);
	ioctl(port->fd, TIOCSETD, &normal);
	ioctl(port->fd, TCSETS2, &port->saved);
	if (port->hurried)
		set_low_latency(port->fd, false);
	ioctl(port->fd, TIOCNXCL);
	close(port->fd);
}
