// SPDX-License-Identifier: GPL-2.0-only
/* The thermal printer. Commands are checked and logged; no paper is rendered. */
#include <string.h>

#include "pdscreen/pdscreen.h"

#define MAX_GRAPHICS	1536
#define LINE_BYTES	48
#define MAX_TABS	16
#define FIRST_CUSTOM	32
#define LAST_CUSTOM	126
#define TALL_MODE	32	/* of a vertical module: 24 dots, not 8 */
#define REAL_TIME_IDLE	0x12	/* the fixed bits of an ESC/POS status byte */

enum { NO_PAPER = BIT(0), FAILURE = BIT(1), OVERHEAT = BIT(2), NEAR_END = BIT(3) };

static int print(struct pd *p, const struct pd_call *call)
{
	if (p->s.printer_on)
		pd_log(&p->printer_log, call);
	else
		sim_count(p->sim, "unpowered_prints", 1);
	return PD_OK;
}

static int print_if(struct pd *p, const struct pd_call *call, bool valid)
{
	return valid ? print(p, call) : pd_refuse(p, call, "an argument or the length is wrong");
}

static int reset(struct pd *p, const struct pd_call *call)
{
	memset(p->s.printer_settings, 0, sizeof(p->s.printer_settings));
	return print(p, call);
}

static int power(struct pd *p, const struct pd_call *call)
{
	bool on = call->command->value;

	p->s.printer_on = true;
	if (on)
		print(p, call);
	else
		reset(p, call);
	p->s.printer_on = on;
	return PD_OK;
}

/* The command's value, if it has one, holds the bits that may be set. */
static int set(struct pd *p, const struct pd_call *call)
{
	struct pd_call *slot = p->s.printer_settings;

	if (call->command->value && call->arg[0] & ~call->command->value)
		return print_if(p, call, false);
	while (slot->command && slot->command != call->command)
		slot++;
	if (p->s.printer_on)
		*slot = *call;
	return print(p, call);
}

static int set_code_page(struct pd *p, const struct pd_call *call)
{
	int page = call->arg[0];

	if (page <= 10 || (page >= 15 && page <= 47) || page >= 252)
		return set(p, call);
	return print_if(p, call, false);
}

static bool is_custom(int code)
{
	return code >= FIRST_CUSTOM && code <= LAST_CUSTOM;
}

static int define_characters(struct pd *p, const struct pd_call *call)
{
	int rows = call->arg[0], width = call->arg[1];
	int first = call->arg[2], last = call->arg[call->count - 2];

	return print_if(p, call, rows >= 2 && width <= (rows == 2 ? 6 : 12) && is_custom(first) &&
			is_custom(last) && first <= last &&
			(int)call->len == rows * width * (last - first + 1));
}

static int cancel_character(struct pd *p, const struct pd_call *call)
{
	return print_if(p, call, is_custom(call->arg[0]));
}

static int graphics(struct pd *p, const struct pd_call *call, int bytes, bool valid)
{
	return print_if(p, call, valid && (int)call->len == bytes && bytes <= MAX_GRAPHICS);
}

static int vertical_module(struct pd *p, const struct pd_call *call)
{
	int mode = call->arg[0];

	return graphics(p, call, call->arg[1] * (mode & TALL_MODE ? 3 : 1),
			(mode & ~TALL_MODE) <= 1);
}

/* The two arguments before the length multiply to it. */
static int bitmap(struct pd *p, const struct pd_call *call)
{
	return graphics(p, call, call->arg[call->count - 3] * call->arg[call->count - 2], true);
}

static int full_width_bitmap(struct pd *p, const struct pd_call *call)
{
	return graphics(p, call, call->arg[0] * LINE_BYTES, true);
}

static int set_tabs(struct pd *p, const struct pd_call *call)
{
	return print_if(p, call, call->len <= MAX_TABS);
}

static int print_barcode(struct pd *p, const struct pd_call *call)
{
	int error = pd_check_barcode(p, call, call->arg[0]);

	if (!error)
		print(p, call);
	return pd_reply(p, call, (uint8_t[]){ error, 0 }, 2);
}

static int print_layer(struct pd *p, const struct pd_call *call)
{
	return pd_on_screen(p, call, pd_box(call->arg + 1)) ? print(p, call) : PD_INVALID;
}

static int query_paper(struct pd *p, const struct pd_call *call)
{
	return pd_reply(p, call, &(uint8_t){ !!(p->printer_faults & NEAR_END) }, 1);
}

static int query_status(struct pd *p, const struct pd_call *call)
{
	return pd_reply(p, call, &(uint8_t){ p->printer_faults & ~NEAR_END }, 1);
}

static int query_real_time(struct pd *p, const struct pd_call *call)
{
	return pd_reply(p, call, &(uint8_t){ REAL_TIME_IDLE }, 1);
}

/* The datasheet gives these strings neither a length nor an end. */
static int query_text(struct pd *p, const struct pd_call *call)
{
	char text[32];

	return pd_reply(p, call, text, snprintf(text, sizeof(text), "simulated %s",
						strrchr(call->command->name, '_') + 1));
}

static void do_printer(void *owner, struct sim_request *req)
{
	int state = sim_arg_choice(req, 0, "ok|no-paper|failure|overheat|near-end");
	struct pd *p = owner;

	if (!req->failed)
		p->printer_faults = state ? p->printer_faults | (int)BIT(state - 1) : 0;
}

