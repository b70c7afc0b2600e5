/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* File names of the Crystalfontz storage back end. */
#ifndef SLCD_CRYSTALFONTZ_H
#define SLCD_CRYSTALFONTZ_H

#include "lib/storage/storage.h"
#include "protocol.h"

/* An open has two bytes in front of the name. */
#define CFA_MAX_NAME (CFA_MAX_DATA - 2)

/* As the CFA039A0 numbers them. */
enum {
	CFA_VOLUME_FLASH,
	CFA_VOLUME_CARD,
};

int cfa835_parse_name(struct smartlcd_storage *storage, const char *typed, char *name);
int cfa039a0_parse_name(struct smartlcd_storage *storage, const char *typed, char *name);
bool cfa_ignores_case(const char *name);

/* Store a parsed name as it goes into a packet, unterminated, and return its length. */
size_t cfa_wire_name(const char *name, uint8_t *wire);

#endif
