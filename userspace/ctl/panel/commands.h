/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands of smartlcd-panel, which smartlcdctl lists in its overview too. */
#ifndef CTL_PANEL_COMMANDS_H
#define CTL_PANEL_COMMANDS_H

#define STATUS_SUMMARY	"Show the host's state, your own pages and alerts on the display"
#define TERM_SUMMARY	"Run a terminal program on the display, or show standard input"
#define MESSAGE_SUMMARY	"Show a text, as large as fits, over whatever the display shows"
#define ASK_SUMMARY	"Ask a question on the display, and print the answer"

#endif
