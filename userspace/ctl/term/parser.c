// SPDX-License-Identifier: GPL-2.0-only
/* UTF-8, and the syntax of ECMA-48. */
#include <string.h>
#include <sys/param.h>
#include <unistr.h>

#include "parser.h"

#define ESC		0x1b
#define DEL		0x7f
#define FIRST_LATIN1	0xa0
#define REPLACEMENT	0xfffd
#define MAX_VALUE	9999U
/* From u8_mbtoucr(). */
#define INCOMPLETE	(-2)

static void emit(struct parser *parser, int kind, uint32_t code)
{
	parser->state = IN_TEXT;
	parser->token.kind = kind;
	parser->token.code = code;
	parser->take(parser->context, &parser->token);
}

static void add_mark(struct token *token, char mark)
{
	token->mark = (char)(token->mark ? DEL : mark);
}

static void continue_escape(struct parser *parser, char byte)
{
	if (byte < '0')
		add_mark(&parser->token, byte);
	else if (!parser->token.mark && byte == '[')
		parser->state = IN_CSI;
	else if (!parser->token.mark && strchr("]PX^_", byte))
		parser->state = IN_STRING;
	else
		emit(parser, TOKEN_ESCAPE, byte);
}

static void continue_csi(struct parser *parser, char byte)
{
	struct token *token = &parser->token;
	struct parameter *last = &token->parameters[token->count - 1];

	if (byte >= '@')
		emit(parser, TOKEN_CSI, byte);
	else if (byte >= '0' && byte <= '9')
		last->value = MIN(last->value * 10 + (byte - '0'), MAX_VALUE);
	else if (byte != ';' && byte != ':')
		add_mark(token, byte);
	else if (token->count < TOKEN_MAX_PARAMETERS)
		token->parameters[token->count++].after_colon = byte == ':';
	else
		token->mark = DEL;
}

static void take_character(struct parser *parser, uint32_t code)
{
	/* NUL and DEL are padding. In UTF-8, the C1 controls come of encoding a text twice. */
	if (!code || (code >= DEL && code < FIRST_LATIN1))
		return;

	if (code == ESC) {
		parser->state = IN_ESCAPE;
		parser->token = (struct token){ .count = 1 };
	} else if (code < ' ') {
		emit(parser, TOKEN_CONTROL, code);
	} else if (parser->state == IN_ESCAPE && code < DEL) {
		continue_escape(parser, (char)code);
	} else if (parser->state == IN_CSI && code < DEL) {
		continue_csi(parser, (char)code);
	} else if (parser->state != IN_STRING) {
		emit(parser, TOKEN_TEXT, code);
	}
}

uint32_t parser_latin1(uint8_t byte)
{
	return byte >= FIRST_LATIN1 ? byte : REPLACEMENT;
}

void parser_feed(struct parser *parser, uint8_t byte)
{
	parser->held[parser->held_count++] = byte;
	while (parser->held_count) {
		ucs4_t code;
		int length = u8_mbtoucr(&code, parser->held, parser->held_count);

		if (length == INCOMPLETE)
			return;
		if (length < 0) {
			code = parser_latin1(parser->held[0]);
			length = 1;
		}
		parser->held_count -= length;
		memmove(parser->held, parser->held + length, parser->held_count);
		take_character(parser, code);
	}
}
