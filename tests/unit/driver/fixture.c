// SPDX-License-Identifier: GPL-2.0-only
#include "fixture.h"

struct smartlcd *lcd;

/* The shim's checks may fail in any thread, and cmocka can leave only the first. */
void fuzz_fail(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: %s does not hold\n", file, line, condition);
	abort();
}

void new_machine(void)
{
	machine_free_down_to(0);
	machine = (struct machine){};
	lcd = machine_alloc(sizeof(*lcd));
}
