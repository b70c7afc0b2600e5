/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The numbers of the Crystalfontz protocol that code needs beside the catalogue's tables. */
#ifndef SLCD_CRYSTALFONTZ_PROTOCOL_H
#define SLCD_CRYSTALFONTZ_PROTOCOL_H

#include <string.h>

#include "common/crc.h"

#define crc_ccitt slcd_crc_ccitt
#include <shared/cfa-framing.h>
#include <shared/cfa-numbers.h>

/* A subcommand of CFA_FONT, and its way of giving the place. */
#define CFA835_PRINT		1
#define CFA835_AT_PIXEL		1

/* The escape byte in the datasheet's example. Its text gives the next. */
#define CFA835_USUAL_ESCAPE	3

#define CFA_TEXT_ROWS		4
#define CFA_CHARACTERS		8

#endif
