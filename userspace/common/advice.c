// SPDX-License-Identifier: LGPL-2.1-or-later
/* What would help a user who was refused. */
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "advice.h"

/* For an entry of the accounts, with the names of a group's members. */
#define ENTRY_SIZE 16384

/* The file, or else the directory that hides it. Returns the rights needed there, or 0. */
static int find_obstacle(const char *path, int wanted, struct stat *st)
{
	char place[PATH_MAX], *slash;

	slcd_copy_string(place, sizeof(place), path);
	while (stat(place, st)) {
		slash = strrchr(place, '/');
		if (!slash)
			return 0;
		*slash = '\0';
		wanted = X_OK;
	}
	return wanted;
}

static bool is_listed(const struct group *group, const char *user)
{
	for (char **member = group->gr_mem; *member; member++)
		if (!strcmp(*member, user))
			return true;
	return false;
}

static void advise(char *text, size_t size, const char *path, int wanted)
{
	char group_entry[ENTRY_SIZE], user_entry[ENTRY_SIZE];
	struct passwd user_fields, *user = NULL;
	struct group group_fields, *group = NULL;
	struct stat st = {};

	wanted = find_obstacle(path, wanted, &st);
	/* R_OK, W_OK and X_OK are the bits of the mode. */
	if (wanted && st.st_gid && (int)(st.st_mode >> 3 & wanted) == wanted)
		getgrgid_r(st.st_gid, &group_fields, group_entry, sizeof(group_entry), &group);
	getpwuid_r(geteuid(), &user_fields, user_entry, sizeof(user_entry), &user);

	if (!geteuid() || (group && (st.st_gid == getegid() || group_member(st.st_gid))))
		slcd_format(text, size, "a sandbox or a security module is in the way");
	else if (!group)
		slcd_format(text, size, "no group may use it, so use sudo");
	else if (user && is_listed(group, user->pw_name))
		slcd_format(text, size, "you have joined the %s group, so log in again",
			    group->gr_name);
	else
		slcd_format(text, size,
			    "join the %s group with 'sudo usermod -aG %s %s', and log in again",
			    group->gr_name, group->gr_name, user ? user->pw_name : "USER");
}

int slcd_fail_to_open(const char *path, int wanted)
{
	char advice[256];

	if (errno != EACCES)
		return slcd_fail_errno("cannot open %s", path);
	advise(advice, sizeof(advice), path, wanted);
	return slcd_fail(-EACCES, "cannot open %s: permission denied; %s", path, advice);
}

const char *slcd_admin_advice(void)
{
	return geteuid() ? "run it as root" : "a container or a sandbox keeps that from root here";
}
