// SPDX-License-Identifier: GPL-2.0-only
#include <dlfcn.h>
#include <string.h>

#include "library.h"

int library_load(const struct source *src, const struct library *library)
{
	/* It stays loaded, and a second call finds it there. */
	void *handle = dlopen(library->soname, RTLD_NOW);

	if (!handle)
		return source_fail(src, -ENOPKG, "reading %s needs %s; install it (%s)", src->kind,
				   library->soname, dlerror());
	for (size_t i = 0; library->names[i]; i++) {
		void *function = dlsym(handle, library->names[i]);

		if (!function)
			return source_fail(src, -ENOPKG, "reading %s needs a newer %s, with %s",
					   src->kind, library->soname, library->names[i]);
		memcpy((char *)library->functions + i * sizeof(function), &function, sizeof(function));
	}
	return 0;
}

int library_left_out(const struct source *src, const char *name)
{
	return source_fail(src, -ENOPKG, "reading %s needs %s, without which this program was built",
			   src->kind, name);
}
