// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Changing the PD.Screen's media image. One more file moves all that follow it,
 * so the old image and the new one are both on the host's disk, as backups,
 * before the flash is touched. They stay until one has been read back from it.
 */
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "pdscreen.h"

#define KIND "image"

struct update {
	struct smartlcd_storage *storage;
	struct pd *pd;
	struct slcd_record record;
	/* What the flash is known to begin with. */
	struct slcd_span known;
	/* The image that build() writes. */
	struct slcd_span built;
	/* Files to close at the end; negative if there is none. */
	int old, new, found;
};

static struct update begin(struct smartlcd_storage *storage)
{
	storage->name = SLCD_WHOLE;
	storage->phase = SMARTLCD_PHASE_SAVE;
	return (struct update){
		.storage = storage, .pd = storage->priv,
		.record = { .kind = KIND, .step = STEP_WRITE, .name = SLCD_WHOLE },
		.old = -1, .new = -1, .found = -1,
	};
}

static void end(struct update *u)
{
	slcd_drop_fd(&u->old);
	slcd_drop_fd(&u->new);
	slcd_drop_fd(&u->found);
	u->storage->name = "";
}

/* Make the draft equal @copy. */
static void start_draft(struct pd *pd, const struct pd_copy *copy)
{
	const struct pd_image *image = &copy->image;
	unsigned int reading = pd_first_reading(image->readings);
	uint64_t offset = copy->span.offset + pd_image_offset(image, reading, 0);

	pd->draft = *image;
	pd->draft.crc = pd->link.crc;
	for (uint32_t slot = 0; slot < PD_MAX_SLOTS; slot++) {
		uint32_t size = pd_slot_size(image, slot);

		pd->contents[slot] = (struct slcd_span){ copy->span.fd, offset, size };
		if (!size)
			pd->draft.entries[slot] = 0;
		if (size || !(reading & PD_BARE_GAPS))
			offset += pd_stored_size(size);
	}
}

static int change_draft(struct pd *pd, struct slcd_change *change)
{
	uint32_t slot = pd_slot_of(change->name), *entry = &pd->draft.entries[slot];
	uint8_t start[2] = {};
	int ret;

	if (change->remove) {
		if (!*entry)
			return slcd_fail(-ENOENT, "no such file");
		*entry = 0;
		while (pd->draft.count && !pd->draft.entries[pd->draft.count - 1])
			pd->draft.count--;
		return 0;
	}
	ret = slcd_span_equal(&pd->contents[slot], &change->content);
	change->unchanged = ret > 0;
	if (ret)
		return MIN(ret, 0);
	ret = slcd_span_read(&change->content, 0, start, MIN(change->content.size, sizeof(start)));
	*entry = pd_image_entry(start, change->content.size);
	pd->contents[slot] = change->content;
	pd->draft.count = MAX(pd->draft.count, slot + 1);
	return ret;
}

static int read_content(void *context, uint32_t slot, uint64_t position, void *data, size_t size)
{
	const struct update *u = context;

	return slcd_span_read(&u->pd->contents[slot], position, data, size);
}

static int write_built(void *context, uint64_t position, const void *data, size_t size)
{
	const struct update *u = context;

	return slcd_write_at(u->built.fd, u->built.offset + position, data, size);
}

/* Write the draft into @fd, with room for a backup's header. */
static int build(struct update *u, int fd, unsigned int reading)
{
	const struct pd_builder builder = { read_content, write_built, u };
	const struct pd_image *draft = &u->pd->draft;

	u->built = (struct slcd_span){ fd, SLCD_BACKUP_HEADER,
				       pd_image_offset(draft, reading, draft->count) };
	if (u->built.size > u->pd->link.capacity)
		return slcd_fail(-ENOSPC, "no space: the media need %" PRIu64
				 " bytes and the flash has %u; remove some files", u->built.size,
				 u->pd->link.capacity);
	return pd_image_write(draft, reading, &builder);
}

/* Return 1 if the flash has these bytes at @position, else 0 or an error. */
static int flash_holds(struct update *u, uint64_t position, const uint8_t *data, size_t size)
{
	uint8_t found[PD_SECTOR];
	int err;

	if (position + size <= u->known.size)
		err = slcd_span_read(&u->known, position, found, size);
	else
		err = pd_read_flash(&u->pd->link, position, found, size);
	return err ? err : !memcmp(found, data, size);
}

