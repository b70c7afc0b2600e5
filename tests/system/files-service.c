// SPDX-License-Identifier: GPL-2.0-only
/* A user of the published library: "files-service FILE COPY" takes FILE through smartlcdd. */
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>

#include <smartlcd.h>

static void check(int result)
{
	if (result < 0)
		errx(1, "%s", smartlcd_error());
}

static int print_file(void *context, const char *name, uint64_t size, uint32_t flags)
{
	printf("%s %s %" PRIu64 " %" PRIu32 "\n", (const char *)context, name, size, flags);
	return 0;
}

static int cancel(void *context, const char *name, enum smartlcd_phase phase, uint64_t done,
		  uint64_t total)
{
	(void)name, (void)phase, (void)done, (void)total;
	++*(int *)context;
	return 1;
}

int main(int argc, char **argv)
{
	struct smartlcd_service *service;
	int file, calls = 0, result;

	if (argc != 3)
		errx(2, "usage: files-service FILE COPY");
	file = open(argv[1], O_RDONLY);
	check(smartlcd_service_new(NULL, &service));
	check(smartlcd_service_put(service, "first.bin", file, print_file, "put"));
	check(smartlcd_service_copy(service, "first.bin", "second.bin"));
	check(smartlcd_service_remove(service, "first.bin"));

	smartlcd_service_set_progress(service, cancel, &calls);
	result = smartlcd_service_put(service, "third.bin", file, NULL, NULL);
	printf("cancelled %d %d\n", result, calls > 0);
	smartlcd_service_set_progress(service, NULL, NULL);

	check(smartlcd_service_list(service, print_file, "listed"));
	check(smartlcd_service_get(service, "second.bin", open(argv[2], O_WRONLY | O_CREAT, 0644)));
	smartlcd_service_free(service);
	return 0;
}
