// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "lib/service/protocol.h"
#include "upload.h"

struct upload {
	struct ctl *ctl;
	smartlcd_source_fn source;
	void *context;
	bool *written;
	/* The files, and those whose place among the results is known. */
	size_t count, told;
	/* Of the first refusal, which the result of the request repeats. */
	int code;
	char text[SLCD_ERROR_MAX];
};

int upload_target(struct ctl *ctl, struct convert_target *target)
{
	struct smartlcd_display *display;
	const struct smartlcd_info *info;
	int ret = ctl_open(ctl, &display);

	if (ret)
		return ret;
	info = smartlcd_display_info(display);
	*target = (struct convert_target){
		.model = info->model, .width = info->width, .height = info->height,
	};
	return 0;
}

void upload_warn_if_unusable(const struct convert_target *target, int fd, const char *local,
			     const char *remedy)
{
	struct convert_error why, closer;
	bool picture;
	int verdict = convert_check_headers(target, fd, local, &picture, &why);
	/* Starting the converter takes longer than sending a small file. */
	int inspected = picture ? convert_check(target, fd, local, &closer) : -ENOPKG;

	if (inspected >= 0) {
		verdict = inspected;
		why = closer;
	}
	if (verdict != CONVERT_USABLE)
		ctl_warn("%s%s", why.text, verdict == CONVERT_NEEDED ? remedy : "");
}

bool upload_looks_usable(const struct convert_target *target, int fd, const char *local)
{
	struct convert_error why;
	bool picture;

	return convert_check_headers(target, fd, local, &picture, &why) == CONVERT_USABLE;
}

/* Results come in the files' order, but a refusal does not tell which place it had. */
static void note_result(struct upload *upload, bool written)
{
	size_t end = upload->code ? upload->count : upload->told + 1;

	if (upload->code && !written)
		return;
	for (; upload->written && upload->told < MIN(end, upload->count); upload->told++)
		upload->written[upload->told] = written;
}

static int open_file(void *context, size_t index, const char **name)
{
	const struct upload *upload = context;

	return upload->source(upload->context, index, name);
}

static int print_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	struct upload *upload = context;
	bool unchanged = flags & SMARTLCD_FILE_UNCHANGED;
	bool verified = !(flags & SMARTLCD_FILE_UNVERIFIED);
	const char *written = verified ? "written and verified" : "written, but not read back";

	note_result(upload, !unchanged);
	progress_clear();
	if (!upload->ctl->json) {
		printf("%s: %" PRIu64 " bytes, %s\n", name, size, unchanged ? "already there" : written);
		return 0;
	}
	json_object(NULL);
	json_string("name", name);
	json_int("size", (int64_t)size);
	json_bool("changed", !unchanged);
	if (!verified)
		json_bool("verified", false);
	json_end();
	return 0;
}

static int print_refusal(void *context, const char *name, int err)
{
	struct upload *upload = context;
	int code;

	(void)name;
	if (!upload->code)
		slcd_copy_string(upload->text, sizeof(upload->text), smartlcd_error());
	code = transfer_report(upload->ctl, err);
	upload->code = upload->code ?: code;
	return 0;
}

int upload_send(struct ctl *ctl, size_t count, smartlcd_source_fn source, void *context,
		bool *written)
{
	struct upload upload = {
		.ctl = ctl, .source = source, .context = context, .written = written, .count = count,
	};
	int ret = transfer_prepare(ctl);

	if (ret)
		return ret;
	ret = slcd_service_put_each(ctl->service, count, open_file, print_file, print_refusal, &upload);
	if (upload.code && !strcmp(smartlcd_error(), upload.text))
		ret = 0;
	return transfer_report(ctl, ret) ?: upload.code;
}
