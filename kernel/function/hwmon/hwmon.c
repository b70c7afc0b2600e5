// SPDX-License-Identifier: GPL-2.0-only
/* The hwmon attributes of a cooling board. */
#include <linux/hwmon-sysfs.h>
#include <linux/kstrtox.h>
#include <linux/log2.h>

#include "cooling.h"

#define DEFAULT_PULSES	2
#define MAX_PULSES	4

enum board_loop_field {
	LOOP_SENSOR,
	LOOP_TARGET,
	LOOP_MIN,
	LOOP_MAX,
	LOOP_STOP,
	LOOP_RESPONSE,
};

static int board_try_rpm(struct board *board, unsigned int fan, long *rpm)
{
	int err;

	mutex_lock(&board->read_lock);
	if (!reading_is_fresh(&board->tachs_state))
		reading_set(&board->tachs_state, smartlcd_cooling_read_tachs(board, board->tachs));
	err = board->tachs_state.err;
	if (!err && board->tachs[fan] < 0)
		err = board->tachs[fan];
	if (!err)
		*rpm = DIV_ROUND_CLOSEST((unsigned long)board->tachs[fan],
					 board->pulses_per_turn[fan]);
	mutex_unlock(&board->read_lock);
	return err;
}

static int board_read_rpm(struct board *board, unsigned int fan, long *rpm)
{
	int err;

	do {
		err = board_try_rpm(board, fan, rpm);
	} while (smartlcd_try_again(&board->tachs_retry[fan], &board->gave_up, err));
	return err;
}

static int board_try_temp(struct board *board, unsigned int sensor, long *temp)
{
	struct reading *state = &board->temps_state[sensor];
	int err;

	mutex_lock(&board->read_lock);
	if (!reading_is_fresh(state))
		reading_set(state, smartlcd_sensor_read(board, sensor, &board->temps[sensor]));
	err = state->err;
	*temp = board->temps[sensor];
	mutex_unlock(&board->read_lock);
	return err;
}

/* A sensor is at fault if its board answers, but has no reading of it. */
static int board_read_temp(struct board *board, u32 attr, unsigned int sensor, long *value)
{
	int err;

	do {
		err = board_try_temp(board, sensor, value);
	} while (smartlcd_try_again(&board->temps_retry[sensor], &board->gave_up, err));
	if (attr == hwmon_temp_input)
		return err == -EBADMSG ? -EIO : err;

	*value = err == -EBADMSG || err == -ENODATA;
	return *value ? 0 : err;
}

static bool board_settings_try_again(struct board *board, int err)
{
	return smartlcd_try_again(&board->settings_retry, &board->gave_up, err);
}

/* Any other failure of a write has left a safe setting, which is sent in the background. */
static bool board_wait_for_reset(struct smartlcd_retry *retry, int err)
{
	return err == -EHOSTDOWN && smartlcd_try_again(retry, NULL, err);
}

static long board_loop_field(const struct smartlcd_fan_auto *loop, enum board_loop_field field)
{
	const long values[] = {
		[LOOP_SENSOR] = BIT(loop->sensor),
		[LOOP_TARGET] = loop->target * 1000,
		[LOOP_MIN] = smartlcd_fan_pwm(loop->min),
		[LOOP_MAX] = smartlcd_fan_pwm(loop->max),
		[LOOP_STOP] = loop->stop,
		[LOOP_RESPONSE] = loop->response,
	};

	return values[field];
}

static int board_loop_read(struct board *board, unsigned int fan, enum board_loop_field field,
			   long *value)
{
	struct smartlcd_fan_auto loop;
	int err;

	do {
		err = smartlcd_fan_get_loop(board, fan, &loop);
	} while (board_settings_try_again(board, err));
	*value = board_loop_field(&loop, field);
	return err;
}

