// SPDX-License-Identifier: LGPL-2.1-or-later
/* Storage of the Matrix Orbital GLK and GLT: files that have a type and a number. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/storage/backup.h"
#include "glk.h"
#include "version.h"

#define MAX_ID 1023
#define REMOVAL_ATTEMPTS 2
/* What follows 254 33, low byte first. */
#define ERASE_KEY (89 | 33 << 8)

static const char *const type_names[GLK_TYPES] = {
	[GLK_FONT] = "font", [GLK_BITMAP] = "bitmap", [GLK_SCRIPT] = "script",
	[GLK_SLICE] = "9slice", [GLK_ANIMATION] = "animation", [GLK_MASK] = "mask",
	[GLK_SLICE_MASK] = "9slice-mask",
};

static unsigned int max_id(const struct glk *glk)
{
	return glk->firmware >= GLK_WIDE ? MAX_ID : (1 << GLK_OLD_ID_BITS) - 1;
}

static const char *layout(const struct glk *glk)
{
	return glk->firmware >= GLK_WIDE ? "glk-8.1" : "glk-8.0";
}

static int parse(const struct glk *glk, const char *name, struct glk_file *file)
{
	const char *type = name + strspn(name, "/\\");
	size_t length = strcspn(type, "/\\");
	const char *number = type + length + !!type[length];
	unsigned long id = strtoul(number, NULL, 10);

	*file = (struct glk_file){ .type = strcmp(name, SLCD_WHOLE) ? 0 : GLK_WHOLE };
	if (file->type == GLK_WHOLE)
		return 0;
	while (file->type < GLK_TYPES && (strlen(type_names[file->type]) != length ||
					  strncasecmp(type, type_names[file->type], length) != 0))
		file->type++;
	if (file->type == GLK_TYPES || !*number || number[strspn(number, "0123456789")])
		return slcd_fail(-EINVAL, "a GLK's files have names like bitmap/3; the types are %s",
				 "font, bitmap, mask, 9slice, 9slice-mask, animation and script");
	if (file->type > GLK_BITMAP && glk->firmware < GLK_MODERN)
		return slcd_fail(-EOPNOTSUPP, "firmware before 8.3 stores only fonts and bitmaps");
	if (id > max_id(glk))
		return slcd_fail(-EINVAL, "this module's files are numbered 0 to %u", max_id(glk));
	file->id = id;
	return 0;
}

static void format_name(const struct glk_file *file, char *name)
{
	snprintf(name, SLCD_NAME_MAX, "%s/%u", type_names[file->type], file->id);
}

static int glk_parse_name(struct smartlcd_storage *storage, const char *typed, char *name)
{
	struct glk_file file;
	int err = parse(storage->priv, typed, &file);

	if (!err)
		format_name(&file, name);
	return err;
}

static int glk_open(struct smartlcd_storage *storage)
{
	const struct smartlcd_info *info = smartlcd_display_info(storage->display);
	const char *type = strstr(info->version, "type=");
	struct glk *glk = storage->priv;
	int err;

	if (!type)
		return slcd_fail(-EPROTO, "the module gave no type");
	glk->module_type = strtoul(type + strlen("type="), NULL, 16);
	glk->firmware = glk_firmware(info->version);
	glk->i2c = !strcmp(info->bus, "i2c");
	if (!glk->i2c)
		return 0;

	err = glk_hang_up(storage, glk_converse(storage, glk_measure_replies, glk));
	storage->unlistable = glk->short_replies;
	return err;
}

static int find(struct smartlcd_storage *storage, const char *name, struct glk_file *file)
{
	int err = parse(storage->priv, name, file);

	return err || file->type == GLK_WHOLE ? err : glk_look_up(storage, file);
}

static int glk_size(struct smartlcd_storage *storage, const char *name, uint64_t *size)
{
	struct glk_file file;
	int err = find(storage, name, &file);

	*size = file.size;
	return glk_hang_up(storage, err);
}

/* The module runs a script's commands as if the driver had let them through. */
static int check_script(const struct slcd_span *content)
{
	uint8_t *script = content->size <= GLK_MAX_SIZE ? malloc(content->size) : NULL;
	int err = script ? slcd_span_read(content, 0, script, content->size) :
			   slcd_fail(-EFBIG, "the script is too long");

	for (size_t i = 1; !err && i < content->size; i++)
		if (script[i - 1] == GLK_PREFIX &&
		    (glk_is_reserved(script[i]) || glk_may_store_script(script + i, content->size - i)))
			err = slcd_fail(-EPERM, "only root may store a script with the command 254 %d",
					script[i]);
	free(script);
	return err;
}

