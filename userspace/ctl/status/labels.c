// SPDX-License-Identifier: GPL-2.0-only
/* Text that is longer than its room. */
#include <stdio.h>
#include <string.h>

#include "labels.h"
#include "paint.h"

/* Less of a label says nothing. */
#define SHORTEST_LABEL 9

/* It is broken at a space if there is one, or else after a part of a name or an address. */
int label_take_line(const char **text, int room)
{
	const char *start = *text, *end = paint_skip(start, room), *cut;

	/* A wide character on a glass of one cell. */
	if (end == start)
		end = paint_skip(start, 2);
	cut = *end ? memrchr(start, ' ', end - start + 1) : NULL;
	for (const char *at = end; *end && !cut && at > start + (end - start) / 2; at--)
		if (strchr("/-_:", at[-1]))
			cut = at;
	if (!cut || cut == start)
		cut = end;
	*text = cut + strspn(cut, " ");
	return paint_span(start, cut);
}

/* Names tend to differ at their ends. */
char *label_shorten(const char *label, int room)
{
	int length = paint_length(label), head = (room - 1) / 3;
	char *shortened;

	if (length <= room)
		return or_die(strdup(label));
	if (asprintf(&shortened, "%.*s…%s", (int)(paint_skip(label, head) - label), label,
		     paint_skip(label, length - (room - 1 - head))) < 0)
		shortened = NULL;
	return or_die(shortened);
}

struct shortened {
	char *text;
	const char *label;
};

static int compare_texts(const void *a, const void *b)
{
	return strcmp(((const struct shortened *)a)->text, ((const struct shortened *)b)->text);
}

bool labels_can_shorten(const struct row *rows, const struct row *end, int room)
{
	struct { LIST_OF(struct shortened); } all = {};
	bool differ = true;

	if (room < SHORTEST_LABEL)
		return false;
	for (const struct row *row = rows; row < end; row++)
		if (row->kind != ROW_TEXT && paint_length(row->label) > room)
			*list_add(&all) = (struct shortened){ label_shorten(row->label, room), row->label };
	if (all.count)
		qsort(all.items, all.count, sizeof(*all.items), compare_texts);
	for (size_t i = 1; i < all.count; i++)
		if (!compare_texts(&all.items[i - 1], &all.items[i]))
			differ &= !strcmp(all.items[i - 1].label, all.items[i].label);
	list_for_each(one, &all)
		free(one->text);
	list_clear(&all);
	return differ;
}
