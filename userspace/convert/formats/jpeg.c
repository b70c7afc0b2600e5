// SPDX-License-Identifier: GPL-2.0-only
/* JPEG, through libjpeg-turbo. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>
#include <jerror.h>

#include "convert/picture.h"

#define EXIF_MARKER	(JPEG_APP0 + 1)
#define QUALITY		90
/* Real files have about ten. Each costs a pass over the picture, however short it is. */
#define MAX_SCANS	200
/* A step is a row of pixels or of blocks. */
#define RELEASE_STEPS	64

struct jpeg_guard {
	struct jpeg_error_mgr manager;	/* first, as libjpeg passes only this back */
	struct jpeg_progress_mgr progress;
	const struct source *src;
	jmp_buf escape;
	bool hit_end;
	unsigned int steps;
	int error;
};

static void on_error(j_common_ptr jpeg)
{
	struct jpeg_guard *guard = (struct jpeg_guard *)jpeg->err;
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	if (guard->hit_end)
		guard->error = source_cut_short(guard->src);
	else
		guard->error = source_fail(guard->src, -EBADMSG, "cannot %s it as JPEG (%s)",
					   jpeg->is_decompressor ? "read" : "write", message);
	longjmp(guard->escape, 1);
}

/* libjpeg only warns of missing data, and paints it grey. */
static void on_message(j_common_ptr jpeg, int level)
{
	struct jpeg_guard *guard = (struct jpeg_guard *)jpeg->err;

	if (level >= 0)
		return;
	switch (jpeg->err->msg_code) {
	case JWRN_JPEG_EOF:
		/* A single scan that lacks only the end marker is whole. */
		guard->hit_end = true;
		if (((j_decompress_ptr)jpeg)->progressive_mode ||
		    ((j_decompress_ptr)jpeg)->arith_code)
			on_error(jpeg);
		break;
	case JWRN_HIT_MARKER:
	case JWRN_HUFF_BAD_CODE:
	case JWRN_MUST_RESYNC:
		on_error(jpeg);
		break;
	default:
		break;
	}
}

static void on_progress(j_common_ptr jpeg)
{
	struct jpeg_guard *guard = (struct jpeg_guard *)jpeg->err;

	if (++guard->steps % RELEASE_STEPS == 0)
		source_release_pages(guard->src);
	if (((j_decompress_ptr)jpeg)->input_scan_number > MAX_SCANS) {
		guard->error = source_fail(guard->src, -EBADMSG, "the JPEG has over %d scans",
					   MAX_SCANS);
		longjmp(guard->escape, 1);
	}
}

static struct jpeg_error_mgr *guard_init(struct jpeg_guard *guard, const struct source *src)
{
	*guard = (struct jpeg_guard){ .src = src, .progress.progress_monitor = on_progress };
	jpeg_std_error(&guard->manager);
	guard->manager.error_exit = on_error;
	guard->manager.emit_message = on_message;
	return &guard->manager;
}

static bool is_sampled(const jpeg_component_info *component, int factor)
{
	return component->h_samp_factor == factor && component->v_samp_factor == factor;
}

static void describe(j_decompress_ptr jpeg, struct picture_info *info)
{
	info->width = jpeg->image_width;
	info->height = jpeg->image_height;
	info->true_colour = jpeg->jpeg_color_space == JCS_YCbCr;
	info->yuv420 = info->true_colour && is_sampled(&jpeg->comp_info[0], 2) &&
		       is_sampled(&jpeg->comp_info[1], 1) && is_sampled(&jpeg->comp_info[2], 1);
	if (jpeg->out_color_space == JCS_CMYK)
		info->oddity = "in CMYK";
	else if (jpeg->progressive_mode)
		info->oddity = "progressive";
	else if (jpeg->arith_code)
		info->oddity = "arithmetic-coded";
	else if (jpeg->jpeg_color_space == JCS_RGB)
		info->oddity = "coded as RGB";

	for (jpeg_saved_marker_ptr m = jpeg->marker_list; m && !info->orientation; m = m->next)
		info->orientation = exif_orientation(m->data, m->data_length);
}

