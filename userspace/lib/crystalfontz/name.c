// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * File names on Crystalfontz modules. Their one spelling here is "dir/file" on
 * the CFA835, and "a:/dir/file" (flash) or "b:/dir/file" (card) on the CFA039A0.
 */
#include <ctype.h>
#include <string.h>

#include "name.h"

#define SEPARATORS "/\\"
#define FLASH_PREFIX "a:/"
#define CARD_PREFIX "b:/"
#define PREFIX_LENGTH 3

static int check_component(const char *start, size_t length)
{
	size_t plain = strcspn(start, "\"*:<>?|");

	if (plain < length)
		return slcd_fail(-EINVAL, "a name on this module cannot contain '%c'", start[plain]);
	/* FAT drops these silently, so that two names would be one file. This covers "..". */
	if (*start == ' ' || start[length - 1] == ' ' || start[length - 1] == '.')
		return slcd_fail(-EINVAL, "a name cannot start with a space, or end with one or a dot");
	return 0;
}

static int append_path(char *name, const char *path)
{
	char *end = name + strlen(name);
	uint8_t wire[SLCD_NAME_MAX];
	size_t size;

	for (;; path += size) {
		bool last;
		int err;

		path += strspn(path, SEPARATORS);
		size = strcspn(path, SEPARATORS);
		last = !path[size];
		if (!size)
			return slcd_fail(-EINVAL, "this is a directory; add the name of the file");
		if (!last && size == 1 && *path == '.')
			continue;
		err = check_component(path, size);
		if (err)
			return err;
		if (end + size + 1 >= name + SLCD_NAME_MAX)
			return slcd_fail(-ENAMETOOLONG, "the name is too long");
		end = mempcpy(end, path, size);
		*end++ = last ? '\0' : '/';
		if (last)
			break;
	}

	size = cfa_wire_name(name, wire);
	if (size > CFA_MAX_NAME)
		return slcd_fail(-ENAMETOOLONG, "the name is too long: %zu bytes, and a packet holds %d",
				 size, CFA_MAX_NAME);
	return 0;
}

int cfa835_parse_name(struct smartlcd_storage *storage, const char *typed, char *name)
{
	(void)storage;
	*name = '\0';
	return append_path(name, typed);
}

int cfa039a0_parse_name(struct smartlcd_storage *storage, const char *typed, char *name)
{
	int volume = CFA_VOLUME_FLASH;
	int err;

	(void)storage;
	if (typed[0] && typed[1] == ':') {
		volume = tolower((unsigned char)typed[0]) - 'a';
		if (volume != CFA_VOLUME_FLASH && volume != CFA_VOLUME_CARD)
			return slcd_fail(-EINVAL, "the drives are a: (flash) and b: (card)");
		typed += 2;
	}
	slcd_copy_string(name, SLCD_NAME_MAX, volume == CFA_VOLUME_CARD ? CARD_PREFIX : FLASH_PREFIX);
	err = append_path(name, typed);
	return err ? err : volume;
}

static bool on_flash(const char *name)
{
	return !strncmp(name, FLASH_PREFIX, PREFIX_LENGTH);
}

/* The flash has littlefs, which tells the cases apart; FAT does not. */
bool cfa_ignores_case(const char *name)
{
	return !on_flash(name);
}

size_t cfa_wire_name(const char *name, uint8_t *wire)
{
	size_t size;

	/* The flash is the default drive, which leaves more of the packet for the name. */
	if (on_flash(name))
		name += PREFIX_LENGTH;
	for (size = 0; name[size]; size++)
		wire[size] = name[size] == '/' ? '\\' : name[size];
	return size;
}
