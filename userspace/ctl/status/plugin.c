// SPDX-License-Identifier: GPL-2.0-only
/* Runs one page's program. Whatever that does, nothing here waits for it. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/wait.h>
#include <unistd.h>

#include "job.h"
#include "plugin.h"

/* More than any of these is a flood. */
#define MAX_OUTPUT	(64 << 10)
#define MAX_LINES	1000
#define MAX_METRICS	500
#define TROUBLE_MAX	160
/* A pipe holds all of a proper output, so it is emptied seldom, and not at each write. */
#define DRAIN_MS	1000
#define SLACK_MS	2000

struct plugin *plugin_new(const char *path)
{
	struct plugin *plugin = or_die(calloc(1, sizeof(*plugin)));

	plugin->path = or_die(strdup(path));
	plugin->title = plugin_title(basename(plugin->path));
	plugin->page = (struct page){ .kind = PAGE_PLUGIN, .name = plugin->path, .title = plugin->title };
	for (int i = 0; i < PLUGIN_PIPES; i++)
		plugin->pipes[i] = (struct plugin_pipe){ .fd = -1, .data = or_die(malloc(MAX_OUTPUT + 1)) };
	plugin_show(plugin, STATE_UNKNOWN, "Waiting for an answer", &(struct report){}, 0);
	return plugin;
}

static void close_pipe(struct plugin_pipe *pipe)
{
	if (pipe->fd >= 0)
		close(pipe->fd);
	pipe->fd = -1;
}

static void drop_pipes(struct plugin *plugin)
{
	for (int i = 0; i < PLUGIN_PIPES; i++) {
		close_pipe(&plugin->pipes[i]);
		plugin->pipes[i].size = 0;
	}
}

void plugin_free(struct plugin *plugin)
{
	if (plugin->process)
		kill(-plugin->process, SIGKILL);
	drop_pipes(plugin);
	for (int i = 0; i < PLUGIN_PIPES; i++)
		free(plugin->pipes[i].data);
	plugin_forget_series(plugin);
	page_clear(&plugin->page);
	free(plugin->path);
	free(plugin->title);
	free(plugin);
}

static __printf(2, 3) void show_trouble(struct plugin *plugin, const char *format, ...)
{
	char trouble[TROUBLE_MAX];
	va_list args;

	va_start(args, format);
	slcd_vformat(trouble, sizeof(trouble), format, args);
	va_end(args);
	plugin_show(plugin, STATE_UNKNOWN, trouble, &(struct report){}, 0);
}

/* The kernel's own words for a script that an editor has spoilt would puzzle anybody. */
static const char *explain(const char *path, int err)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char start[256] = "";
	ssize_t size;

	if (fd < 0)
		return strerror(-err);
	size = read(fd, start, sizeof(start) - 1);
	close(fd);
	if (size < 0)
		return strerror(-err);
	if (err == -EACCES && access(path, X_OK))
		return "it is not executable";
	if (!strncmp(start, "\xef\xbb\xbf", 3))
		return "it starts with a byte-order mark";
	if (strncmp(start, "#!", 2) != 0)
		return err == -ENOEXEC ? "its first line is not #!/bin/sh or the like" : strerror(-err);
	if (start[strcspn(start, "\r\n")] == '\r')
		return "its lines end in CRLF";
	return err == -ENOENT ? "the program in its first line is missing" : strerror(-err);
}

static int start(struct plugin *plugin)
{
	int outputs[PLUGIN_PIPES] = { -1, -1 };
	pid_t process = 0;

	for (int i = 0; i < PLUGIN_PIPES && !process; i++) {
		int ends[2];

		if (pipe2(ends, O_CLOEXEC)) {
			process = slcd_errno();
		} else {
			fcntl(ends[0], F_SETFL, O_NONBLOCK);
			plugin->pipes[i].fd = ends[0];
			outputs[i] = ends[1];
		}
	}
	if (!process)
		process = job_start((const char *[]){ plugin->path, NULL }, outputs);
	for (int i = 0; i < PLUGIN_PIPES; i++)
		if (outputs[i] >= 0)
			close(outputs[i]);
	if (process < 0) {
		drop_pipes(plugin);
		return process;
	}
	plugin->process = process;
	return 0;
}

/* Returns false at a flood. */
static bool drain(struct plugin_pipe *pipe)
{
	while (pipe->fd >= 0 && pipe->size <= MAX_OUTPUT) {
		ssize_t size = read(pipe->fd, pipe->data + pipe->size, MAX_OUTPUT + 1 - pipe->size);

		if (size < 0 && errno == EAGAIN)
			break;
		if (size > 0)
			pipe->size += size;
		else
			close_pipe(pipe);
	}
	return pipe->size <= MAX_OUTPUT;
}

