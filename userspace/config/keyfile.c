// SPDX-License-Identifier: GPL-2.0-only
/* Configuration files of "key = value" lines. */
#include <ctype.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/ini.h"
#include "common/number.h"
#include "common/replace.h"
#include "common/span.h"
#include "lib/smartlcd.h"
#include "keyfile.h"

#define KEYFILE_VERSION 1

static bool is_command(const char *line)
{
	char head[32], *key, *value;

	snprintf(head, sizeof(head), "%.*s", (int)strcspn(line, "=") + 1, line);
	return !slcd_ini_split(head, SLCD_INI_WORDS, &key, &value) &&
	       !strcasecmp(key, KEYFILE_COMMAND_KEY);
}

/* Quotes are taken off only if they are around the whole of it. */
static const char *command_of(char *line)
{
	char *command = slcd_text_trim(strchr(line, '=') + 1);
	char *closing = *command == '"' || *command == '\'' ? strchr(command + 1, *command) : NULL;

	if (!closing || slcd_ini_comment(slcd_text_trim(closing + 1), SLCD_INI_WORDS))
		return command;
	*closing = '\0';
	return command + 1;
}

/* @line is NULL for a heading, which these files do not have. */
static int take_line(char *line, keyfile_fn take, void *context)
{
	unsigned int version;
	char *key, *value;

	if (line && is_command(line))
		return take(context, KEYFILE_COMMAND_KEY, command_of(line));
	if (!line || *line == '=')
		return slcd_fail(-EINVAL, "expected NAME = VALUE");
	if (slcd_ini_split(line, SLCD_INI_WORDS, &key, &value))
		return -EINVAL;

	for (char *c = key; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	if (strcmp(key, "version") != 0)
		return take(context, key, value);

	if (slcd_parse_count(key, value, 1, INT_MAX, &version))
		return -EINVAL;
	if (version > KEYFILE_VERSION)
		return slcd_fail(-ENOEXEC, "version %u is from a later release; upgrade smartlcd",
				 version);
	return 0;
}

int keyfile_read(const char *path, keyfile_fn take, keyfile_skip_fn skip, void *context)
{
	struct slcd_text text __cleanup(slcd_text_close) = {};
	int err = slcd_text_open(&text, path), kind;
	char *line, whole[256];

	while (!err && (kind = slcd_ini_next(&text, &line))) {
		int fault;

		slcd_copy_string(whole, sizeof(whole), line);
		fault = take_line(kind == SLCD_INI_LINE ? line : NULL, take, context);
		if (fault)
			err = slcd_text_fail(&text, "%s", smartlcd_error());
		/* In a later format, any line may mean something else. */
		if (fault && fault != -ENOEXEC && skip) {
			whole[slcd_ini_comment(whole, SLCD_INI_WORDS)] = '\0';
			skip(context, whole);
			err = 0;
		}
	}
	return err;
}

static bool sets_key(const char *line, const char *key)
{
	size_t length = strlen(key);

	line += *line == '"' || *line == '\'';
	return !strncasecmp(line, key, length) && !isalnum((unsigned char)line[length]) &&
	       line[length] != '_' && strchr(line, '=');
}

static int copy_updated(const char *path, const char *const *pairs, FILE *out)
{
	unsigned long written = 0;
	struct slcd_text text __cleanup(slcd_text_close) = {};
	int err = slcd_text_open(&text, path);
	const char *line;
	size_t i;

	if (err == -ENOENT)
		fprintf(out, "version = %d\n", KEYFILE_VERSION);
	else if (err)
		return err;

	while ((line = slcd_text_next(&text))) {
		const char *comment = line + slcd_ini_comment(line, SLCD_INI_WORDS);

		for (i = 0; pairs[i] && !sets_key(line, pairs[i]);)
			i += 2;
		if (!pairs[i]) {
			fprintf(out, "%s\n", line);
			continue;
		}
		fprintf(out, "%s = %s%s%s\n", pairs[i], pairs[i + 1], *comment ? " " : "", comment);
		written |= 1UL << i;
	}

	for (i = 0; pairs[i]; i += 2)
		if (!(written & 1UL << i))
			fprintf(out, "%s = %s\n", pairs[i], pairs[i + 1]);
	return 0;
}

/* A new file would part this name from the file's others. */
static int rewrite_in_place(const char *path, const char *text, size_t size)
{
	int fd __cleanup(slcd_drop_fd) = open(path, O_WRONLY | O_CLOEXEC);
	int err = fd < 0 ? slcd_errno() : slcd_write_at(fd, 0, text, size);

	return !err && (ftruncate(fd, (off_t)size) || fsync(fd)) ? slcd_errno() : err;
}

static int replace(const char *path, const char *const *pairs)
{
	char *text = NULL;
	struct stat st;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	int err = out ? copy_updated(path, pairs, out) : slcd_no_memory();

	if (out && fclose(out) && !err)
		err = slcd_no_memory();
	if (!err) {
		if (!stat(path, &st) && st.st_nlink > 1)
			err = rewrite_in_place(path, text, size);
		else
			err = slcd_replace_file(path, SLCD_USERS_FILE, text, size);
		if (err)
			slcd_set_error("cannot write %s: %s", path, strerror(-err));
	}
	free(text);
	return err;
}

int keyfile_update(const char *path, const char *const *pairs)
{
	/* Anyone may ask for a setting, whatever the umask of whoever stored it. */
	mode_t mask = umask(022);
	char copy[PATH_MAX];
	const char *parent;
	int directory __cleanup(slcd_drop_fd) = -1;
	int err;

	slcd_copy_string(copy, sizeof(copy), path);
	parent = dirname(copy);
	if ((!mkdir(KEYFILE_DIR, 0755) || errno == EEXIST) &&
	    (!mkdir(parent, 0755) || errno == EEXIST))
		directory = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	/* The lock keeps two writers from losing each other's keys. */
	if (directory < 0 || flock(directory, LOCK_EX))
		err = slcd_fail_errno("cannot write %s", path);
	else
		err = replace(path, pairs);
	umask(mask);
	return err;
}
