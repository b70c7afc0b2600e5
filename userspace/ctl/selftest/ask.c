// SPDX-License-Identifier: GPL-2.0-only
/* Questions to whoever is looking at the display. */
#include <ctype.h>
#include <unistd.h>

#include "selftest.h"

/* Unbuffered, so that poll() tells the truth. */
int read_line(struct selftest *test)
{
	unsigned char byte = 0;
	int first = 0;

	while (byte != '\n') {
		if (ctl_interrupted() || read(STDIN_FILENO, &byte, 1) != 1) {
			test->unattended = true;
			break;
		}
		if (!first && !isspace(byte))
			first = tolower(byte);
	}
	/* A terminal has echoed the end of the line. */
	if (test->unattended || !isatty(STDIN_FILENO))
		fputc('\n', stderr);
	return first;
}

enum answer ask(struct selftest *test, const char *question)
{
	while (!test->unattended) {
		int letter;

		fprintf(stderr, "> %s [yes/no/skip] ", question);
		letter = read_line(test);
		if (letter == 'y' || letter == 'n')
			return letter == 'y' ? ANSWER_YES : ANSWER_NO;
		if (letter == 's')
			break;
	}
	return ANSWER_NONE;
}
