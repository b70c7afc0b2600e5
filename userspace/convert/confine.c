// SPDX-License-Identifier: GPL-2.0-only
/* The converter runs as nobody, with no capabilities, and within limits. */
#include <grp.h>
#include <signal.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "confine.h"
#include "picture.h"

#define NOBODY			65534
#define FFMPEG_DATA_BYTES	2000000000
/* No module holds a larger one. */
#define FILE_BYTES		UINT32_MAX

/* It never goes above the hard limit that the user has set. */
static void set_limit(int resource, rlim_t soft, rlim_t hard)
{
	struct rlimit limit = {};

	getrlimit(resource, &limit);
	limit.rlim_max = MIN(limit.rlim_max, hard);
	limit.rlim_cur = MIN(limit.rlim_max, soft);
	setrlimit(resource, &limit);
}

/* Where root cannot become another user, as in some containers, it only loses capabilities. */
static bool stays_root(void)
{
	return (setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY)) && errno != EINVAL &&
	       errno != EPERM;
}

/* A service's system call filter may not let a needless capset() through. */
static bool keeps_capabilities(void)
{
	cap_t held = cap_get_proc(), none = cap_init();
	bool failed = !held || !none || (cap_compare(held, none) && cap_set_proc(none));

	cap_free(held);
	cap_free(none);
	return failed;
}

int confine(void)
{
	set_limit(RLIMIT_DATA, PICTURE_DATA_BYTES, FFMPEG_DATA_BYTES);
	set_limit(RLIMIT_FSIZE, FILE_BYTES, FILE_BYTES);
	set_limit(RLIMIT_CORE, 0, 0);
	signal(SIGXFSZ, SIG_IGN);
	/* A change of user forgets the signal for the parent's death, so that comes last. */
	if ((!geteuid() && stays_root()) || keeps_capabilities() ||
	    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_PDEATHSIG, SIGKILL))
		return slcd_errno();
	/* It must not be able to type on the user's terminal. */
	setsid();
	return 0;
}

void confine_seconds(unsigned int seconds)
{
	set_limit(RLIMIT_CPU, seconds, RLIM_INFINITY);
}

void confine_ffmpeg(void)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	set_limit(RLIMIT_CPU, RLIM_INFINITY, RLIM_INFINITY);
	set_limit(RLIMIT_DATA, FFMPEG_DATA_BYTES, FFMPEG_DATA_BYTES);
}
