/* SPDX-License-Identifier: GPL-2.0-only */
/* The parts of "smartlcdctl attach". Failures are in smartlcd_error(). */
#ifndef ATTACH_H
#define ATTACH_H

/* struct termios2 takes any baud rate, but cannot be used along with <termios.h>. */
#include <asm/termbits.h>
#include <limits.h>

#include "common/models.h"
#include "lib/smartlcd.h"

struct port {
	const char *path;
	/* NULL and 0 until they are known. */
	const struct slcd_model *model;
	unsigned int baud;
	/* For a GLK whose type the driver does not know, or 0. */
	unsigned int width, height;
	/* Stands in for the serial number of a module that has none. */
	char serial[sizeof(((struct smartlcd_attach *)0)->serial)];
	int fd;
	/* Tells the device from a later one of the same name. */
	unsigned long long incarnation;
	struct termios2 saved;
	/* Its latency has been lowered. */
	bool hurried;
};

/* Set "model", "baud" or "size" of a struct port. */
int port_set(void *port, const char *key, const char *value);
/* Find the stand-in serial number and, if no model is set, the port's configuration. */
int port_describe(struct port *port);

/* Open the tty for this process alone and give it the line discipline. */
int port_open(struct port *port);
/* Yields -EOPNOTSUPP if the port cannot run at @baud. */
int port_set_baud(struct port *port, unsigned int baud);
/* After a hangup, which other programs can cause too: is its device still there? */
bool port_exists(const struct port *port);
/* Has another program set its own line discipline, which removes the display? */
bool port_was_taken(const struct port *port);
/* Remove the display and leave the tty as it was found. */
void port_close(struct port *port);

/* What is needed to find a port again if a sleep makes it disappear. */
struct adapter {
	bool on_usb;
	/* Its directory in sysfs, which lasts. */
	char interface[PATH_MAX];
	unsigned long sleeps;
	int64_t slept_ms, waking_until_ms;
	/* The display's frame buffer, mapped, or NULL. */
	void *picture;
	size_t picture_size;
	char picture_path[128];
};

/* Call when smartlcd@index has been attached. It gets the picture that was saved for it. */
void adapter_watch(struct adapter *adapter, const struct port *port, unsigned int index);
/* Has the system slept within the last seconds? It must be asked every few seconds. */
bool adapter_just_woke(struct adapter *adapter);
bool adapter_lost_in_sleep(struct adapter *adapter);
void adapter_save_picture(const struct adapter *adapter);
void adapter_drop_picture(struct adapter *adapter);
bool adapter_find_tty(const struct adapter *adapter, char *tty, size_t size);

#endif