static int board_loop_edit(struct smartlcd_fan_auto *loop, unsigned int field, long value)
{
	if (field == LOOP_TARGET) {
		value = clamp_val(value, SMARTLCD_FAN_TARGET_MIN * 1000,
				  SMARTLCD_FAN_TARGET_MAX * 1000);
		loop->target = DIV_ROUND_CLOSEST(value, 1000);
	} else if (field == LOOP_SENSOR && value > 0 && value < BIT(SMARTLCD_SENSORS) &&
		   is_power_of_2(value)) {
		loop->sensor = ilog2(value);
	} else if (field == LOOP_MIN && value >= 0 && value <= U8_MAX) {
		loop->min = smartlcd_fan_percent(value);
	} else if (field == LOOP_MAX && value >= 0 && value <= U8_MAX) {
		loop->max = smartlcd_fan_percent(value);
	} else if (field == LOOP_STOP && (value == 0 || value == 1)) {
		loop->stop = value;
	} else if (field == LOOP_RESPONSE && value >= 0 && value <= SMARTLCD_FAN_RESPONSE_MAX) {
		loop->response = value;
	} else {
		return -EINVAL;
	}
	return loop->min < loop->max ? 0 : -EINVAL;
}

static int board_loop_write(struct board *board, unsigned int fan, enum board_loop_field field,
			    long value)
{
	struct smartlcd_retry retry = {};
	int err;

	do {
		err = smartlcd_fan_edit_loop(board, fan, board_loop_edit, field, value);
	} while (board_wait_for_reset(&retry, err));
	return err;
}

static int board_read_pwm(struct board *board, u32 attr, unsigned int fan, long *value)
{
	enum fan_mode mode;
	u8 pwm;
	int err;

	if (attr == hwmon_pwm_auto_channels_temp)
		return board_loop_read(board, fan, LOOP_SENSOR, value);

	do {
		err = smartlcd_fan_get(board, fan, &mode, &pwm);
	} while (board_settings_try_again(board, err));
	if (!err)
		*value = attr == hwmon_pwm_enable ? mode : pwm;
	return err;
}

static int board_read(struct device *dev, enum hwmon_sensor_types type, u32 attr, int channel,
		      long *value)
{
	struct board *board = dev_get_drvdata(dev);

	switch (type) {
	case hwmon_temp:
		return board_read_temp(board, attr, channel, value);
	case hwmon_pwm:
		return board_read_pwm(board, attr, channel, value);
	case hwmon_fan:
		if (attr == hwmon_fan_input)
			return board_read_rpm(board, channel, value);
		*value = READ_ONCE(board->pulses_per_turn[channel]);
		return 0;
	default:
		return -EOPNOTSUPP;
	}
}

static int board_read_string(struct device *dev, enum hwmon_sensor_types type, u32 attr,
			     int channel, const char **text)
{
	struct board *board = dev_get_drvdata(dev);

	*text = board->sensors.ids[channel];
	return 0;
}

static int board_write_pwm(struct board *board, u32 attr, unsigned int fan, long value)
{
	struct smartlcd_retry retry = {};
	int err;

	if (attr == hwmon_pwm_auto_channels_temp)
		return board_loop_write(board, fan, LOOP_SENSOR, value);
	if (value < 0 || value > (attr == hwmon_pwm_enable ? FAN_AUTO : U8_MAX))
		return -EINVAL;

	do {
		if (attr == hwmon_pwm_enable)
			err = smartlcd_fan_set_mode(board, fan, value);
		else
			err = smartlcd_fan_set_pwm(board, fan, value);
	} while (board_wait_for_reset(&retry, err));
	return err;
}

static int board_write(struct device *dev, enum hwmon_sensor_types type, u32 attr, int channel,
		       long value)
{
	struct board *board = dev_get_drvdata(dev);

	if (type == hwmon_fan) {
		if (value < 1 || value > MAX_PULSES)
			return -EINVAL;
		mutex_lock(&board->read_lock);
		WRITE_ONCE(board->pulses_per_turn[channel], value);
		mutex_unlock(&board->read_lock);
		return 0;
	}
	return board_write_pwm(board, attr, channel, value);
}

static umode_t board_is_visible(const void *data, enum hwmon_sensor_types type, u32 attr,
				int channel)
{
	const struct board *board = data;

	if (type == hwmon_temp)
		return READ_ONCE(board->shown) & BIT(channel) ? 0444 : 0;
	return type == hwmon_fan && attr == hwmon_fan_input ? 0444 : 0644;
}

static const struct hwmon_ops board_ops = {
	.is_visible = board_is_visible,
	.read = board_read,
	.read_string = board_read_string,
	.write = board_write,
};

