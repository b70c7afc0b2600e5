// SPDX-License-Identifier: LGPL-2.1-or-later
/* Storage of the PD.Screen: numbered slots in one image. This is the side that reads. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "pdscreen.h"

static int read_span(void *context, uint64_t position, void *data, size_t size)
{
	return slcd_span_read(context, position, data, size);
}

int pd_advise(int err)
{
	if (err != -EBADMSG)
		return err;
	return slcd_fail(err, "%s and is left as it is; %s", smartlcd_error(),
			 "get what you can, then restore a backup or run 'smartlcdctl format flash'");
}

static int pd_load_header(struct smartlcd_storage *storage)
{
	struct pd *pd = storage->priv;
	const struct pd_source flash = { pd_read_flash, &pd->link, pd->link.capacity };

	return pd_image_read_header(&pd->header, &flash);
}

int pd_parse(struct pd_copy *copy)
{
	const struct pd_source file = { read_span, &copy->span, copy->span.size };

	return pd_image_read(&copy->image, &file);
}

int pd_fetch(struct smartlcd_storage *storage, uint64_t position, const struct slcd_span *span)
{
	struct pd *pd = storage->priv;
	uint8_t block[PD_SECTOR];
	int err = slcd_progress(storage, 0, span->size);

	for (uint64_t done = 0; !err && done < span->size; done += PD_SECTOR) {
		size_t size = MIN(span->size - done, PD_SECTOR);

		err = pd_read_flash(&pd->link, position + done, block, size);
		if (!err)
			err = slcd_write_at(span->fd, span->offset + done, block, size);
		if (!err)
			err = slcd_progress(storage, done + size, span->size);
	}
	return err;
}

int pd_save(struct smartlcd_storage *storage, int fd, struct pd_copy *copy)
{
	const struct pd *pd = storage->priv;
	int err = pd_load_header(storage);

	copy->span = (struct slcd_span){ fd, SLCD_BACKUP_HEADER, pd_image_size(&pd->header) };
	if (!err)
		err = pd_fetch(storage, 0, &copy->span);
	if (!err)
		err = pd_parse(copy);
	return err ? err : slcd_backup_seal(&copy->span, PD_LAYOUT);
}

uint32_t pd_slot_of(const char *name)
{
	unsigned long slot = strtoul(name, NULL, 10);

	return MIN(slot, PD_MAX_SLOTS);
}

static int pd_open(struct smartlcd_storage *storage)
{
	struct pd *pd = storage->priv;

	return pd_link_open(&pd->link, storage->display);
}

static int pd_parse_name(struct smartlcd_storage *storage, const char *typed, char *name)
{
	(void)storage;
	typed += strspn(typed, "/\\");
	if (!*typed || typed[strspn(typed, "0123456789")] || pd_slot_of(typed) >= PD_MAX_SLOTS)
		return slcd_fail(-EINVAL, "a PD.Screen's files have no names; %s 0 to %d",
				 "give a slot number from", PD_MAX_SLOTS - 1);
	snprintf(name, SLCD_NAME_MAX, "%u", pd_slot_of(typed));
	return 0;
}

static int pd_check(struct smartlcd_storage *storage, const struct slcd_change *change)
{
	struct pd *pd = storage->priv;
	int err;

	if (!strcmp(change->name, SLCD_WHOLE)) {
		err = slcd_backup_open(&change->content, PD_LAYOUT, &pd->new.span);
		return err ? err : pd_parse(&pd->new);
	}
	if (!change->content.size)
		return slcd_fail(-EINVAL, "a PD.Screen cannot hold an empty file; use rm");
	if (change->content.size > MIN(pd->link.capacity, PD_MAX_MEDIA))
		return slcd_fail(-ENOSPC, "no space: the whole flash has %u bytes",
				 pd->link.capacity);
	return 0;
}

static int pd_size(struct smartlcd_storage *storage, const char *name, uint64_t *size)
{
	const struct pd *pd = storage->priv;
	int err = pd_advise(pd_load_header(storage));

	*size = pd_slot_size(&pd->header, pd_slot_of(name));
	return err || *size ? err : slcd_fail(-ENOENT, "no such file");
}

static int read_slot(struct smartlcd_storage *storage, uint32_t slot, int fd)
{
	const struct pd *pd = storage->priv;
	const struct pd_image *header = &pd->header;
	uint32_t size = pd_slot_size(header, slot);
	struct slcd_span span = { .fd = fd, .size = pd_stored_size(size) };
	const struct pd_source file = { read_span, &span, span.size };
	int ret = pd_fetch(storage, pd_image_offset(header, pd_first_reading(header->readings), slot),
			   &span);

	if (!ret)
		ret = pd_image_check_slot(&file, header->crc, 0, size);
	if (!ret)
		return slcd_fail(-EBADMSG, "it is damaged on the board; the other slots may not be");
	if (ret > 0 && ftruncate(fd, size))
		return slcd_fail_errno("cannot write a file on the host");
	return MIN(ret, 0);
}

static int pd_read(struct smartlcd_storage *storage, const char *name, int fd)
{
	struct pd *pd = storage->priv;
	uint64_t size;
	int err;

	if (!strcmp(name, SLCD_WHOLE))
		return pd_advise(pd_save(storage, fd, &pd->found));
	err = pd_size(storage, name, &size);
	return err ? err : read_slot(storage, pd_slot_of(name), fd);
}

static int pd_list(struct smartlcd_storage *storage, smartlcd_file_fn each, void *context)
{
	const struct pd *pd = storage->priv;
	int ret = pd_advise(pd_load_header(storage));

	for (uint32_t slot = 0; ret >= 0 && slot < pd->header.count; slot++) {
		char name[SLCD_NAME_MAX];

		snprintf(name, sizeof(name), "%u", slot);
		if (pd_slot_size(&pd->header, slot))
			ret = each(context, name, pd_slot_size(&pd->header, slot), 0);
	}
	return ret;
}

static int pd_space(struct smartlcd_storage *storage, int volume, uint64_t *total,
		    uint64_t *available)
{
	const struct pd *pd = storage->priv;
	int err = pd_advise(pd_load_header(storage));

	(void)volume;
	*total = pd->link.capacity;
	*available = err ? 0 : *total - pd_image_size(&pd->header);
	return err;
}

static int pd_format(struct smartlcd_storage *storage, int volume)
{
	struct pd *pd = storage->priv;
	uint8_t blank[PD_BLANK_SIZE];
	int ret;

	(void)volume;
	memset(blank, PD_ERASED, sizeof(blank));
	ret = pd_write_sector(&pd->link, 0, blank, sizeof(blank));
	if (!ret)
		ret = pd_recache(&pd->link);
	return MIN(ret, 0);
}

const struct slcd_backend slcd_pdscreen_backend = {
	.volumes = (const char *const[]){ "flash", NULL },
	.priv_size = sizeof(struct pd),
	.open = pd_open,
	.parse_name = pd_parse_name,
	.check = pd_check,
	.size = pd_size,
	.read = pd_read,
	.whole = true,
	.update = pd_update,
	.recover = pd_recover,
	.list = pd_list,
	.space = pd_space,
	.format = pd_format,
};
