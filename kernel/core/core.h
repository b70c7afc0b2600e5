/* SPDX-License-Identifier: GPL-2.0-only */
/* Calls between the files of the core. */
#ifndef SMARTLCD_CORE_H
#define SMARTLCD_CORE_H

#include <smartlcd/device.h>

extern const struct file_operations smartlcd_fops;
extern const struct dev_pm_ops smartlcd_pm_ops;
extern const struct attribute_group *smartlcd_groups[];

const struct smartlcd_model *smartlcd_find_model(const char *name);

void smartlcd_link_init(struct smartlcd *lcd);
bool smartlcd_link_set_state(struct smartlcd *lcd, enum smartlcd_link_state state);
void smartlcd_link_listen(struct smartlcd *lcd, bool on);

void smartlcd_identity_init(struct smartlcd *lcd);
void smartlcd_identity_take(struct smartlcd *lcd);
void smartlcd_identity_drop(struct smartlcd *lcd);

int smartlcd_class_shutdown(struct device *dev);

void smartlcd_baud_init(struct smartlcd *lcd);
int smartlcd_baud_set(struct smartlcd *lcd, unsigned int wanted);
void smartlcd_baud_stop(struct smartlcd *lcd);

void smartlcd_recovery_init(struct smartlcd *lcd);
void smartlcd_recovery_start(struct smartlcd *lcd);
void smartlcd_recovery_stop(struct smartlcd *lcd);
int smartlcd_link_resync(struct smartlcd *lcd);

void smartlcd_poll_init(struct smartlcd *lcd);
int smartlcd_poll_start(struct smartlcd *lcd);
void smartlcd_poll_stop(struct smartlcd *lcd);
void smartlcd_poll_pause(struct smartlcd *lcd, bool pause);
bool smartlcd_poll_once(struct smartlcd *lcd, bool peek);
void smartlcd_poll_overdue(struct smartlcd *lcd);

int smartlcd_enter(struct smartlcd *lcd);
void smartlcd_leave(struct smartlcd *lcd);
int smartlcd_run_batch(struct smartlcd *lcd, const struct smartlcd_batch *batch, u32 claims,
		       bool trusted);
void smartlcd_report_cleared(struct smartlcd *lcd);
void smartlcd_cdev_close(struct smartlcd *lcd);

void smartlcd_debugfs_init(void);
void smartlcd_debugfs_exit(void);
void smartlcd_debugfs_add(struct smartlcd *lcd);

#endif
