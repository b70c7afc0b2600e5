// SPDX-License-Identifier: GPL-2.0-only
/* A request to smartlcdd, with a progress bar and with Ctrl-C to cancel it. */
#include "transfer.h"

static int show_progress(void *context, const char *name, enum smartlcd_phase phase, uint64_t done,
			 uint64_t total)
{
	static const char *const verbs[] = {
		[SMARTLCD_PHASE_READ] = "reading",
		[SMARTLCD_PHASE_SAVE] = "saving old",
		[SMARTLCD_PHASE_WRITE] = "writing",
		[SMARTLCD_PHASE_VERIFY] = "verifying",
		[SMARTLCD_PHASE_ROLL_BACK] = "restoring",
	};

	(void)context;
	progress_show((unsigned int)phase < ARRAY_SIZE(verbs) ? verbs[phase] : "", name, done, total);
	return 0;
}

static enum smartlcd_cancel follow_interrupts(void *context)
{
	(void)context;
	if (!ctl_interrupted())
		return SMARTLCD_GO_ON;
	return ctl_interrupted() == 1 ? SMARTLCD_CANCEL_AND_WAIT : SMARTLCD_CANCEL_AND_LEAVE;
}

int transfer_prepare(struct ctl *ctl)
{
	const struct smartlcd_entry *display;
	int ret;

	if (ctl->service)
		return 0;
	ret = ctl_find(ctl, &display);
	if (ret)
		return ret;
	ret = smartlcd_service_new(smartlcd_entry_get(display, SMARTLCD_FIELD_ID), &ctl->service);
	if (ret)
		return ctl_library_error(ctl, ret);

	smartlcd_service_set_progress(ctl->service, show_progress, NULL);
	smartlcd_service_set_cancel(ctl->service, follow_interrupts, NULL);
	ctl_catch_interrupts();
	return 0;
}

int transfer_report(struct ctl *ctl, int result)
{
	progress_clear();
	if (result >= 0)
		return 0;
	return ctl_error(ctl, ctl_interrupted() ? -EINTR : result, "%s", smartlcd_error());
}
