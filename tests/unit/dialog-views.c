// SPDX-License-Identifier: GPL-2.0-only
/* Dialogs on every glass, upright and turned. Characters are recorded on their way to the font. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/param.h>

#include <cmocka.h>

#include "ctl/dialog/view.h"
#include "dialog-script.h"

#define ELLIPSIS	0x2026
#define REPLACEMENT	0xfffd
#define MAX_GLYPHS	8192

static const struct glass {
	int width, height, length_mm;
	enum canvas_depth depth;
	bool keys, touch;
	/* The card may tell the size that desktops compute for its touchscreen. */
	int told_mm;
} glasses[] = {
	{ 244, 68, 79, DEPTH_GREY, .keys = true },
	{ 480, 128, 95, DEPTH_COLOUR, .keys = true },
	{ 480, 128, 95, DEPTH_COLOUR, .keys = true, .touch = true },
	{ 240, 128, 108, DEPTH_MONO, .keys = true },
	{ 240, 128, 108, DEPTH_MONO, .touch = true, .told_mm = 120 },
	{ 240, 64, 108, DEPTH_MONO, .keys = true },
	{ 240, 64, 108, DEPTH_MONO, .touch = true, .told_mm = 120 },
	{ 192, 64, 86, DEPTH_MONO, .keys = true },
	{ 800, 480, 154, DEPTH_COLOUR, .touch = true, .told_mm = 160 },
};

static const struct glass *glass;
static struct canvas canvas;
static struct view view;
static struct dialog dialog;

static struct glyph {
	struct box box;
	uint32_t code;
} glyphs[MAX_GLYPHS];
static int glyph_count;

/* The linker puts this in the place of typeface_draw(). */
typeof(typeface_draw) record_glyph __asm__("__wrap_typeface_draw");

void record_glyph(const struct typeface *typeface, struct canvas *on, struct box box, uint32_t code,
		  uint32_t ink)
{
	(void)typeface;
	(void)on;
	(void)ink;
	assert_in_range(glyph_count, 0, MAX_GLYPHS - 1);
	glyphs[glyph_count++] = (struct glyph){ box, code };
}

static bool overlap(struct box a, struct box b)
{
	return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
	       b.y < a.y + a.height;
}

static void assert_on_glass(struct box box)
{
	assert_in_range(box.x, 0, canvas.width - box.width);
	assert_in_range(box.y, 0, canvas.height - box.height);
}

/* Every painting is checked: all is on the glass, and buttons are apart and fit a finger. */
static void paint(void)
{
	int pixels = MAX(canvas.width, canvas.height);

	glyph_count = 0;
	view_paint(&view, &dialog);
	for (int i = 0; i < glyph_count; i++)
		assert_on_glass(glyphs[i].box);
	for (const struct view_button *b = view.buttons; b < view.buttons + view.button_count; b++) {
		bool is_digit_of_address = dialog.kind == DIALOG_IP && b->action.verb == VERB_PICK;

		assert_on_glass(b->box);
		if (!is_digit_of_address)
			assert_in_range(MIN(b->box.width, b->box.height) * glass->length_mm,
					7 * pixels, INT32_MAX);
		for (const struct view_button *other = view.buttons; other < b; other++)
			assert_false(overlap(b->box, other->box));
	}
}

static void begin(struct dialog wanted, struct dialog_start start)
{
	dialog = wanted;
	assert_int_equal(dialog_start(&dialog, &start), 0);
	paint();
}

static void play(const char *script)
{
	for (; *script; paint())
		dialog_act(&dialog, script_next(&script));
}

static int count_of(uint32_t code)
{
	int count = 0;

	for (int i = 0; i < glyph_count; i++)
		count += glyphs[i].code == code;
	return count;
}

/* The letters and signs of ASCII, in the order in which they were drawn. */
static const char *letters(void)
{
	static char text[MAX_GLYPHS + 1];
	int length = 0;

	for (int i = 0; i < glyph_count; i++)
		if (glyphs[i].code > ' ' && glyphs[i].code <= '~')
			text[length++] = (char)glyphs[i].code;
	text[length] = '\0';
	return text;
}

static bool touch(enum dialog_verb verb, int value)
{
	for (const struct view_button *b = view.buttons; b < view.buttons + view.button_count; b++) {
		if (dialog_same_action(b->action, (struct dialog_action){ verb, value })) {
			dialog_act(&dialog, view_action_at(&view, b->box.x + b->box.width - 1, b->box.y));
			paint();
			return true;
		}
	}
	return false;
}

static void assert_typed_by_touch(const char *typed, const char *answer)
{
	char buffer[DIALOG_ANSWER_SIZE];

	for (; *typed; typed++)
		for (int shifts = 0; !touch(VERB_TYPE, *typed); shifts++)
			assert_true(shifts < 4 && touch(VERB_SHIFT, 0));
	assert_true(touch(VERB_ERASE, 0) && touch(VERB_ACCEPT, 0));
	assert_int_equal(dialog.outcome, DIALOG_ACCEPTED);
	assert_string_equal(dialog_answer(&dialog, buffer), answer);
	assert_true(touch(VERB_CANCEL, 0));
}

