// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes as characters in cells, broken into lines. */
#include <string.h>
#include <sys/param.h>
#include <unictype.h>
#include <uniwidth.h>

#include "prose.h"

#define REPLACEMENT	0xfffd
#define UTF8_MAX	4
#define BLANKS		" \t"
#define LINE_ENDS	"\r\n"

const char *prose_character(const char *text, uint32_t *code)
{
	size_t size = slcd_utf8_decode(text, strnlen(text, UTF8_MAX), code);

	if (*text == '\t')
		*code = ' ';
	else if (!size || uc_is_cntrl(*code))
		*code = REPLACEMENT;
	return text + MAX(size, 1);
}

int prose_cells(uint32_t code)
{
	int cells = uc_width(code, "UTF-8");

	return MAX(cells, 0);
}

bool prose_is_mark(uint32_t code)
{
	return uc_combining_class(code);
}

const char *prose_start(const char *text)
{
	return text + strspn(text, BLANKS LINE_ENDS);
}

static const char *skip_line_end(const char *text)
{
	text += *text == '\r';
	return text + (*text == '\n');
}

/* After a slash, as in a path, and after a hyphen that is no minus sign. */
static bool may_break_after(uint32_t before, uint32_t code)
{
	return prose_cells(code) > 1 || ((code == '/' || code == '-') && uc_is_alpha(before));
}

bool prose_next_line(const char **text, int columns, struct prose_line *line)
{
	const char *at = *text + strspn(*text, BLANKS);
	struct prose_line at_break = {};
	uint32_t before = 0, code;
	int cells = 0;

	if (!*prose_start(at))
		return false;
	*line = (struct prose_line){ .start = at, .end = at };
	for (; *at && !strchr(LINE_ENDS, *at); before = code) {
		at = prose_character(at, &code);
		cells += prose_cells(code);
		if (code == ' ') {
			at_break = *line;
			continue;
		}
		if (cells > columns && line->cells) {
			line->splits_word = true;
			if (at_break.start)
				*line = at_break;
			*text = line->end;
			return true;
		}
		line->end = at;
		line->cells = cells;
		if (may_break_after(before, code))
			at_break = *line;
	}
	*text = at == line->start ? prose_start(at) : skip_line_end(at);
	return true;
}

struct prose_extent prose_measure(const char *text, int columns)
{
	struct prose_extent extent = {};
	struct prose_line line;

	for (text = prose_start(text); prose_next_line(&text, columns, &line); extent.lines++) {
		extent.cells = MAX(extent.cells, line.cells);
		extent.splits_word |= line.splits_word;
	}
	return extent;
}

int prose_balance(const char *text, int columns)
{
	struct prose_extent wide = prose_measure(text, columns);

	for (columns = wide.cells; wide.lines > 1 && columns > 1; columns--) {
		struct prose_extent narrow = prose_measure(text, columns - 1);

		if (narrow.lines > wide.lines || narrow.splits_word)
			break;
	}
	return columns;
}