const struct sim_control pd_printer_controls[] = {
	{ "printer", "ok|no-paper|failure|overheat|near-end", 1, 1, do_printer },
	{}
};

void pd_printer_status(struct pd *p, struct json *j)
{
	json_object(j, "printer");
	json_bool(j, "on", p->s.printer_on);
	json_object(j, "settings");
	for (const struct pd_call *slot = p->s.printer_settings; slot->command; slot++) {
		json_array(j, slot->command->name);
		for (int i = 0; i < slot->count; i++)
			json_int(j, NULL, slot->arg[i]);
		json_array_end(j);
	}
	json_object_end(j);
	pd_log_list(&p->printer_log, j, "log");
	json_object_end(j);
}

#define DATA (ACKED | HAS_DATA)

/* Fewer than PD_PRINTER_SETTINGS of these are settings. */
const struct pd_command pd_printer_commands[] = {
	{ "prnt_pwron", "", ACKED, .run = power, .value = true },
	{ "prnt_pwroff", "", ACKED, .run = power, .value = false },
	{ "prnt_reset", "", ACKED, .run = reset },
	{ "prnt_txt", "s", DATA, .run = print },
	{ "prnt_lf", "", ACKED, .run = print },
	{ "prnt_cr", "", ACKED, .run = print },
	{ "prnt_tab", "", ACKED, .run = print },
	{ "prnt_selftest", "", ACKED, .run = print },
	{ "prnt_feed_dots", "b", ACKED, .run = print },
	{ "prnt_feed_line", "b", ACKED, .run = print },
	{ "prnt_set_prntpos", "s", ACKED, .run = print },
	{ "prnt_set_pos", "s", ACKED, .run = print },
	{ "prnt_set_Insodef", "", ACKED, .run = print, .alias = "prnt_set_lnsodef" },
	{ "prnt_set_Inspace", "b", ACKED, .run = set, .alias = "prnt_set_lnspace" },
	{ "prnt_set_rspace", "b", ACKED, .run = set },
	{ "prnt_set_xymvu", "bb", ACKED, .run = set },
	{ "prnt_set_chfnt", "b", ACKED, .run = set },
	{ "prnt_set_chmeth", "b", ACKED, .run = set, .value = 0x1f },
	{ "prnt_set_chsz", "b", ACKED, .run = set, .value = 0x0c },
	{ "prnt_set_whprnt", "1", ACKED, .run = set },
	{ "prnt_set_uln", "2", ACKED, .run = set },
	{ "prnt_set_bold", "1", ACKED, .run = set },
	{ "prnt_set_ovlp", "1", ACKED, .run = set },
	{ "prnt_set_updn", "1", ACKED, .run = set },
	{ "prnt_set_90rvlv", "1", ACKED, .run = set },
	{ "prnt_set_alksw", "1", ACKED, .run = set },
	{ "prnt_set_lmr", "s", ACKED, .run = set },
	{ "prnt_set_alg", "2", ACKED, .run = set },
	{ "prnt_set_custch", "1", ACKED, .run = set },
	{ "prnt_set_charset", "b", ACKED, .run = set, .value = 0x0f },
	{ "prnt_set_chrcode", "b", ACKED, .run = set_code_page },
	{ "prnt_uplstat", "1", ACKED, .run = set },
	{ "prnt_def_custchs", "3bbbb", DATA, .run = define_characters },
	{ "prnt_def_custch", "3bbb", DATA, .run = define_characters },
	{ "prnt_cncl_custch", "b", ACKED, .run = cancel_character },
	{ "prnt_gr_vmodule", "bss", DATA, .run = vertical_module },
	{ "prnt_gr_hmodule", "3bbs", DATA, .run = bitmap },
	{ "prnt_gr_defbmp", "bbs", DATA, .run = bitmap },
	{ "prnt_gr_wbmp", "bbs", DATA, .run = bitmap },
	{ "prnt_gr_prntbmp", "1", ACKED, .run = print },
	{ "prnt_gr_msbbmp", "bs", DATA, .run = full_width_bitmap },
	{ "prnt_gr_lsbbmp", "bs", DATA, .run = full_width_bitmap },
	{ "prnt_tab_posset", "b", DATA, .run = set_tabs },
	{ "prnt_qr", "bssb7s2s", HAS_DATA, .run = print_barcode },
	{ "prnt_layer", "2sssss5", ACKED, .run = print_layer },
	{ "prnt_q_pstat", "", 0, .run = query_paper },
	{ "prnt_q_stat", "", 0, .run = query_status },
	{ "prnt_q_ver", "", 0, .run = query_text },
	{ "prnt_q_man", "", 0, .run = query_text },
	{ "prnt_q_name", "", 0, .run = query_text },
	{ "prnt_q_serial", "", 0, .run = query_text },
	{ "prnt_q_chmode", "", 0, .run = query_text },
	{ "prnt_q_rt_prnt", "", 0, .run = query_real_time },
	{ "prnt_q_rt_offl", "", 0, .run = query_real_time },
	{ "prnt_q_rt_err", "", 0, .run = query_real_time },
	{ "prnt_q_rt_psens", "", 0, .run = query_real_time },
	{}
};