static int glk_check(struct smartlcd_storage *storage, const struct slcd_change *change)
{
	const struct glk *glk = storage->priv;
	struct slcd_span image;
	struct glk_file file;
	int err = parse(glk, change->name, &file);

	if (err)
		return err;
	if (file.type == GLK_WHOLE && storage->restricted)
		return slcd_fail(-EPERM, "a backup replaces all files and scripts; restore it as root");
	if (file.type == GLK_WHOLE)
		return slcd_backup_open(&change->content, layout(glk), &image);
	if (!change->content.size)
		return slcd_fail(-EINVAL, "a GLK cannot hold an empty file; use rm");
	if (glk->firmware < GLK_WIDE && change->content.size > UINT16_MAX)
		return slcd_fail(-EFBIG, "firmware 8.0 takes files of up to %u bytes", UINT16_MAX);
	return file.type == GLK_SCRIPT && storage->restricted ? check_script(&change->content) : 0;
}

static int glk_read(struct smartlcd_storage *storage, const char *name, int fd)
{
	struct slcd_span content = { .fd = fd };
	struct glk_file file;
	int err = find(storage, name, &file);
	bool whole = file.type == GLK_WHOLE;

	content.offset = whole ? SLCD_BACKUP_HEADER : 0;
	if (!err && (whole || file.size))
		err = glk_download(storage, &file, &content);
	glk_hang_up(storage, err);
	return err || !whole ? err : slcd_backup_seal(&content, layout(storage->priv));
}

static int send_request(struct smartlcd_storage *storage, void *context)
{
	const struct glk_request *request = context;
	struct glk *glk = storage->priv;

	glk->listed = false;
	return glk_step(storage, request->bytes, request->size, NULL, 0);
}

static int locked(void)
{
	return slcd_fail(-EROFS, "the module did not delete anything; lift its data lock");
}

/* Nothing answers @request, so it is repeated if @file is still there. */
static int get_rid_of(struct smartlcd_storage *storage, struct glk_file file,
		      struct glk_request *request)
{
	for (int i = 0; i < REMOVAL_ATTEMPTS; i++) {
		int err = glk_converse(storage, send_request, request);

		if (err)
			return err;
		err = glk_look_up(storage, &file);
		if (err)
			return err == -ENOENT ? 0 : err;
	}
	return locked();
}

static int move(struct smartlcd_storage *storage, const struct glk_file *from,
		const struct glk_file *to)
{
	struct glk_request request = glk_request(GLK_MOVE_FILE);

	glk_add_file(&request, storage->priv, from);
	glk_add_file(&request, storage->priv, to);
	return get_rid_of(storage, *from, &request);
}

static int find_unused(struct smartlcd_storage *storage, enum glk_type type, struct glk_file *file)
{
	for (unsigned int id = max_id(storage->priv); id; id--) {
		int err;

		*file = (struct glk_file){ .type = type, .id = id };
		err = glk_look_up(storage, file);
		if (err)
			return err == -ENOENT ? 0 : err;
	}
	return slcd_fail(-ENOSPC, "this takes an unused %s number; remove a %s", type_names[type],
			 type_names[type]);
}

static int delete(struct smartlcd_storage *storage, const char *name)
{
	struct glk_request request = glk_request(GLK_DELETE_FILE);
	struct glk_file file, doomed;
	int err = find(storage, name, &file);

	doomed = file;
	/* Only fonts and bitmaps can be deleted, but a move can make any file a bitmap. */
	if (!err && file.type > GLK_BITMAP)
		err = find_unused(storage, GLK_BITMAP, &doomed) ?: move(storage, &file, &doomed);
	if (err)
		return err;
	glk_add_file(&request, storage->priv, &doomed);
	return get_rid_of(storage, doomed, &request);
}

static int glk_remove(struct smartlcd_storage *storage, const char *name)
{
	return glk_hang_up(storage, delete(storage, name));
}

static int put_back(struct smartlcd_storage *storage, const struct glk_file *file,
		    struct slcd_span *copy)
{
	struct glk_file found = *file;
	int err = glk_look_up(storage, &found);

	return err == -ENOENT ? glk_upload(storage, file, copy) : err;
}

/*
 * If the number of an upload is lost, firmware 8.0 takes the low byte of the size for it, and
 * may erase that file. No byte that follows can stop this, so the file is copied beforehand.
 */