static void on_every_glass(void **state)
{
	void (*check)(void) = *state;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(glasses); i++) {
		glass = &glasses[i / 2];
		canvas.depth = glass->depth;
		assert_int_equal(canvas_resize(&canvas, i % 2 ? glass->height : glass->width,
					       i % 2 ? glass->width : glass->height), 0);
		assert_int_equal(view_open(&view, &(struct view_glass){
			&canvas, glass->told_mm ?: glass->length_mm, glass->keys, glass->touch
		}, NULL), 0);
		check();
		view_close(&view);
		canvas_free(&canvas);
	}
}

static int name_the_glass_of_a_failure(void **state)
{
	(void)state;
	if (canvas.pixels)
		print_error("on %dx%d, touch %d\n", canvas.width, canvas.height, view.glass.touch);
	view_close(&view);
	canvas_free(&canvas);
	return 0;
}

static void a_message_is_as_large_as_fits(void)
{
	begin((struct dialog){ .text = "Backup done" }, (struct dialog_start){});
	assert_string_equal(letters(), "Backupdone");
	assert_int_equal(view.page_ms, 0);
	assert_int_equal(glyphs[0].box.y, glyphs[5].box.y);

	/* Half as large again, it would fit neither on one line nor on two. */
	assert_true(11 * glyphs[0].box.width * 3 / 2 > canvas.width ||
		    glyphs[0].box.height * 3 / 2 > canvas.height);
	assert_true(6 * glyphs[0].box.width * 3 / 2 > canvas.width ||
		    2 * glyphs[0].box.height * 3 / 2 > canvas.height);
}

static void odd_texts_are_shown(void)
{
	begin((struct dialog){ .text = "" }, (struct dialog_start){});
	assert_int_equal(glyph_count, 0);
	begin((struct dialog){ .text = "\ufeffa\xff\033b\r\nü\n" }, (struct dialog_start){});
	assert_int_equal(glyph_count, 5);
	assert_int_equal(count_of(REPLACEMENT), 2);
	assert_int_equal(glyphs[4].code, 0xfc);
	assert_true(glyphs[4].box.y > glyphs[3].box.y);
}

/* All of @words words of four x must come by, each page but the last with an ellipsis. */
static void assert_comes_in_pages(int words)
{
	int seen = 0;

	assert_true(view.page_ms > 0);
	for (; count_of(ELLIPSIS); dialog.page++, paint()) {
		seen += count_of('x');
		assert_in_range(seen, 1, 4 * words);
	}
	assert_int_equal(seen + count_of('x'), 4 * words);
}

static void no_long_text_is_lost(void)
{
	enum { MANY = 400, SOME = 60 };
	static char text[5 * MANY + 1];
	char *some = text + 5L * (MANY - SOME), *items[] = { some, "b" };

	for (int i = 0; i < 5 * MANY; i++)
		text[i] = i % 5 == 4 ? ' ' : 'x';
	begin((struct dialog){ .text = text }, (struct dialog_start){});
	assert_comes_in_pages(MANY);
	assert_int_equal(dialog.page, dialog.pages - 1);
	begin((struct dialog){ .kind = DIALOG_CONFIRM, .text = text }, (struct dialog_start){});
	assert_comes_in_pages(MANY);
	begin((struct dialog){ .kind = DIALOG_MENU, .choices = { items, .count = 2 } },
	      (struct dialog_start){});
	assert_comes_in_pages(SOME);
	begin((struct dialog){ .kind = DIALOG_NUMBER, .title = text }, (struct dialog_start){});
	assert_comes_in_pages(MANY);
}

static void every_item_of_a_long_menu_can_be_chosen(void)
{
	char names[26][2] = {}, *items[ARRAY_SIZE(names)];

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		names[i][0] = (char)('a' + i);
		items[i] = names[i];
	}
	begin((struct dialog){ .kind = DIALOG_MENU, .title = "MENU",
			       .choices = { items, .count = ARRAY_SIZE(items) } },
	      (struct dialog_start){});
	for (int i = 0; i < dialog.choices.count; i++) {
		if (view.glass.touch && !count_of('a' + i))
			assert_true(touch(VERB_RIGHT, 0));
		assert_int_equal(count_of('a' + i), 1);
		if (view.glass.touch)
			assert_true(touch(VERB_PICK, i));
		assert_int_equal(dialog.choices.selected, i);
		dialog.outcome = DIALOG_OPEN;
		play(view.glass.touch ? "" : "D");
	}
	assert_int_equal(touch(VERB_CANCEL, 0), view.glass.touch);
}