/* Go through @image, and write the sectors that differ or stop with -EAGAIN at the first. */
static int walk(struct update *u, const struct slcd_span *image, bool write)
{
	/* What lies past a known image is not worth reading first. */
	uint64_t unknown = u->known.size ? u->known.size : image->size;
	int ret = slcd_progress(u->storage, 0, image->size);
	uint8_t sector[PD_SECTOR];

	for (uint64_t done = 0; !ret && done < image->size; done += PD_SECTOR) {
		size_t size = MIN(image->size - done, PD_SECTOR);

		ret = slcd_span_read(image, done, sector, size);
		if (!ret && done + size <= unknown)
			ret = flash_holds(u, done, sector, size);
		if (!ret)
			ret = write ? pd_write_sector(&u->pd->link, done, sector, size) : -EAGAIN;
		if (ret >= 0)
			ret = slcd_progress(u->storage, done + size, image->size);
	}
	return ret;
}

/* Put @image in the flash and read it back. Return the board's verdict on it, or an error. */
static int install(struct update *u, const struct slcd_span *image, bool back)
{
	for (int attempt = 0; attempt < WRITE_ATTEMPTS; attempt++) {
		int err;

		u->storage->phase = back ? SMARTLCD_PHASE_ROLL_BACK : SMARTLCD_PHASE_WRITE;
		err = walk(u, image, true);
		u->known.size = 0;
		u->storage->phase = back ? SMARTLCD_PHASE_ROLL_BACK : SMARTLCD_PHASE_VERIFY;
		if (!err)
			err = walk(u, image, false);
		if (err != -EAGAIN)
			return err ? err : pd_recache(&u->pd->link);
	}
	return slcd_fail(-EIO, "the flash did not read back as written in %d attempts",
			 WRITE_ATTEMPTS);
}

/*
 * An empty board, or an image without gaps, does not show which reading of the
 * datasheet is right. So offer the new image in each until the board takes one.
 */
static int write_new(struct update *u)
{
	struct pd *pd = u->pd;
	int trial __cleanup(slcd_drop_fd) = slcd_temporary_file(u->storage->path);
	unsigned int untried = PD_EVERY_READING;
	int ret = 0;

	if (trial < 0)
		return trial;
	start_draft(pd, &pd->new);
	while (untried) {
		unsigned int likely = untried & pd->new.image.readings;
		unsigned int reading = pd_first_reading(likely ? likely : untried);

		ret = build(u, trial, reading) ?: install(u, &u->built, false);
		/* A board without media reports that it has no header. */
		if (ret <= 0 || !pd->draft.count)
			return MIN(ret, 0);
		untried &= ~pd_readings_like(&pd->draft, reading);
		if (ret == PD_RECACHE_NO_HEADER)
			untried &= ~pd_readings_with(PD_N_ENTRIES, reading & PD_N_ENTRIES);
	}
	return slcd_fail(-EPROTO, "the board rejects the image in every known layout (%#x); %s", ret,
			 "report this with 'smartlcdctl info'");
}

static int roll_back(void *context)
{
	char why[SLCD_ERROR_MAX], path[PATH_MAX];
	struct update *u = context;
	int ret;

	slcd_journal_turn_back(u->storage, &u->record);
	ret = install(u, &u->pd->old.span, true);
	if (ret >= 0)
		return slcd_journal_end(u->storage);
	if (slcd_out_of_reach(ret))
		return ret;

	slcd_copy_string(why, sizeof(why), smartlcd_error());
	return slcd_journal_rescue(u->storage, PART_OLD, "backup", path) ?:
	       slcd_journal_end(u->storage) ?:
	       slcd_fail(ret, "the old media cannot be put back (%s); restore %s", why, path);
}

/* A restore may overwrite an image that does not parse. Save the bytes that it can reach. */
static int save_unparsed(struct update *u)
{
	struct pd *pd = u->pd;
	uint64_t reach = roundup(pd_image_offset(&pd->draft, 0, pd->draft.count), PD_SECTOR);
	int err;

	pd->old.span.size = MIN(reach, pd->link.capacity);
	err = pd_fetch(u->storage, 0, &pd->old.span);
	return err ? err : slcd_backup_seal(&pd->old.span, PD_LAYOUT);
}

static int draft_restore(struct update *u, const struct slcd_change *change)
{
	struct pd *pd = u->pd;
	int err = slcd_backup_open(&change->content, PD_LAYOUT, &pd->new.span);

	if (!err)
		err = pd_parse(&pd->new);
	if (err)
		return err;
	start_draft(pd, &pd->new);
	err = pd_save(u->storage, u->old, &pd->old);
	return err == -EBADMSG ? save_unparsed(u) : err;
}

