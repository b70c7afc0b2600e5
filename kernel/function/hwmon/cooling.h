/* SPDX-License-Identifier: GPL-2.0-only */
/* A board of fans and thermometers: one hwmon chip. */
#ifndef SMARTLCD_COOLING_H
#define SMARTLCD_COOLING_H

#include <linux/hwmon.h>

#include <smartlcd/device.h>

#include "retry.h"
#include "reading.h"

#define FAN_MAX_PERCENT	100

/* The values of pwmN_enable. */
enum fan_mode {
	FAN_FULL,
	FAN_MANUAL,
	FAN_AUTO,
};

/**
 * struct fan - what the host has asked of a fan
 * @owned: it has asked for anything at all; until then the fan is left alone
 * @mode: valid if @owned
 * @pwm: valid if @owned and not in %FAN_AUTO
 * @tuned: @loop was set by the host
 * @loop: valid if @tuned; its sensor is a channel, not a slot
 * @leased: in %FAN_MANUAL, @pwm gives way to full power at @lease_end
 * @lease_end: in jiffies
 */
struct fan {
	bool owned;
	enum fan_mode mode;
	u8 pwm;
	bool tuned;
	struct smartlcd_fan_auto loop;
	bool leased;
	unsigned long lease_end;
};

#define SENSOR_GONE	(-1)

/**
 * struct sensor_map - a board's thermometers, by their hwmon channels
 * @ids: whose each channel is; empty if it is unused
 * @slots: where the board has that thermometer now, or %SENSOR_GONE
 */
struct sensor_map {
	char ids[SMARTLCD_SENSORS][SMARTLCD_ID_SIZE];
	s8 slots[SMARTLCD_SENSORS];
};

struct board {
	struct smartlcd *lcd;
	const struct smartlcd_cooling_ops *ops;
	char id[SMARTLCD_ID_SIZE];
	char name[64];
	struct list_head node;
	struct device *hwmon;
	struct smartlcd_gpio *gpio;

	/* Its place, and its thermometers'. Moving either takes @read_lock, then @fan_lock. */
	u8 index;
	struct sensor_map sensors;

	/* When the tachometers were last read, and woken; guarded by the chain's tach_lock. */
	bool tach_awake;
	unsigned int tach_restores;
	unsigned long tach_read, tach_ready;

	/* Guards the readings, @pulses_per_turn, and which channels the chip is to have. */
	struct mutex read_lock;
	u16 shown;
	bool chip_outdated;
	struct reading tachs_state, temps_state[SMARTLCD_SENSORS];
	long tachs[SMARTLCD_FANS], temps[SMARTLCD_SENSORS];
	u8 pulses_per_turn[SMARTLCD_FANS];

	/* For smartlcd_try_again(). */
	struct smartlcd_retry temps_retry[SMARTLCD_SENSORS], tachs_retry[SMARTLCD_FANS];
	struct smartlcd_retry settings_retry;
	unsigned long gave_up;

	/* Guards the rest. Apart from @read_lock, so that no reader delays the fail-safe. */
	struct mutex fan_lock;
	struct fan fans[SMARTLCD_FANS];
	/* What the board had when it last answered, if it is @known at all. */
	bool known, has_loops;
	struct reading settings_state;
	struct smartlcd_fan_power power;
	struct smartlcd_fan_auto loops[SMARTLCD_FANS];
	/* For the fans that are not owned: as they were found, and when a program fed them. */
	struct smartlcd_fan_power others;
	bool others_fed;
	unsigned long others_fed_at;
	/* The board may not have what @fans say. */
	bool unsettled;
	struct delayed_work feed;
};

/* cooling.c */
int smartlcd_cooling_read_tachs(struct board *board, long *pulses);
int smartlcd_board_check_place(struct board *board);
void smartlcd_cooling_renew_chips(struct smartlcd *lcd);

/* sensors.c */
int smartlcd_sensors_channel(const struct sensor_map *map, int slot);
int smartlcd_sensors_search(struct board *board, bool afresh);
ssize_t smartlcd_sensors_print(struct board *board, char *buf);
int smartlcd_sensors_renumber(struct board *board, const char *text);
/* These two need &board.read_lock. */
void smartlcd_sensors_verify(struct board *board, unsigned long channels);
int smartlcd_sensor_read(struct board *board, unsigned int channel, long *temp);

/* hwmon.c */
void smartlcd_board_init_readings(struct board *board);
int smartlcd_board_register(struct board *board);
void smartlcd_board_unregister(struct board *board);

/* fan.c */
void smartlcd_fans_init(struct board *board);
void smartlcd_fans_doubt(struct board *board);
bool smartlcd_fans_are_taken(struct board *board);
void smartlcd_fans_changed(struct board *board, bool fed);
int smartlcd_fans_follow_sensors(struct board *board, const struct sensor_map *map,
				 bool renumbered);
void smartlcd_fans_restore(struct board *board);
void smartlcd_fans_stop(struct board *board, bool hand_back);
int smartlcd_fan_get(struct board *board, unsigned int fan, enum fan_mode *mode, u8 *pwm);
int smartlcd_fan_set_mode(struct board *board, unsigned int fan, enum fan_mode mode);
int smartlcd_fan_set_pwm(struct board *board, unsigned int fan, u8 pwm);
int smartlcd_fan_lease_pwm(struct board *board, unsigned int fan, u8 pwm);
int smartlcd_fan_get_loop(struct board *board, unsigned int fan, struct smartlcd_fan_auto *loop);
int smartlcd_fan_edit_loop(struct board *board, unsigned int fan,
			   int (*edit)(struct smartlcd_fan_auto *loop, unsigned int field,
				       long value),
			   unsigned int field, long value);
u8 smartlcd_fan_percent(u8 pwm);
u8 smartlcd_fan_pwm(u8 percent);

#endif