static const u32 board_temp_config[SMARTLCD_SENSORS + 1] = {
	[0 ... SMARTLCD_SENSORS - 1] = HWMON_T_INPUT | HWMON_T_LABEL | HWMON_T_FAULT
};

static const u32 board_fan_config[SMARTLCD_FANS + 1] = {
	[0 ... SMARTLCD_FANS - 1] = HWMON_F_INPUT | HWMON_F_PULSES
};

static const u32 board_pwm_config[SMARTLCD_FANS + 1] = {
	[0 ... SMARTLCD_FANS - 1] = HWMON_PWM_INPUT | HWMON_PWM_ENABLE |
				    HWMON_PWM_AUTO_CHANNELS_TEMP
};

static const struct hwmon_channel_info board_temps = { hwmon_temp, board_temp_config };
static const struct hwmon_channel_info board_fans = { hwmon_fan, board_fan_config };
static const struct hwmon_channel_info board_pwms = { hwmon_pwm, board_pwm_config };

static const struct hwmon_channel_info *board_channels[] = {
	&board_temps,
	&board_fans,
	&board_pwms,
	NULL
};

static const struct hwmon_chip_info board_chip = {
	.ops = &board_ops,
	.info = board_channels,
};

static ssize_t loop_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sensor_device_attribute_2 *which = to_sensor_dev_attr_2(attr);
	long value;
	int err;

	err = board_loop_read(dev_get_drvdata(dev), which->index, which->nr, &value);
	if (err)
		return err;
	return sysfs_emit(buf, "%ld\n", value);
}

static ssize_t loop_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct sensor_device_attribute_2 *which = to_sensor_dev_attr_2(attr);
	long value;
	int err;

	err = kstrtol(buf, 10, &value);
	if (err)
		return err;

	err = board_loop_write(dev_get_drvdata(dev), which->index, which->nr, value);
	if (err)
		return err;
	return count;
}

/* A reset is not waited out, as the value would be stale by then. */
static ssize_t lease_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	int err;
	u8 pwm;

	if (kstrtou8(buf, 10, &pwm))
		return -EINVAL;

	err = smartlcd_fan_lease_pwm(dev_get_drvdata(dev), to_sensor_dev_attr(attr)->index, pwm);
	return err ? err : count;
}

static ssize_t sensor_ids_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return smartlcd_sensors_print(dev_get_drvdata(dev), buf);
}

static ssize_t sensor_ids_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	int err = smartlcd_sensors_renumber(dev_get_drvdata(dev), buf);

	return err ? err : count;
}
static DEVICE_ATTR_RW(sensor_ids);

static SENSOR_DEVICE_ATTR_WO(pwm1_lease, lease, 0);
static SENSOR_DEVICE_ATTR_WO(pwm2_lease, lease, 1);
static SENSOR_DEVICE_ATTR_WO(pwm3_lease, lease, 2);
static SENSOR_DEVICE_ATTR_WO(pwm4_lease, lease, 3);
static SENSOR_DEVICE_ATTR_2_RW(pwm1_target_temp, loop, LOOP_TARGET, 0);
static SENSOR_DEVICE_ATTR_2_RW(pwm1_auto_pwm_min, loop, LOOP_MIN, 0);
static SENSOR_DEVICE_ATTR_2_RW(pwm1_auto_pwm_max, loop, LOOP_MAX, 0);
static SENSOR_DEVICE_ATTR_2_RW(pwm1_auto_stop, loop, LOOP_STOP, 0);
static SENSOR_DEVICE_ATTR_2_RW(pwm1_auto_response, loop, LOOP_RESPONSE, 0);
static SENSOR_DEVICE_ATTR_2_RW(pwm2_target_temp, loop, LOOP_TARGET, 1);
static SENSOR_DEVICE_ATTR_2_RW(pwm2_auto_pwm_min, loop, LOOP_MIN, 1);
static SENSOR_DEVICE_ATTR_2_RW(pwm2_auto_pwm_max, loop, LOOP_MAX, 1);
static SENSOR_DEVICE_ATTR_2_RW(pwm2_auto_stop, loop, LOOP_STOP, 1);
static SENSOR_DEVICE_ATTR_2_RW(pwm2_auto_response, loop, LOOP_RESPONSE, 1);
static SENSOR_DEVICE_ATTR_2_RW(pwm3_target_temp, loop, LOOP_TARGET, 2);
static SENSOR_DEVICE_ATTR_2_RW(pwm3_auto_pwm_min, loop, LOOP_MIN, 2);
static SENSOR_DEVICE_ATTR_2_RW(pwm3_auto_pwm_max, loop, LOOP_MAX, 2);
static SENSOR_DEVICE_ATTR_2_RW(pwm3_auto_stop, loop, LOOP_STOP, 2);
static SENSOR_DEVICE_ATTR_2_RW(pwm3_auto_response, loop, LOOP_RESPONSE, 2);
static SENSOR_DEVICE_ATTR_2_RW(pwm4_target_temp, loop, LOOP_TARGET, 3);
static SENSOR_DEVICE_ATTR_2_RW(pwm4_auto_pwm_min, loop, LOOP_MIN, 3);
static SENSOR_DEVICE_ATTR_2_RW(pwm4_auto_pwm_max, loop, LOOP_MAX, 3);
static SENSOR_DEVICE_ATTR_2_RW(pwm4_auto_stop, loop, LOOP_STOP, 3);
static SENSOR_DEVICE_ATTR_2_RW(pwm4_auto_response, loop, LOOP_RESPONSE, 3);

