// SPDX-License-Identifier: GPL-2.0-only
/* WebP, still or animated, through libwebp. */
#include <string.h>

#include "convert/picture.h"
#include "library.h"

#ifdef HAVE_WEBP
#include <webp/decode.h>
#include <webp/demux.h>

/* libwebpdemux brings libwebp along. */
#define FUNCTIONS(X) X(WebPDemuxInternal) X(WebPDemuxDelete) X(WebPDemuxGetI) \
	X(WebPDemuxGetChunk) X(WebPDemuxReleaseChunkIterator) X(WebPInitDecoderConfigInternal) \
	X(WebPGetFeaturesInternal) X(WebPDecode) X(WebPFreeDecBuffer) \
	X(WebPAnimDecoderNewInternal) X(WebPAnimDecoderHasMoreFrames) X(WebPAnimDecoderGetNext) \
	X(WebPAnimDecoderDelete)
OPTIONAL_LIBRARY(webp, "libwebpdemux.so.2", FUNCTIONS);

#define RIFF_HEADER_SIZE	8
#define FORMAT_LOSSY		1
/* Browsers give such a frame a tenth of a second. */
#define TOO_BRIEF_MS		10
#define USUAL_FRAME_MS		100

static int describe(const struct source *src, struct picture_info *info)
{
	const WebPData data = { src->data, src->size };
	int ret = library_load(src, &webp_library);
	WebPChunkIterator exif;
	WebPDemuxer *file;

	if (ret)
		return ret;
	if (get_le(src->data + 4, 4) > src->size - RIFF_HEADER_SIZE)
		return source_cut_short(src);
	file = webp.WebPDemuxInternal(&data, 0, NULL, WEBP_DEMUX_ABI_VERSION);
	if (!file)
		return source_damaged(src, "its chunks do not parse");
	info->width = webp.WebPDemuxGetI(file, WEBP_FF_CANVAS_WIDTH);
	info->height = webp.WebPDemuxGetI(file, WEBP_FF_CANVAS_HEIGHT);
	info->animated = webp.WebPDemuxGetI(file, WEBP_FF_FORMAT_FLAGS) & ANIMATION_FLAG;
	if (webp.WebPDemuxGetChunk(file, "EXIF", 1, &exif)) {
		info->orientation = exif_orientation(exif.chunk.bytes, exif.chunk.size);
		webp.WebPDemuxReleaseChunkIterator(&exif);
	}
	webp.WebPDemuxDelete(file);
	return picture_begin(src, info, NULL);
}

/* libwebp scales as it decodes, but holds a lossless picture, and any alpha, whole. */
static int read_still(const struct source *src, const struct picture_info *info,
		      struct scaler *scaler)
{
	uint64_t memory = src->size, area = (uint64_t)info->width * info->height;
	unsigned int width = info->width, height = info->height;
	WebPDecoderConfig config;
	VP8StatusCode status;
	int ret;

	if (!webp.WebPInitDecoderConfigInternal(&config, WEBP_DECODER_ABI_VERSION) ||
	    webp.WebPGetFeaturesInternal(src->data, src->size, &config.input, WEBP_DECODER_ABI_VERSION))
		return source_damaged(src, "its header does not parse");
	if (scaler_start(scaler, info) || scaler_reduce(scaler, &width, &height))
		return source_no_memory(src);
	if (config.input.format != FORMAT_LOSSY)
		memory += area * CHANNELS;
	else if (config.input.has_alpha)
		memory += area * (CHANNELS + 1);
	ret = picture_afford(src, info, memory + (uint64_t)width * height * CHANNELS);
	if (ret)
		return ret;

	config.output.colorspace = MODE_RGBA;
	config.options.use_scaling = width != info->width || height != info->height;
	config.options.scaled_width = (int)width;
	config.options.scaled_height = (int)height;
	status = webp.WebPDecode(src->data, src->size, &config);
	if (status == VP8_STATUS_OUT_OF_MEMORY)
		return source_no_memory(src);
	if (status)
		return source_damaged(src, "its pixels do not decode");
	for (size_t y = 0; y < height; y++)
		scaler_add_row(scaler, y, config.output.u.RGBA.rgba + y * config.output.u.RGBA.stride);
	webp.WebPFreeDecBuffer(&config.output);
	return 0;
}

static int read_animation(const struct source *src, const struct picture_info *info,
			  frame_fn each, void *context)
{
	const WebPData data = { src->data, src->size };
	WebPAnimDecoder *decoder;
	int ret, end_ms = 0;

	/* Two canvases, and a frame that may be lossless and have alpha. */
	ret = picture_afford(src, info,
			     src->size + (uint64_t)info->width * info->height * (3 * CHANNELS + 1));
	if (ret)
		return ret;
	decoder = webp.WebPAnimDecoderNewInternal(&data, NULL, WEBP_DEMUX_ABI_VERSION);
	if (!decoder)
		return source_damaged(src, "its frames do not parse");
	while (!ret && webp.WebPAnimDecoderHasMoreFrames(decoder)) {
		int start_ms = end_ms;
		uint8_t *pixels;

		if (!webp.WebPAnimDecoderGetNext(decoder, &pixels, &end_ms))
			ret = source_damaged(src, "a frame does not decode");
		else
			ret = each(context, info, pixels,
				   end_ms - start_ms > TOO_BRIEF_MS ? end_ms - start_ms : USUAL_FRAME_MS);
	}
	webp.WebPAnimDecoderDelete(decoder);
	return MIN(ret, 0);
}

static int take_first_frame(void *scaler, const struct picture_info *info, const uint8_t *rgba,
			    unsigned int ms)
{
	(void)ms;
	for (size_t y = 0; y < info->height; y++)
		scaler_add_row(scaler, y, rgba + y * info->width * CHANNELS);
	return 1;
}

int read_webp(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	int ret = describe(src, info);

	if (ret || !scaler)
		return ret;
	if (!info->animated)
		return read_still(src, info, scaler);
	return picture_begin(src, info, scaler) ?: read_animation(src, info, take_first_frame, scaler);
}

int read_webp_frames(const struct source *src, frame_fn each, void *context)
{
	struct picture_info info = {};

	return describe(src, &info) ?: read_animation(src, &info, each, context);
}
#else
int read_webp(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	(void)info, (void)scaler;
	return library_left_out(src, "libwebp");
}

int read_webp_frames(const struct source *src, frame_fn each, void *context)
{
	(void)each, (void)context;
	return library_left_out(src, "libwebp");
}
#endif
