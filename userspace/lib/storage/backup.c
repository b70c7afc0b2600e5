// SPDX-License-Identifier: LGPL-2.1-or-later
/* The header of a backup: "smartlcd-backup VERSION LAYOUT SIZE CRC", padded with blanks. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "backup.h"

#define MAGIC "smartlcd-backup "
#define PREFIX MAGIC "1 "

static int make_header(const struct slcd_span *image, const char *layout, char *header)
{
	uint32_t crc;
	int length = slcd_span_crc(image, &crc);

	if (length < 0)
		return length;
	length = snprintf(header, SLCD_BACKUP_HEADER, PREFIX "%.16s %" PRIu64 " %08" PRIx32, layout,
			  image->size, crc);
	memset(header + length, ' ', SLCD_BACKUP_HEADER - length);
	header[SLCD_BACKUP_HEADER - 1] = '\n';
	return 0;
}

int slcd_backup_seal(const struct slcd_span *image, const char *layout)
{
	char header[SLCD_BACKUP_HEADER];
	int err = make_header(image, layout, header);

	if (!err && ftruncate(image->fd, (off_t)(SLCD_BACKUP_HEADER + image->size)))
		err = slcd_fail_errno("cannot write a file on the host");
	return err ? err : slcd_write_at(image->fd, 0, header, sizeof(header));
}

int slcd_backup_open(const struct slcd_span *backup, const char *layout, struct slcd_span *image)
{
	char header[SLCD_BACKUP_HEADER + 1] = "", expected[SLCD_BACKUP_HEADER];
	const char *theirs = header + strlen(PREFIX);
	size_t length;
	int err = 0;

	if (backup->size >= SLCD_BACKUP_HEADER)
		err = slcd_span_read(backup, 0, header, SLCD_BACKUP_HEADER);
	if (err)
		return err;
	if (strncmp(header, MAGIC, strlen(MAGIC)) != 0)
		return slcd_fail(-EINVAL, "this is not a file that 'smartlcdctl backup' made");
	if (strncmp(header, PREFIX, strlen(PREFIX)) != 0)
		return slcd_fail(-EINVAL, "this backup is from a later release; upgrade smartlcd");
	length = strcspn(theirs, " ");
	if (length != strlen(layout) || strncmp(theirs, layout, length) != 0)
		return slcd_fail(-EINVAL, "this backup is for a %.*s file system, not a %s one; %s",
				 (int)length, theirs, layout, "copy the files with get and put");

	*image = (struct slcd_span){ backup->fd, backup->offset + SLCD_BACKUP_HEADER,
				     backup->size - SLCD_BACKUP_HEADER };
	err = make_header(image, layout, expected);
	if (!err && memcmp(header, expected, SLCD_BACKUP_HEADER) != 0)
		return slcd_fail(-EINVAL, "this backup is damaged or cut short; use another copy");
	return err;
}
