// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl serial-port: a pty for programs that speak Crystalfontz packets themselves. */
#include <grp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/advice.h"
#include "common/capability.h"
#include "ctl/ctl.h"
#include "port.h"

#define DEFAULT_GROUP	"smartlcd"
#define RETRY_MS	1000

struct server {
	/* What finds the display. Once found, its ID, so that no other takes its place. */
	const char *which;
	char id[64];
	int signals;
	int64_t retry_ms;
	/* When the client was last heard, or last had a command run. */
	int64_t active_ms;
	struct pty pty;
	struct relay relay;
	struct reader reader;
};

static int settle_privilege(bool allow_reserved)
{
	if (!allow_reserved)
		return slcd_drop_admin();
	return slcd_has_admin() ? 0 :
	       slcd_fail(-EPERM, "--allow-reserved needs CAP_SYS_ADMIN; %s", slcd_admin_advice());
}

/* By default the port is open to those who may use the display anyway. */
static int choose_access(struct pty *pty, const char *name, bool allow_reserved)
{
	const struct group *group = getgrnam(name ? name : DEFAULT_GROUP);

	if (name && !group)
		return slcd_fail(-EINVAL, "there is no group '%s'", name);
	pty->group = -1;
	pty->mode = S_IRUSR | S_IWUSR;
	if (name || (group && !allow_reserved &&
		     (!geteuid() || getegid() == group->gr_gid || group_member(group->gr_gid)))) {
		pty->group = group->gr_gid;
		pty->mode |= S_IRGRP | S_IWGRP;
	}
	return 0;
}

static int open_display(struct server *server)
{
	const struct smartlcd_entry *entry;
	struct smartlcd_display *display;
	const struct slcd_model *model;
	int err;

	server->retry_ms = slcd_now_ms() + RETRY_MS;
	err = smartlcd_display_open(server->which, &display);
	if (err)
		return err;

	entry = smartlcd_display_entry(display);
	slcd_copy_string(server->id, sizeof(server->id),
			 smartlcd_entry_get(entry, SMARTLCD_FIELD_ID));
	server->which = server->id;
	model = slcd_model_find(smartlcd_display_info(display)->model);
	if (!model || !model->stream) {
		smartlcd_display_close(display);
		return slcd_fail(-EOPNOTSUPP, "%s does not speak Crystalfontz packets; %s",
				 server->id, "use 'smartlcdctl send' or 'run' for its commands");
	}
	server->reader.kind = model->stream;
	server->relay.escape = smartlcd_display_info(display)->rle_escape;
	server->reader.escape = server->relay.escape ?: CFA835_USUAL_ESCAPE;
	server->relay.display = display;
	return 0;
}

/* The port stays while the display is away, since LCDd would never open it again. */
static int follow_display(struct server *server, bool readable)
{
	int err;

	if (readable && relay_reports(&server->relay)) {
		ctl_warn("%s has gone; %s waits for it", server->id, server->pty.link);
		smartlcd_display_close(server->relay.display);
		server->relay.display = NULL;
	}
	if (server->relay.display)
		replay_catch_up(&server->relay.replay, server->relay.display);
	if (server->relay.display || slcd_now_ms() < server->retry_ms)
		return 0;

	/* Until udev has seen a new device, access to it may be denied. */
	err = open_display(server);
	if (!err) {
		fprintf(stderr, "%s: %s is connected\n", server->pty.link, server->id);
		server->relay.replay.owed = true;
		server->relay.replay.check_ms = 0;
		replay_catch_up(&server->relay.replay, server->relay.display);
	}
	return err == -EOPNOTSUPP ? err : 0;
}

static int end_session(struct server *server)
{
	const struct request *request;

	while ((request = reader_next(&server->reader, true)))
		relay_request(&server->relay, request);
	server->reader.length = 0;
	server->reader.missing = 0;
	relay_reset(&server->relay);
	return pty_reset(&server->pty);
}

/* One command at most, so that reports and signals get their turn. Returns 1 after one. */
static int serve_client(struct server *server)
{
	struct reader *reader = &server->reader;
	const struct request *request = reader_next(reader, false);

	pty_flush(&server->pty);
	if (!request) {
		ssize_t length = reader_fill(reader, server->pty.master);
		int pause = reader_timeout_ms(reader);

		if (length < 0)
			return end_session(server);
		if (length)
			server->active_ms = slcd_now_ms();
		request = reader_next(reader, !length && pause >= 0 &&
				      slcd_now_ms() - server->active_ms >= pause);
	}
	if (!request)
		return 0;
	relay_request(&server->relay, request);
	server->active_ms = slcd_now_ms();
	return 1;
}