static void everything_can_be_entered_by_touch(void)
{
	char ascii['~' - ' ' + 3] = "", answer[sizeof(ascii)] = "";

	begin((struct dialog){ .kind = DIALOG_CONFIRM, .title = "T", .text = "?" },
	      (struct dialog_start){});
	assert_string_equal(letters(), "T?NoYes");
	assert_int_equal(view.button_count, view.glass.touch ? 2 : 0);
	if (!view.glass.touch)
		return;

	begin((struct dialog){ .kind = DIALOG_NUMBER }, (struct dialog_start){ .min = "-999" });
	assert_typed_by_touch("-1205", "-120");
	begin((struct dialog){ .kind = DIALOG_IP }, (struct dialog_start){ .preset = "0.0.0.0/8" });
	assert_typed_by_touch("192.168.0.37.245", "192.168.0.37/24");
	begin((struct dialog){ .kind = DIALOG_PIN }, (struct dialog_start){});
	assert_typed_by_touch("01234567899", "0123456789");

	for (int code = ' '; code <= '~'; code++)
		ascii[code - ' '] = (char)code;
	memcpy(answer, ascii, sizeof(answer));
	ascii[strlen(ascii)] = '~';
	begin((struct dialog){ .kind = DIALOG_TEXT }, (struct dialog_start){});
	assert_typed_by_touch(ascii, answer);
}

static void the_widest_values_are_shown_whole(void)
{
	begin((struct dialog){ .kind = DIALOG_IP },
	      (struct dialog_start){ .preset = "192.168.1.10/24" });
	assert_non_null(strstr(letters(), "192.168.001.010/24"));
	begin((struct dialog){ .kind = DIALOG_NUMBER },
	      (struct dialog_start){ .preset = "-2147483647", .max = "100" });
	assert_non_null(strstr(letters(), "-2147483647"));
}

static void the_cursor_stays_in_sight(void)
{
	char text[DIALOG_TEXT_MAX + 1] = "";

	memset(text, '.', DIALOG_TEXT_MAX);
	text[0] = '(';
	text[DIALOG_TEXT_MAX - 1] = ')';
	begin((struct dialog){ .kind = DIALOG_TEXT }, (struct dialog_start){ .preset = text });
	assert_non_null(strstr(letters(), ".)"));
	assert_true(strstr(letters(), "(.") || count_of(ELLIPSIS));
	dialog.line.cursor = 1;
	play("L");
	assert_non_null(strstr(letters(), "(."));
}

/* So a PIN cannot be read from the glass, nor by going back over it. */
static void all_pins_look_alike(void)
{
	static struct glyph first[MAX_GLYPHS];
	static const char *const scripts[][2] = {
		{ "1234", "9070" }, { "URUUR", "DRDDR" }, { "12LL", "78LL" }, { "12LU", "78LU" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(scripts); i++) {
		begin((struct dialog){ .kind = DIALOG_PIN }, (struct dialog_start){});
		play(scripts[i][0]);
		memcpy(first, glyphs, glyph_count * sizeof(*glyphs));
		begin((struct dialog){ .kind = DIALOG_PIN }, (struct dialog_start){});
		play(scripts[i][1]);
		assert_true(count_of(0x2022) > 0);
		assert_memory_equal(first, glyphs, glyph_count * sizeof(*glyphs));
	}
}

/* A GLK of an unknown type has whatever size its owner says. */
static void a_tiny_glass_still_takes_answers(void **state)
{
	char *items[] = { "one", "two" };

	(void)state;
	for (int side = 1; side < 40; side += 7) {
		canvas.depth = DEPTH_MONO;
		assert_int_equal(canvas_resize(&canvas, 8 * side, 40 - side), 0);
		assert_int_equal(view_open(&view, &(struct view_glass){ &canvas, .touch = side % 2 },
					   NULL), 0);
		for (enum dialog_kind kind = DIALOG_MESSAGE; kind <= DIALOG_TEXT; kind++) {
			dialog = (struct dialog){ kind, "A title", "A text",
						  .choices = { items, .count = 2 } };
			assert_int_equal(dialog_start(&dialog, &(struct dialog_start){}), 0);
			for (const char *script = "UA"; *script;) {
				glyph_count = 0;
				view_paint(&view, &dialog);
				dialog_act(&dialog, script_next(&script));
			}
			assert_int_equal(dialog.outcome, DIALOG_ACCEPTED);
		}
		view_close(&view);
		canvas_free(&canvas);
	}
}

#define glass_test(check) { #check, on_every_glass, NULL, name_the_glass_of_a_failure, check }

int main(void)
{
	const struct CMUnitTest tests[] = {
		glass_test(a_message_is_as_large_as_fits),
		glass_test(odd_texts_are_shown),
		glass_test(no_long_text_is_lost),
		glass_test(every_item_of_a_long_menu_can_be_chosen),
		glass_test(everything_can_be_entered_by_touch),
		glass_test(the_widest_values_are_shown_whole),
		glass_test(the_cursor_stays_in_sight),
		glass_test(all_pins_look_alike),
		cmocka_unit_test(a_tiny_glass_still_takes_answers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
