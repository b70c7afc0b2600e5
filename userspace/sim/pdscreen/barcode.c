// SPDX-License-Identifier: GPL-2.0-only
/* The scanner, and barcodes. Those are checked and logged, and drawn as a chequered square. */
#include <string.h>

#include "pdscreen/pdscreen.h"

#define MODULES		21	/* a side of the smallest QR code */
#define DRAW_FLAGS	0x0f
#define MEASURE_ONLY	0x08

enum { ERROR_LENGTH = 7, ERROR_OPTION = 10 };

static const uint8_t symbols[][2] = {
	{ 1, 4 }, { 6, 12 }, { 15, 16 }, { 18, 18 }, { 20, 25 }, { 28, 32 }, { 34, 35 }, { 37, 38 },
	{ 40, 40 }, { 47, 47 }, { 49, 56 }, { 58, 58 }, { 60, 60 }, { 63, 63 }, { 66, 77 },
	{ 79, 82 }, { 84, 87 }, { 89, 90 }, { 92, 93 }, { 96, 99 }, { 102, 102 }, { 104, 104 },
	{ 106, 106 }, { 108, 108 }, { 110, 110 }, { 112, 112 }, { 115, 116 }, { 119, 119 },
	{ 121, 121 }, { 128, 129 }, { 131, 149 },
};

int pd_check_barcode(struct pd *p, const struct pd_call *call, int symbol)
{
	for (size_t i = 0; i < ARRAY_SIZE(symbols); i++)
		if (symbol >= symbols[i][0] && symbol <= symbols[i][1])
			return call->len ? 0 : ERROR_LENGTH;
	pd_refuse(p, call, "there is no such type of symbol");
	return ERROR_OPTION;
}

static void draw(struct pd *p, const struct pd_call *call, struct rectangle box, int scale)
{
	enum { ALIGN_Y = 7, ALIGN_X, INK = 10, PAPER, BACKGROUND };
	static const int halves[] = { 0, 2, 1 };	/* start, end, centre */
	const int *arg = call->arg;
	int left = box.x + (box.width - MODULES * scale) * halves[arg[ALIGN_X]] / 2;
	int top = box.y + (box.height - MODULES * scale) * halves[arg[ALIGN_Y]] / 2;

	if (arg[BACKGROUND])
		pd_fill(p, arg[0], box, arg[BACKGROUND]);
	for (int i = 0; i < MODULES * MODULES; i++) {
		struct rectangle module = {
			left + i % MODULES * scale, top + i / MODULES * scale, scale, scale,
		};

		if (i % 2 == 0 || arg[PAPER] != arg[INK])
			pd_fill(p, arg[0], module, arg[i % 2 ? PAPER : INK]);
	}
	sim_glass_changed(p->sim);
}

static int qr_print(struct pd *p, const struct pd_call *call)
{
	struct rectangle box = pd_box(call->arg + 2);
	int error = pd_check_barcode(p, call, call->arg[1]), flags = call->arg[9];
	int fitting = MIN(box.width, box.height) / MODULES;
	int scale = call->arg[6] ? call->arg[6] : MAX(fitting, 1);
	uint8_t reply[7] = {};

	if (flags & ~DRAW_FLAGS)
		pd_refuse(p, call, "there is no such flag");
	if (flags & ~DRAW_FLAGS || !pd_on_screen(p, call, box))
		error = ERROR_OPTION;
	put_le16(reply, error);
	if (!error) {
		reply[2] = scale;
		put_le16(reply + 3, MODULES * scale);
		put_le16(reply + 5, MODULES * scale);
		pd_log(&p->log, call);
		if (!(flags & MEASURE_ONLY))
			draw(p, call, box, scale);
	}
	return pd_reply(p, call, reply, sizeof(reply));
}

static int switch_scanner(struct pd *p, const struct pd_call *call)
{
	p->s.scanning = call->count;
	p->s.scan_continues = call->arg[0];
	return PD_OK;
}

static int qr_check(struct pd *p, const struct pd_call *call)
{
	uint8_t reply[2 + PD_MAX_CODE];
	size_t len = p->s.code_len;

	put_le16(reply, len);
	memcpy(reply + 2, p->s.code, len);
	p->s.code_len = 0;
	return pd_reply(p, call, reply, 2 + len);
}

static void do_scan(void *owner, struct sim_request *req)
{
	const char *text = req->argv[req->argc - 1];
	size_t len = strlen(text);
	uint8_t code[PD_MAX_CODE + 1];
	struct pd *p = owner;

	if (req->argc == 2 && !sim_arg_choice(req, 0, "hex"))
		len = sim_arg_hex(req, 1, code, PD_MAX_CODE);
	else if (len <= PD_MAX_CODE)
		memcpy(code, text, len + 1);
	if (len > PD_MAX_CODE)
		sim_fail(req, "a code has at most %d bytes", PD_MAX_CODE);
	if (!p->s.scanning)
		sim_fail(req, "the scanner is off; the host must send qr_start first");
	if (req->failed)
		return;
	memcpy(p->s.code, code, len);
	p->s.code_len = len;
	p->s.scanning = p->s.scan_continues;
}

const struct sim_control pd_barcode_controls[] = {
	{ "scan", "TEXT | hex BYTES", 1, 2, do_scan },
	{}
};

const struct pd_command pd_barcode_commands[] = {
	{ "qr_start", "1", ACKED, .run = switch_scanner },
	{ "qr_stop", "", ACKED, .run = switch_scanner },
	{ "qr_check", "", 0, .run = qr_check },
	{ "qr_print", "2bssssb22bcccs", HAS_DATA, .run = qr_print },
	{}
};