/* With several scans, libjpeg holds every coefficient until the last has been read. */
static uint64_t memory_needed(j_decompress_ptr jpeg)
{
	uint64_t blocks = 0;

	for (int i = 0; jpeg_has_multiple_scans(jpeg) && i < jpeg->num_components; i++)
		blocks += (uint64_t)jpeg->comp_info[i].width_in_blocks *
			  jpeg->comp_info[i].height_in_blocks;
	return blocks * sizeof(JBLOCK);
}

/* Adobe's files store 255 for no ink; others store 0. */
static void cmyk_to_rgba(uint8_t *pixel, unsigned int count, bool adobe)
{
	unsigned int flip = adobe ? 0 : UINT8_MAX;

	for (; count; count--, pixel += CHANNELS) {
		for (int c = RED; c <= BLUE; c++)
			pixel[c] = ((pixel[c] ^ flip) * (pixel[ALPHA] ^ flip) + UINT8_MAX / 2) /
				   UINT8_MAX;
		pixel[ALPHA] = UINT8_MAX;
	}
}

static int decode(struct jpeg_guard *guard, j_decompress_ptr jpeg, struct picture_info *info,
		  struct scaler *scaler)
{
	JSAMPARRAY row;
	int ret;

	if (setjmp(guard->escape))
		return guard->error;
	jpeg_create_decompress(jpeg);
	jpeg->progress = &guard->progress;
	jpeg_mem_src(jpeg, guard->src->data, guard->src->size);
	jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
	jpeg_read_header(jpeg, TRUE);
	describe(jpeg, info);
	ret = picture_begin(guard->src, info, scaler) ?:
	      picture_afford(guard->src, info, memory_needed(jpeg));
	if (ret || !scaler)
		return ret;

	if (jpeg->out_color_space != JCS_CMYK)
		jpeg->out_color_space = JCS_EXT_RGBA;
	jpeg_start_decompress(jpeg);
	row = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, info->width * CHANNELS, 1);
	for (unsigned int y = 0; y < info->height; y++) {
		jpeg_read_scanlines(jpeg, row, 1);
		if (jpeg->out_color_space == JCS_CMYK)
			cmyk_to_rgba(row[0], info->width, jpeg->saw_Adobe_marker);
		scaler_add_row(scaler, y, row[0]);
	}
	return 0;
}

int read_jpeg(const struct source *src, struct picture_info *info, struct scaler *scaler)
{
	struct jpeg_guard guard;
	struct jpeg_decompress_struct jpeg = { .err = guard_init(&guard, src) };
	int ret = decode(&guard, &jpeg, info, scaler);

	jpeg_destroy_decompress(&jpeg);
	return ret;
}

/* libjpeg's defaults, baseline YCbCr 4:2:0, are what hardware decoders read. */
static int encode(struct jpeg_guard *guard, j_compress_ptr jpeg, FILE *out,
		  const struct picture *picture)
{
	if (setjmp(guard->escape))
		return guard->error;
	jpeg_create_compress(jpeg);
	jpeg_stdio_dest(jpeg, out);
	jpeg->image_width = picture->width;
	jpeg->image_height = picture->height;
	jpeg->input_components = CHANNELS;
	jpeg->in_color_space = JCS_EXT_RGBX;
	jpeg_set_defaults(jpeg);
	jpeg_set_quality(jpeg, QUALITY, TRUE);
	jpeg_start_compress(jpeg, TRUE);
	while (jpeg->next_scanline < picture->height) {
		JSAMPROW row = picture_at(picture, 0, jpeg->next_scanline);

		jpeg_write_scanlines(jpeg, &row, 1);
	}
	jpeg_finish_compress(jpeg);
	return 0;
}

int write_jpeg(const struct source *src, FILE *out, const struct picture *picture)
{
	struct jpeg_guard guard;
	struct jpeg_compress_struct jpeg = { .err = guard_init(&guard, src) };
	int ret = encode(&guard, &jpeg, out, picture);

	jpeg_destroy_compress(&jpeg);
	return ret;
}
