// SPDX-License-Identifier: GPL-2.0-only
/* smartlcd-sim: the command line and the event loop. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "host/host.h"

#define EXIT_USAGE	2
#define VIEW_PERIOD_NS	(50 * NS_PER_MS)
/* Pacing reads little at a time, so that the host feels the wire's speed. */
#define PACED_READ	64

static const struct bus *const buses[] = {
	&usbredir_bus, &serial_bus, &pty_bus, &uart_bus, &i2c_bus, &spi_bus,
};

struct program {
	const char *model, *control, *path;
	const char **settings, **commands;	/* each ends with NULL */
	bool view, help;
	const struct bus *bus;
	struct sim *sim;
	int listener;
	struct stream stream;
	int64_t start_ns, next_view_ns;
};

static volatile sig_atomic_t stopping;

static void on_signal(int number)
{
	(void)number;
	stopping = true;
}

static void usage(struct sim *sim)
{
	puts("Usage: smartlcd-sim --model MODEL --control SOCKET [BUS] [OPTION]...\n"
	     "Simulate an intelligent display module.\n\n"
	     "  --usbredir SOCKET  USB, for QEMU's usb-redir device\n"
	     "  --serial SOCKET    a serial line as raw bytes\n"
	     "  --pty LINK         a serial line as a pseudo-terminal\n"
	     "  --uart, --i2c, --spi SOCKET\n"
	     "                     that bus, in the bridge protocol\n"
	     "  --set NAME=VALUE   change a setting\n"
	     "  --do COMMAND       run a control command first\n"
	     "  --view             draw the glass in the terminal\n"
	     "  --help             with --model, also list its settings and commands\n");
	sim_help(sim, stdout);
}

