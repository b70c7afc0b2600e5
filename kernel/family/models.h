/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SMARTLCD_MODELS_H
#define SMARTLCD_MODELS_H

#include <smartlcd/device.h>

extern const struct smartlcd_model smartlcd_cfa835;
extern const struct smartlcd_model smartlcd_cfa039a0;
extern const struct smartlcd_model smartlcd_glk;
extern const struct smartlcd_model smartlcd_pdscreen;

#endif