static int upload_and_keep_others(struct smartlcd_storage *storage, const struct glk_file *file,
				  const struct slcd_span *content)
{
	struct glk *glk = storage->priv;
	struct glk_file other = { .type = file->type, .id = content->size & max_id(glk) };
	struct slcd_span copy = {};
	int err = -ENOENT;

	if (glk->firmware < GLK_WIDE && file->type != GLK_WHOLE && other.id != file->id)
		err = glk_look_up(storage, &other);
	if (err)
		return err == -ENOENT ? glk_upload(storage, file, content) : err;

	copy.fd = slcd_temporary_file(storage->path);
	if (copy.fd < 0)
		return copy.fd;
	err = glk_unasked(storage, glk_download, &other, &copy);
	if (err == -ENODATA)
		err = slcd_fail(-EINVAL, "one lost byte would erase %s/%u, which this module %s",
				type_names[other.type], other.id,
				"cannot send over I2C; make the file a byte longer");
	if (!err) {
		err = glk_upload(storage, file, content);
		err = glk_unasked(storage, put_back, &other, &copy) ?: err;
	}
	close(copy.fd);
	return err;
}

/*
 * Before 8.3, a file's number follows the upload command, and becomes a command if that is
 * lost. The driver refuses the worst numbers, so such a file goes by way of another.
 */
static int upload(struct smartlcd_storage *storage, const char *name, const struct glk_file *file,
		  const struct slcd_span *content)
{
	struct glk *glk = storage->priv;
	struct glk_file spare;
	int err;

	err = upload_and_keep_others(storage, file, content);
	if (err != -EILSEQ || glk->firmware >= GLK_MODERN || file->type == GLK_WHOLE)
		return err;

	err = find_unused(storage, file->type, &spare);
	if (!err)
		err = upload_and_keep_others(storage, &spare, content);
	if (err)
		return err;
	err = delete(storage, name);
	return err && err != -ENOENT ? err : move(storage, &spare, file);
}

static int glk_write(struct smartlcd_storage *storage, const char *name,
		     const struct slcd_span *content)
{
	const struct glk *glk = storage->priv;
	struct slcd_span image = *content;
	struct glk_file file;
	int err = parse(glk, name, &file);

	if (!err && file.type == GLK_WHOLE)
		err = slcd_backup_open(content, layout(glk), &image);
	if (err)
		return err;
	err = upload(storage, name, &file, &image);
	/* The module may not count the old version's room as free. The journal has that one. */
	if (err == -ENOSPC && file.type != GLK_WHOLE) {
		err = delete(storage, name);
		if (!err || err == -ENOENT)
			err = upload(storage, name, &file, &image);
	}
	return glk_hang_up(storage, err);
}

static int glk_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context)
{
	const struct glk *glk = storage->priv;
	int ret = glk_hang_up(storage, glk_load_directory(storage));

	for (size_t i = 0; ret >= 0 && i < glk->count; i++) {
		char name[SLCD_NAME_MAX];

		format_name(&glk->files[i], name);
		ret = each(context, name, glk->files[i].size, 0);
	}
	return ret;
}

static int glk_space(struct smartlcd_storage *storage, int volume, uint64_t *total,
		     uint64_t *available)
{
	const struct glk *glk = storage->priv;
	int err = glk_hang_up(storage, glk_load_directory(storage));

	(void)volume;
	*available = glk->available;
	/* The module tells only what is free. */
	*total = *available;
	for (size_t i = 0; i < glk->count; i++)
		*total += glk->files[i].size;
	return err;
}

static int glk_format(struct smartlcd_storage *storage, int volume)
{
	struct glk_request request = glk_request(GLK_ERASE_ALL);
	const struct glk *glk = storage->priv;
	int err;

	(void)volume;
	glk_add(&request, ERASE_KEY, 2);
	err = glk_converse(storage, send_request, &request);
	if (!err)
		err = glk_load_directory(storage);
	return glk_hang_up(storage, !err && glk->count ? locked() : err);
}

const struct slcd_backend slcd_glk_backend = {
	.volumes = (const char *const[]){ "flash", NULL },
	.priv_size = sizeof(struct glk),
	.open = glk_open,
	.parse_name = glk_parse_name,
	.check = glk_check,
	.size = glk_size,
	.read = glk_read,
	.write = glk_write,
	.remove = glk_remove,
	.whole = true,
	.list = glk_list,
	.space = glk_space,
	.format = glk_format,
};