static void parse_arguments(struct program *p, int argc, char **argv)
{
	static const struct option plain[] = {
		{ "model", required_argument, NULL, 'm' },
		{ "control", required_argument, NULL, 'c' },
		{ "set", required_argument, NULL, 's' },
		{ "do", required_argument, NULL, 'd' },
		{ "view", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct option options[ARRAY_SIZE(buses) + ARRAY_SIZE(plain)];
	int settings = 0, commands = 0, index, option;

	for (size_t i = 0; i < ARRAY_SIZE(buses); i++)
		options[i] = (struct option){ buses[i]->option, required_argument, NULL, 'b' };
	memcpy(options + ARRAY_SIZE(buses), plain, sizeof(plain));
	while ((option = getopt_long(argc, argv, "h", options, &index)) != -1) {
		switch (option) {
		case 'b':
			if (p->path)
				errx(EXIT_USAGE, "give only one bus");
			p->bus = buses[index];
			p->path = optarg;
			break;
		case 'm':
			p->model = optarg;
			break;
		case 'c':
			p->control = optarg;
			break;
		case 's':
			p->settings[settings++] = optarg;
			break;
		case 'd':
			p->commands[commands++] = optarg;
			break;
		case 'v':
			p->view = true;
			break;
		case 'h':
			p->help = true;
			break;
		default:
			errx(EXIT_USAGE, "try --help");
		}
	}
	if (optind < argc)
		errx(EXIT_USAGE, "unexpected argument '%s'; try --help", argv[optind]);
	if (!p->help && (!p->model || !p->control))
		errx(EXIT_USAGE, "--model and --control are required; try --help");
}

static bool run_first(struct sim *sim, const char *command)
{
	char *line = strdup(command), *answer;
	size_t len;
	FILE *out = open_memstream(&answer, &len);
	bool ok;

	if (!line || !out)
		err(1, "cannot run '%s'", command);
	ok = sim_control(sim, line, out);
	fclose(out);
	if (!ok)
		warnx("--do '%s': %.*s", command, (int)len - 1, answer);
	free(answer);
	free(line);
	return ok;
}

static bool configure(struct program *p)
{
	struct sim_request req = {};

	for (const char **setting = p->settings; *setting; setting++) {
		if (!sim_set(p->sim, *setting, &req)) {
			warnx("%s", req.error);
			return false;
		}
	}
	if (!sim_start(p->sim))
		return false;
	for (const char **command = p->commands; *command; command++)
		if (!run_first(p->sim, *command))
			return false;
	return true;
}

static int64_t clock_ns(struct program *p)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec - p->start_ns;
}

static void hang_up(struct program *p)
{
	if (p->sim->connected && p->bus->disconnect)
		p->bus->disconnect(p->sim);
	p->sim->connected = false;
	stream_close(&p->stream);
}

static void take_host(struct program *p, int fd)
{
	if (fd < 0)
		return;
	hang_up(p);
	p->stream.fd = fd;
	p->sim->connected = true;
	if (p->bus->connect)
		p->bus->connect(p->sim, &p->stream);
}

static void serve_host(struct program *p, bool readable)
{
	bool paced = p->sim->config.pace && p->bus->raw;
	bool alive;

	if (!p->sim->connected) {
		/* A UART talks whether or not anybody listens. */
		if (p->bus->kind == SIM_SERIAL)
			sim_drop_unread(p->sim);
		return;
	}
	alive = !readable || stream_fill(&p->stream, paced ? PACED_READ : SIZE_MAX);
	p->bus->service(p->sim, &p->stream);
	if (!alive || !stream_flush(&p->stream))
		hang_up(p);
}

static void draw(struct program *p)
{
	struct winsize size = {};

	if (!p->view || !p->sim->glass_changed || p->sim->now_ns < p->next_view_ns)
		return;
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	fputs(p->next_view_ns ? "\033[H" : "\033[H\033[2J", stdout);
	sim_view(p->sim, size.ws_col ? size.ws_col : 80, stdout);
	fflush(stdout);
	p->sim->glass_changed = false;
	p->next_view_ns = p->sim->now_ns + VIEW_PERIOD_NS;
}

static void turn(struct program *p)
{
	enum { LISTENER, HOST, SERVER };
	int64_t wait_ns = sim_next_wake(p->sim) - clock_ns(p);
	bool held = p->bus->raw && sim_busy(p->sim);
	struct timespec timeout = { .tv_nsec = MAX(wait_ns, 0) };
	struct pollfd fds[SERVER + SERVER_FDS] = {
		[LISTENER] = { p->listener, POLLIN, 0 },
		[HOST] = { p->stream.fd, (short)((held ? 0 : POLLIN) |
						 (p->stream.out.len ? POLLOUT : 0)), 0 },
	};

	server_prepare(fds + SERVER);
	if (ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL) < 0 && errno != EINTR)
		err(1, "cannot wait for input");
	sim_run(p->sim, clock_ns(p));
	serve_host(p, fds[HOST].revents & ~POLLOUT);
	if (fds[LISTENER].revents)
		take_host(p, accept4(p->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC));
	server_service(p->sim, fds + SERVER);
	sim_tick(p->sim);
	serve_host(p, false);
	draw(p);
}

static void run(struct program *p)
{
	signal(SIGPIPE, SIG_IGN);
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	signal(SIGHUP, on_signal);
	p->start_ns = clock_ns(p);
	if (p->path && p->bus->open)
		take_host(p, p->bus->open(p->sim, p->path));
	else if (p->path)
		p->listener = listen_on(p->path);
	server_open(p->control);

	while (!stopping && !p->sim->quit)
		turn(p);

	hang_up(p);
	server_close();
	unlink(p->control);
	if (p->path)
		unlink(p->path);
}

int main(int argc, char **argv)
{
	struct program p = {
		.settings = sim_alloc(argc * sizeof(char *)),
		.commands = sim_alloc(argc * sizeof(char *)),
		.bus = &serial_bus,
		.listener = -1,
		.stream.fd = -1,
	};
	int status = EXIT_SUCCESS;

	parse_arguments(&p, argc, argv);
	if (p.model) {
		p.sim = sim_create(p.model, p.bus->kind);
		if (!p.sim)
			errx(EXIT_USAGE, "there is no model '%s' on %s; --help lists the models",
			     p.model, sim_bus_names[p.bus->kind]);
	}
	if (p.help)
		usage(p.sim);
	else if (configure(&p))
		run(&p);
	else
		status = EXIT_USAGE;
	if (p.sim)
		sim_destroy(p.sim);
	free(p.settings);
	free(p.commands);
	return status;
}
