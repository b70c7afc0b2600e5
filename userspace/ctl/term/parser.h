/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A terminal's input, split into characters and escape sequences.
 *
 * No damage reaches beyond a line: any control character ends a sequence or a string. A byte
 * that is not part of a UTF-8 character is Latin-1, which LCDproc and old logs speak.
 */
#ifndef CTL_TERM_PARSER_H
#define CTL_TERM_PARSER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TOKEN_MAX_PARAMETERS 32

struct token {
	enum { TOKEN_TEXT, TOKEN_CONTROL, TOKEN_ESCAPE, TOKEN_CSI } kind;
	/* The character, or the last one of a sequence. */
	uint32_t code;
	/* A sequence's private marker or intermediate byte; 0 for none, and DEL for several. */
	char mark;
	/* A CSI has at least one. Those that are left out are 0. */
	size_t count;
	struct parameter {
		unsigned int value;
		bool after_colon;
	} parameters[TOKEN_MAX_PARAMETERS];
};

struct parser {
	void (*take)(void *context, const struct token *token);
	void *context;

	enum { IN_TEXT, IN_ESCAPE, IN_CSI, IN_STRING } state;
	struct token token;
	/* These begin a UTF-8 character, unless the next byte shows otherwise. */
	uint8_t held[4];
	size_t held_count;
};

void parser_feed(struct parser *parser, uint8_t byte);
/* What a byte means by itself. */
uint32_t parser_latin1(uint8_t byte);

#endif