static int timeout_ms(const struct server *server)
{
	int64_t pause = reader_timeout_ms(&server->reader), due = INT64_MAX;

	if (pause >= 0)
		due = server->active_ms + pause;
	due = MIN(due, server->relay.display ? replay_due_ms(&server->relay.replay) :
					       server->retry_ms);
	return due == INT64_MAX ? -1 : MAX(due - slcd_now_ms(), 0);
}

static int serve(struct server *server)
{
	enum { SIGNALS, OPENS, DISPLAY, CLIENT };
	struct pty *pty = &server->pty;
	int ret = 0;

	while (ret >= 0) {
		struct smartlcd_display *display = server->relay.display;
		struct pollfd fds[] = {
			[SIGNALS] = { .fd = server->signals, .events = POLLIN },
			[OPENS] = { .fd = pty->opens, .events = POLLIN },
			[DISPLAY] = { .fd = display ? smartlcd_display_fd(display) : -1,
				      .events = POLLIN },
			[CLIENT] = { .fd = pty->connected ? pty->master : -1,
				     .events = POLLIN | (pty->output_length ? POLLOUT : 0) },
		};

		if (poll(fds, ARRAY_SIZE(fds), ret ? 0 : timeout_ms(server)) < 0 && errno != EINTR)
			return slcd_fail_errno("cannot wait for the client");
		if (fds[SIGNALS].revents)
			return 0;
		if (fds[OPENS].revents)
			pty_notice_client(pty);
		ret = follow_display(server, fds[DISPLAY].revents);
		if (!ret && pty->connected)
			ret = serve_client(server);
	}
	return ret;
}

static void announce(const struct ctl *ctl, const struct server *server)
{
	char status[SLCD_ERROR_MAX];

	snprintf(status, sizeof(status), "%s: %s for %s", server->pty.link, server->pty.path,
		 server->relay.display ? server->id : "a display that is not connected yet");
	if (ctl->json) {
		json_object(NULL);
		json_string("link", server->pty.link);
		json_string("pty", server->pty.path);
		json_string("id", server->relay.display ? server->id : NULL);
		json_end();
	}
	ctl_ready(ctl, status);
}

static int offer(const struct ctl *ctl, struct server *server, bool wait)
{
	int err = open_display(server);

	if (err && !(wait && (err == -ENODEV || err == -EACCES)))
		return err;
	if (err)
		ctl_warn("%s; waiting", smartlcd_error());

	server->signals = ctl_watch_signals(0);
	if (server->signals < 0)
		return server->signals;
	relay_reset(&server->relay);
	err = pty_open(&server->pty);
	if (!err) {
		announce(ctl, server);
		err = serve(server);
	}
	pty_close(&server->pty);
	close(server->signals);
	return err;
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	static struct server server;
	bool allow_reserved = false, wait = false;
	const char *group = NULL;
	const struct ctl_choice choices[] = {
		{ "allow-reserved", .flag = &allow_reserved }, { "group", .value = &group },
		{ "wait", .flag = &wait }, {}
	};
	int ret = ctl_arguments(ctl, argc, argv, choices, 1, 1);

	if (ret)
		return ret;

	server.which = ctl->device;
	server.pty.link = argv[optind];
	server.relay.pty = &server.pty;
	if (choose_access(&server.pty, group, allow_reserved))
		return ctl_usage_error(ctl, "%s", smartlcd_error());
	ret = settle_privilege(allow_reserved) ?: offer(ctl, &server, wait);
	smartlcd_display_close(server.relay.display);
	return ret;
}

CTL_COMMAND(serial_port, .name = "serial-port", .arguments = "[OPTION...] LINK",
	    .summary = "Offer a Crystalfontz serial port, for LCDproc and the like",
	    .help = "LINK leads to a pseudo-terminal for as long as this command runs.\n\n"
		    "  --group NAME      The group that may open it; by default " DEFAULT_GROUP "\n"
		    "  --wait            Start even if the display is not there yet\n"
		    "  --allow-reserved  Pass on commands that can reset or power off the host,\n"
		    "                    set fans, cut the link, change the saved state or erase\n"
		    "                    a file system. Needs root; the port is then root's\n"
		    "                    alone, unless --group is given.\n",
	    .run = run);
