// SPDX-License-Identifier: GPL-2.0-only
/* smartlcdctl list and info */
#include <stdio.h>

#include "apply/thermometers.h"
#include "common/undriven.h"
#include "ctl/ctl.h"

static const char *const keys[] = {
	[SMARTLCD_FIELD_NAME] = "name",
	[SMARTLCD_FIELD_ID] = "id",
	[SMARTLCD_FIELD_DEVNODE] = "device",
	[SMARTLCD_FIELD_SYSPATH] = "sysfs",
	[SMARTLCD_FIELD_MODEL] = "model",
	[SMARTLCD_FIELD_SERIAL] = "serial",
	[SMARTLCD_FIELD_VERSION] = "version",
	[SMARTLCD_FIELD_BUS] = "bus",
	[SMARTLCD_FIELD_STATE] = "state",
	[SMARTLCD_FIELD_CARD] = "card",
	[SMARTLCD_FIELD_FB] = "fb",
};

/* The bad lines of the display's file, for whoever may read that. */
static void print_faults(const struct ctl *ctl, const struct smartlcd_entry *entry)
{
	struct display_conf conf;

	if (conf_load(&conf, smartlcd_entry_get(entry, SMARTLCD_FIELD_SYSPATH)) == -EACCES)
		conf.fault_count = 0;
	thermometers_check(&conf, smartlcd_entry_get(entry, SMARTLCD_FIELD_SYSPATH));
	fflush(stdout);
	if (ctl->json)
		json_array("faults");
	for (size_t i = 0; i < conf.fault_count; i++) {
		if (ctl->json)
			json_string(NULL, conf.faults[i]);
		else
			ctl_warn("%s", conf.faults[i]);
	}
	if (ctl->json)
		json_end();
}

static void print_fields(const struct ctl *ctl, const struct smartlcd_entry *entry)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		const char *value = smartlcd_entry_get(entry, i);

		if (ctl->json)
			json_string(keys[i], *value ? value : NULL);
		else if (*value)
			printf("%-8s %s\n", keys[i], value);
	}
}

static void print_row(const struct ctl *ctl, const struct smartlcd_entry *entry)
{
	if (ctl->json) {
		json_object(NULL);
		print_fields(ctl, entry);
		print_faults(ctl, entry);
		json_end();
		return;
	}
	printf("%-11s %-9s %-7s %-9s %s\n", smartlcd_entry_get(entry, SMARTLCD_FIELD_NAME),
	       smartlcd_entry_get(entry, SMARTLCD_FIELD_MODEL),
	       smartlcd_entry_get(entry, SMARTLCD_FIELD_BUS),
	       smartlcd_entry_get(entry, SMARTLCD_FIELD_STATE),
	       smartlcd_entry_get(entry, SMARTLCD_FIELD_SERIAL));
	print_faults(ctl, entry);
}

static void print_undriven(void)
{
	ctl_warn("%s", smartlcd_error());
}

static int list(struct ctl *ctl, int argc, char **argv)
{
	const struct smartlcd_entry *only = NULL;
	int ret = ctl_only_operands(ctl, argc, argv, 0, 0) ?: smartlcd_list_new(&ctl->list);

	if (!ret && ctl->device)
		ret = ctl_find(ctl, &only);
	if (ret)
		return ret;

	if (ctl->json)
		json_array(NULL);
	else if (smartlcd_list_count(ctl->list))
		puts("NAME        MODEL     BUS     STATE     SERIAL");
	else
		fputs("No displays found.\n", stderr);
	for (size_t i = 0; i < smartlcd_list_count(ctl->list); i++)
		if (!only || only == smartlcd_list_get(ctl->list, i))
			print_row(ctl, smartlcd_list_get(ctl->list, i));
	json_finish();
	fflush(stdout);
	if (!only)
		slcd_find_undriven(print_undriven);
	return 0;
}

static int info(struct ctl *ctl, int argc, char **argv)
{
	const struct smartlcd_info *about;
	struct smartlcd_display *display = NULL;
	int ret = ctl_only_operands(ctl, argc, argv, 0, 0) ?: ctl_open(ctl, &display);

	if (ret)
		return ret;
	about = smartlcd_display_info(display);

	if (ctl->json)
		json_object(NULL);
	print_fields(ctl, smartlcd_display_entry(display));
	if (ctl->json) {
		json_int("width", about->width);
		json_int("height", about->height);
		json_int("link_rate", about->link_rate);
	} else {
		printf("size     %ux%u\nlink     %u bytes/s\n", about->width, about->height,
		       about->link_rate);
	}
	print_faults(ctl, smartlcd_display_entry(display));
	json_finish();
	return 0;
}

CTL_COMMAND(list, .name = "list", .summary = "List the displays", .run = list);
CTL_COMMAND(info, .name = "info", .summary = "Describe a display", .run = info);