static struct attribute *board_attrs[] = {
	&dev_attr_sensor_ids.attr,
	&sensor_dev_attr_pwm1_lease.dev_attr.attr,
	&sensor_dev_attr_pwm2_lease.dev_attr.attr,
	&sensor_dev_attr_pwm3_lease.dev_attr.attr,
	&sensor_dev_attr_pwm4_lease.dev_attr.attr,
	&sensor_dev_attr_pwm1_target_temp.dev_attr.attr,
	&sensor_dev_attr_pwm1_auto_pwm_min.dev_attr.attr,
	&sensor_dev_attr_pwm1_auto_pwm_max.dev_attr.attr,
	&sensor_dev_attr_pwm1_auto_stop.dev_attr.attr,
	&sensor_dev_attr_pwm1_auto_response.dev_attr.attr,
	&sensor_dev_attr_pwm2_target_temp.dev_attr.attr,
	&sensor_dev_attr_pwm2_auto_pwm_min.dev_attr.attr,
	&sensor_dev_attr_pwm2_auto_pwm_max.dev_attr.attr,
	&sensor_dev_attr_pwm2_auto_stop.dev_attr.attr,
	&sensor_dev_attr_pwm2_auto_response.dev_attr.attr,
	&sensor_dev_attr_pwm3_target_temp.dev_attr.attr,
	&sensor_dev_attr_pwm3_auto_pwm_min.dev_attr.attr,
	&sensor_dev_attr_pwm3_auto_pwm_max.dev_attr.attr,
	&sensor_dev_attr_pwm3_auto_stop.dev_attr.attr,
	&sensor_dev_attr_pwm3_auto_response.dev_attr.attr,
	&sensor_dev_attr_pwm4_target_temp.dev_attr.attr,
	&sensor_dev_attr_pwm4_auto_pwm_min.dev_attr.attr,
	&sensor_dev_attr_pwm4_auto_pwm_max.dev_attr.attr,
	&sensor_dev_attr_pwm4_auto_stop.dev_attr.attr,
	&sensor_dev_attr_pwm4_auto_response.dev_attr.attr,
	NULL
};
ATTRIBUTE_GROUPS(board);

int smartlcd_board_register(struct board *board)
{
	struct device *hwmon;

	hwmon = hwmon_device_register_with_info(&board->lcd->dev, board->name, board, &board_chip,
						board_groups);
	if (IS_ERR(hwmon))
		return PTR_ERR(hwmon);

	board->hwmon = hwmon;
	return 0;
}

void smartlcd_board_unregister(struct board *board)
{
	if (board->hwmon)
		hwmon_device_unregister(board->hwmon);
	board->hwmon = NULL;
}

void smartlcd_board_init_readings(struct board *board)
{
	mutex_init(&board->read_lock);
	memset(board->sensors.slots, SENSOR_GONE, sizeof(board->sensors.slots));
	memset(board->pulses_per_turn, DEFAULT_PULSES, sizeof(board->pulses_per_turn));
}
