/* SPDX-License-Identifier: GPL-2.0-only */
/* The built-in pages, which are the sections of one struct page. */
#ifndef CTL_STATUS_HOST_PAGE_H
#define CTL_STATUS_HOST_PAGE_H

#include "facts.h"
#include "page.h"

enum section {
	SECTION_SYSTEM,
	SECTION_STORAGE,
	SECTION_NETWORK,
	SECTION_SENSORS,
	SECTIONS
};

/* Add a section, unless it would be empty. Its graphs point into @facts. */
void host_page_add(struct page *page, enum section section, const struct facts *facts,
		   const struct wishes *wishes);

#endif
