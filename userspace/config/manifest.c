// SPDX-License-Identifier: GPL-2.0-only
/* The manifest reader, which also takes a ProtoScreen.ini. */
#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/ini.h"
#include "lib/smartlcd.h"
#include "lib/service/protocol.h"
#include "manifest.h"

#define MANIFEST_VERSION "1"

enum section { SECTION_NONE, SECTION_MANIFEST, SECTION_UPLOAD, SECTION_OTHER };

int manifest_find(const struct smartlcd_entry *display, char *path)
{
	const char *id = smartlcd_entry_get(display, SMARTLCD_FIELD_ID);
	const char *names[] = { id, smartlcd_entry_get(display, SMARTLCD_FIELD_MODEL) };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		snprintf(path, PATH_MAX, MANIFEST_DIR "/%s.manifest", names[i]);
		if (!access(path, F_OK) || errno != ENOENT)
			return 0;
	}
	return slcd_fail(-ENOENT, "%s has no manifest; write " MANIFEST_DIR "/%s.manifest",
			 smartlcd_entry_get(display, SMARTLCD_FIELD_NAME), id);
}

static void forward_slashes(char *path)
{
	for (path = strchr(path, '\\'); path; path = strchr(path, '\\'))
		*path = '/';
}

static int add_file(struct manifest *manifest, struct slcd_text *text, char *remote, char *local)
{
	const char *slash = strrchr(text->name, '/');
	struct manifest_file *file;
	ssize_t index;

	forward_slashes(remote);
	forward_slashes(local);
	if (isalpha((unsigned char)local[0]) && local[1] == ':' && local[2] == '/')
		return slcd_text_fail(text, "%s is on a Windows drive; give its path from here",
				      local);

	index = slcd_name_set_find(&manifest->places, remote, false);
	if (index < 0) {
		if (manifest->count == PROTOCOL_MAX_FILES)
			return slcd_text_fail(text, "there are more than %d files", PROTOCOL_MAX_FILES);
		index = slcd_name_set_add(&manifest->places, remote, false, manifest->count);
		file = index < 0 ? NULL : slcd_grow(manifest->files, manifest->count, sizeof(*file));
		if (!file)
			return slcd_no_memory();
		file[index].remote = strdup(remote);
		manifest->files = file;
		manifest->count++;
	}

	/* The vendor's own example gives one slot twice, so that cannot be an error. */
	file = &manifest->files[index];
	file->overrides = file->line;
	file->line = text->line;
	free(file->local);
	if (asprintf(&file->local, "%.*s%s",
		     slash && *local != '/' ? (int)(slash + 1 - text->name) : 0, text->name,
		     local) < 0)
		file->local = NULL;
	return file->remote && file->local ? 0 : slcd_no_memory();
}

static enum section find_section(const char *name)
{
	if (!strcasecmp(name, "upload"))
		return SECTION_UPLOAD;
	return strcasecmp(name, "manifest") ? SECTION_OTHER : SECTION_MANIFEST;
}

static int parse_line(struct manifest *manifest, struct slcd_text *text, char *line,
		      enum section section)
{
	char *key, *value;

	if (section == SECTION_OTHER)
		return 0;
	if (section == SECTION_NONE)
		return slcd_text_fail(text, "a section such as [upload] must come first");
	if (slcd_ini_split(line, SLCD_INI_FILE_NAMES, &key, &value))
		return slcd_text_fail(text, "%s", smartlcd_error());
	if (!*key || !*value)
		return slcd_text_fail(text, "something is missing on one side of '='");

	if (section == SECTION_UPLOAD)
		return add_file(manifest, text, key, value);
	if (strcasecmp(key, "version") != 0)
		return slcd_text_fail(text, "unknown setting '%s'; files go under [upload]", key);
	if (strcmp(value, MANIFEST_VERSION) != 0)
		return slcd_text_fail(text, "this release reads version %s, not %s",
				      MANIFEST_VERSION, value);
	return 0;
}

int manifest_parse(struct manifest *manifest, struct slcd_text *text, manifest_skip_fn skip,
		   void *context)
{
	enum section section = SECTION_NONE;
	bool has_upload = false;
	int err = 0, kind;
	char *line;

	*manifest = (struct manifest){};
	while (!err && (kind = slcd_ini_next(text, &line))) {
		if (kind < 0)
			err = slcd_text_fail(text, "%s", smartlcd_error());
		else if (kind == SLCD_INI_HEADING)
			section = find_section(line);
		else
			err = parse_line(manifest, text, line, section);
		if (err == -EINVAL && kind >= 0 && section == SECTION_UPLOAD && skip) {
			skip(context);
			err = 0;
		}
		has_upload |= section == SECTION_UPLOAD;
	}
	if (!err && !has_upload)
		err = slcd_fail(-EINVAL, "%s: there is no [upload] section", text->name);
	if (err)
		manifest_free(manifest);
	return err;
}

int manifest_load(struct manifest *manifest, const char *path, manifest_skip_fn skip, void *context)
{
	struct slcd_text text __cleanup(slcd_text_close) = {};

	return slcd_text_open(&text, path) ?: manifest_parse(manifest, &text, skip, context);
}

void manifest_free(struct manifest *manifest)
{
	for (size_t i = 0; i < manifest->count; i++) {
		free(manifest->files[i].remote);
		free(manifest->files[i].local);
	}
	free(manifest->files);
	slcd_name_set_clear(&manifest->places);
	*manifest = (struct manifest){};
}

/* Give @name, the end of @path, the case of the entries that match it. Return how many do. */
static int match_case(const char *path, char *name)
{
	char parent[PATH_MAX];
	const struct dirent *entry;
	int matches = 0;
	DIR *dir;

	snprintf(parent, sizeof(parent), "%.*s.", (int)(name - path), path);
	dir = opendir(parent);
	if (!dir)
		return 0;
	while ((entry = readdir(dir))) {
		if (!strcasecmp(entry->d_name, name)) {
			slcd_copy_string(name, strlen(name) + 1, entry->d_name);
			matches++;
		}
	}
	closedir(dir);
	return matches;
}

/* Windows ignores case, so paths that were typed there often have the wrong one. */
static bool mend_case(char *path)
{
	for (char *name = path; *name; name += strcspn(name, "/")) {
		char *end, after;
		int matches;

		name += strspn(name, "/");
		end = name + strcspn(name, "/");
		after = *end;
		*end = '\0';
		matches = access(path, F_OK) ? match_case(path, name) : 1;
		*end = after;
		if (matches != 1)
			return !matches;
	}
	return true;
}

int manifest_open_file(const struct manifest_file *file, const char *path)
{
	char local[PATH_MAX];
	bool fits = slcd_copy_string(local, sizeof(local), file->local);
	struct stat st;
	int fd;

	if (fits && !mend_case(local))
		return slcd_fail(-EINVAL, "%s:%u: %s matches several names that differ only in case",
				 path, file->line, file->local);
	/* Opening a FIFO would wait for a writer. */
	fd = open(fits ? local : file->local, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (fd < 0)
		return slcd_fail_errno("%s:%u: %s", path, file->line, file->local);
	if (!fstat(fd, &st) && S_ISREG(st.st_mode))
		return fd;
	close(fd);
	return slcd_fail(-EINVAL, "%s:%u: %s is not a regular file", path, file->line, file->local);
}
