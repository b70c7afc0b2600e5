// SPDX-License-Identifier: GPL-2.0-only
/* Analogue inputs and the light sensor, as an IIO device. */
#include <linux/iio/iio.h>

#include "function.h"

struct smartlcd_iio {
	struct smartlcd *lcd;
	struct iio_chan_spec channels[SMARTLCD_MAX_ADCS + 1];
};

static int smartlcd_iio_read(struct iio_dev *iio, const struct iio_chan_spec *channel, int *value,
			     int *value2, long what)
{
	struct smartlcd *lcd = ((struct smartlcd_iio *)iio_priv(iio))->lcd;
	const struct smartlcd_adc_ops *adc = lcd->features.adc;

	if (what == IIO_CHAN_INFO_SCALE) {
		*value = adc->full_scale_mv;
		*value2 = adc->bits;
		return IIO_VAL_FRACTIONAL_LOG2;
	}

	if (channel->type == IIO_LIGHT)
		*value = lcd->features.read_light(lcd);
	else
		*value = adc->read(lcd, channel->channel);
	return *value < 0 ? *value : IIO_VAL_INT;
}

static const struct iio_info smartlcd_iio_info = {
	.read_raw = smartlcd_iio_read,
};

int smartlcd_iio_add(struct smartlcd *lcd)
{
	const struct smartlcd_adc_ops *adc = lcd->features.adc;
	struct smartlcd_iio *priv;
	struct iio_dev *iio;
	unsigned int count;

	iio = devm_iio_device_alloc(&lcd->dev, sizeof(*priv));
	if (!iio)
		return -ENOMEM;

	priv = iio_priv(iio);
	priv->lcd = lcd;
	for (count = 0; adc && count < adc->count; count++)
		priv->channels[count] = (struct iio_chan_spec){
			.type = IIO_VOLTAGE,
			.indexed = 1,
			.channel = count,
			.info_mask_separate = BIT(IIO_CHAN_INFO_RAW),
			.info_mask_shared_by_type = BIT(IIO_CHAN_INFO_SCALE),
		};
	if (lcd->features.read_light)
		priv->channels[count++] = (struct iio_chan_spec){
			.type = IIO_LIGHT,
			.info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED),
		};

	iio->name = lcd->model->name;
	iio->info = &smartlcd_iio_info;
	iio->modes = INDIO_DIRECT_MODE;
	iio->channels = priv->channels;
	iio->num_channels = count;
	return devm_iio_device_register(&lcd->dev, iio);
}
