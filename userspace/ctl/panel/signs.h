/* SPDX-License-Identifier: GPL-2.0-only */
/* What is shown for the signs that scripts like to print, and that small fonts lack. */
#ifndef CTL_SIGNS_H
#define CTL_SIGNS_H

#include <stdbool.h>

#include "canvas.h"

/* A commoner character that means the same as @code, or else @code. */
uint32_t sign_stand_in(uint32_t code);
/*
 * Draw a check, a cross or a warning sign into @box of @coverage, which has a byte a pixel.
 * Returns false for any other character, and if there is too little room.
 */
bool sign_draw(uint32_t code, uint8_t *coverage, int pitch, struct box box);

#endif