static bool is_empty(const struct report *report)
{
	return !report->lines.count && !report->metrics.count;
}

static void show_result(struct plugin *plugin, int status, int64_t now_ms)
{
	bool is_proper = WIFEXITED(status) && WEXITSTATUS(status) <= STATE_UNKNOWN;
	enum state state = is_proper ? (enum state)WEXITSTATUS(status) : STATE_UNKNOWN;
	const struct plugin_pipe *pipes = plugin->pipes;
	char trouble[TROUBLE_MAX] = "";
	struct report report;

	report_parse(&report, pipes[PLUGIN_OUTPUT].data, pipes[PLUGIN_OUTPUT].size);
	if (is_empty(&report) || (!is_proper && pipes[PLUGIN_ERRORS].size)) {
		report_free(&report);
		report_parse(&report, pipes[PLUGIN_ERRORS].data, pipes[PLUGIN_ERRORS].size);
	}

	if (report.lines.count > MAX_LINES || report.metrics.count > MAX_METRICS) {
		snprintf(trouble, sizeof(trouble), "Too much output: over %d lines or %d values",
			 MAX_LINES, MAX_METRICS);
		report_free(&report);
	} else if (WIFSIGNALED(status)) {
		snprintf(trouble, sizeof(trouble), "Failed: %s", strsignal(WTERMSIG(status)));
	} else if (!is_proper) {
		snprintf(trouble, sizeof(trouble), "Failed with status %d", WEXITSTATUS(status));
	} else if (is_empty(&report)) {
		snprintf(trouble, sizeof(trouble), "No output, and status %d", state);
	}
	plugin_show(plugin, state, *trouble ? trouble : NULL, &report, now_ms);
	report_free(&report);
}

/* One that is stuck in the kernel outlives this, and is not started again before it has gone. */
static void stop(struct plugin *plugin)
{
	kill(-plugin->process, SIGKILL);
	drop_pipes(plugin);
	plugin->is_killed = true;
	plugin->look_ms = INT64_MAX;
}

/* The next run may be a little late, so that it can share a wake-up with other work. */
static void rest(struct plugin *plugin, const struct plugin_timing *timing, int64_t now_ms)
{
	int64_t interval_ms = timing->interval_seconds * 1000LL;

	plugin->due_ms = now_ms + interval_ms;
	plugin->look_ms = plugin->due_ms + MIN(interval_ms / 5, SLACK_MS);
}

/* Its end counts, not that of its pipes, which what it has left behind may hold open. */
static bool follow_run(struct plugin *plugin, const struct plugin_timing *timing, int64_t now_ms)
{
	bool was_killed = plugin->is_killed;
	int status = 0;
	bool has_ended = job_has_ended(plugin->process, true, &status);

	if (!has_ended && now_ms < plugin->look_ms)
		return false;
	plugin->look_ms = MIN(now_ms + DRAIN_MS, plugin->due_ms);
	if (!drain(&plugin->pipes[PLUGIN_OUTPUT]) || !drain(&plugin->pipes[PLUGIN_ERRORS]))
		show_trouble(plugin, "Too much output: over %d KiB", MAX_OUTPUT >> 10);
	else if (has_ended && !was_killed)
		show_result(plugin, status, now_ms);
	else if (!was_killed && now_ms >= plugin->due_ms)
		show_trouble(plugin, "No answer in %u s", timing->timeout_seconds);
	else if (!has_ended)
		return false;

	if (!has_ended) {
		stop(plugin);
		return true;
	}
	drop_pipes(plugin);
	plugin->process = 0;
	plugin->is_killed = false;
	rest(plugin, timing, now_ms);
	return !was_killed;
}

bool plugin_follow(struct plugin *plugin, const struct plugin_timing *timing, bool child_ended,
		   int64_t now_ms)
{
	int err;

	if (plugin->process)
		return (child_ended || now_ms >= plugin->look_ms) && follow_run(plugin, timing, now_ms);
	if (now_ms < plugin->due_ms)
		return false;

	err = start(plugin);
	if (err) {
		show_trouble(plugin, "Cannot run %.64s: %s", basename(plugin->path),
			     explain(plugin->path, err));
		rest(plugin, timing, now_ms);
		return true;
	}
	plugin->due_ms = now_ms + timing->timeout_seconds * 1000LL;
	plugin->look_ms = now_ms + DRAIN_MS;
	return false;
}
