// SPDX-License-Identifier: GPL-2.0-only
/* Decodes in a child whose memory is limited, for a library whose needs cannot be foretold. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "picture.h"

/* With the libraries' code and the mapped file, this stays under 500 MB. */
#define CHILD_MEMORY	450000000
#define CHILD_SECONDS	600

struct outcome {
	int ret;
	struct convert_error err;
	unsigned int width, height;
	uint8_t pixels[];
};

static void lower_limit(int resource, rlim_t most)
{
	struct rlimit limit;

	if (!getrlimit(resource, &limit) && limit.rlim_cur > most) {
		limit.rlim_cur = most;
		setrlimit(resource, &limit);
	}
}

static void run_child(struct source src, const struct convert_options *options, picture_fn decode,
		      struct outcome *outcome)
{
	struct picture picture;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	lower_limit(RLIMIT_DATA, CHILD_MEMORY);
	lower_limit(RLIMIT_CPU, CHILD_SECONDS);
	/* A library that runs out of memory may print something, and abort. */
	lower_limit(RLIMIT_CORE, 0);
	dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);

	src.err = &outcome->err;
	outcome->ret = decode(&src, options, &picture);
	if (!outcome->ret) {
		outcome->width = picture.width;
		outcome->height = picture.height;
		memcpy(outcome->pixels, picture.pixels, picture_area(&picture) * CHANNELS);
	}
	_exit(EXIT_SUCCESS);
}

static int collect(const struct source *src, pid_t child, const struct outcome *outcome,
		   struct picture *picture)
{
	int status, ret = wait_for_child(src, child, &status);

	if (ret)
		return ret;
	if (status || outcome->ret == -ENOMEM)
		return source_fail(src, -EFBIG,
				   "is %s that needs more than %d MB to decode, or is damaged; save it as JPEG",
				   src->kind, PICTURE_MEMORY_MB);
	if (outcome->ret) {
		*src->err = outcome->err;
		return outcome->ret;
	}
	*picture = (struct picture){ outcome->width, outcome->height, NULL };
	picture->pixels = calloc(picture_area(picture), CHANNELS);
	if (!picture->pixels)
		return source_no_memory(src);
	memcpy(picture->pixels, outcome->pixels, picture_area(picture) * CHANNELS);
	return 0;
}

int picture_confine(const struct source *src, const struct convert_options *options,
		    picture_fn decode, struct picture *picture)
{
	size_t size = sizeof(struct outcome) + (size_t)options->width * options->height * CHANNELS;
	struct outcome *outcome = mmap(NULL, size, PROT_READ | PROT_WRITE,
				       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	pid_t child;
	int ret;

	if (outcome == MAP_FAILED)
		return source_no_memory(src);
	child = fork();
	if (!child)
		run_child(*src, options, decode, outcome);
	ret = collect(src, child, outcome, picture);
	munmap(outcome, size);
	return ret;
}