/* Return 1 if there is nothing to change. */
static int draft_changes(struct update *u, struct slcd_change *changes, size_t count)
{
	int err = pd_advise(pd_save(u->storage, u->old, &u->pd->old));
	bool unchanged = true;

	if (!err)
		start_draft(u->pd, &u->pd->old);
	for (size_t i = 0; !err && i < count; i++) {
		err = change_draft(u->pd, &changes[i]);
		unchanged &= changes[i].unchanged;
	}
	return err ? err : unchanged;
}

static int prepare(struct update *u, struct slcd_change *changes, size_t count)
{
	struct pd *pd = u->pd;
	int ret;

	u->old = slcd_journal_create(u->storage, PART_OLD);
	u->new = slcd_journal_create(u->storage, PART_NEW);
	if (u->old < 0 || u->new < 0)
		return MIN(u->old, u->new);
	ret = strcmp(changes->name, SLCD_WHOLE) ? draft_changes(u, changes, count) :
						  draft_restore(u, changes);
	if (!ret)
		ret = build(u, u->new, pd_first_reading(pd->draft.readings));
	pd->new.span = u->built;
	if (!ret)
		ret = slcd_backup_seal(&pd->new.span, PD_LAYOUT);
	if (!ret)
		ret = pd_parse(&pd->new);
	return ret ? ret : slcd_journal_commit(u->storage, &u->record);
}

int pd_update(struct smartlcd_storage *storage, struct slcd_change *changes, size_t count)
{
	struct update u __cleanup(end) = begin(storage);
	int ret = prepare(&u, changes, count);

	if (ret) {
		slcd_journal_end(storage);
		return MIN(ret, 0);
	}
	u.known = u.pd->old.span;
	ret = write_new(&u);
	return ret ? slcd_abandon(ret, roll_back, &u, "the old media are in place") :
		     slcd_journal_end(storage);
}

static int open_part(struct update *u, const char *part, int *fd, struct pd_copy *copy)
{
	struct slcd_span file;
	int err;

	*fd = slcd_journal_open(u->storage, part);
	err = *fd < 0 ? *fd : slcd_span_of_file(&file, *fd);
	if (!err)
		err = slcd_backup_open(&file, PD_LAYOUT, &copy->span);
	if (err == -EINVAL)
		return slcd_fail(-EBADMSG, "the journal in %s is damaged; move it away",
				 u->storage->path);
	return err;
}

/* Return 1 if the board holds the new media, in whichever reading. */
static int found_is_new(struct pd *pd)
{
	const struct pd_copy *new = &pd->new;
	int ret = pd->found.image.count == new->image.count;

	start_draft(pd, &pd->found);
	for (uint32_t slot = 0; ret > 0 && slot < new->image.count; slot++) {
		uint64_t at = pd_image_offset(&new->image, pd_first_reading(new->image.readings), slot);

		ret = slcd_span_equal(&pd->contents[slot], &(struct slcd_span){
			new->span.fd, new->span.offset + at, pd_slot_size(&new->image, slot) });
	}
	return ret;
}

/*
 * A board has no serial number, and another may have taken its port. Return 1
 * for a sound image that is neither version, which no cut can leave.
 */
static int inspect(struct update *u)
{
	struct pd *pd = u->pd;
	int ret;

	u->found = slcd_journal_create(u->storage, PART_FOUND);
	ret = u->found < 0 ? u->found : pd_save(u->storage, u->found, &pd->found);
	if (ret || !pd->found.image.count)
		return ret == -EBADMSG ? 0 : ret;
	ret = slcd_span_equal(&pd->found.span, &pd->old.span);
	if (!ret)
		ret = found_is_new(pd);
	u->known = pd->found.span;
	return ret < 0 ? ret : !ret;
}

int pd_recover(struct smartlcd_storage *storage, struct slcd_record *record)
{
	struct update u __cleanup(end) = begin(storage);
	int err;

	if (strcmp(record->kind, KIND) != 0)
		return slcd_fail(-EBADMSG, "the journal in %s needs a later release", storage->path);
	err = open_part(&u, PART_OLD, &u.old, &u.pd->old) ?:
	      open_part(&u, PART_NEW, &u.new, &u.pd->new) ?: pd_parse(&u.pd->new) ?: inspect(&u);
	if (err)
		return err < 0 ? err : slcd_journal_hand_over(storage, "backup", "board");
	if (!strcmp(record->step, STEP_ROLL_BACK))
		return roll_back(&u);
	err = write_new(&u);
	if (!err)
		return slcd_journal_end(storage);
	return slcd_out_of_reach(err) ? err : roll_back(&u);
}
