// SPDX-License-Identifier: GPL-2.0-only
/* From a libvips image to a picture: fitted, in sRGB, and upright. */
#include <math.h>

#include "image.h"

/* A decoder's own, coarser scaling stops at this many times the result's size. */
#define REDUCTION_MARGIN	1.5
/*
 * And so does averaging whole boxes of pixels, which can turn fine stripes into bands. On bytes the
 * cubic filter is vectorised and faster than that, but its weights are too coarse for more.
 */
#define BOX_FILTER_MARGIN	4.0
#define FLOAT_BOX_FILTER_MARGIN	3.0
/* A profile that moves no channel further than this stands for sRGB. */
#define SAME_COLOUR		3

static int scale_side(int side, double factor, int unit)
{
	return unit * (int)fmax(round(side * factor / unit), 1);
}

struct fit image_fit(VipsImage *image, const struct convert_options *options, int unit)
{
	bool swap = vips_image_get_orientation_swap(image);
	int box_x = MAX((int)(swap ? options->height : options->width) / unit, 1) * unit;
	int box_y = MAX((int)(swap ? options->width : options->height) / unit, 1) * unit;
	double x = (double)box_x / image->Xsize, y = (double)box_y / image->Ysize;
	const double factors[] = {
		[CONVERT_FIT_SHRINK] = fmin(fmin(x, y), 1),
		[CONVERT_FIT_CONTAIN] = fmin(x, y),
		[CONVERT_FIT_COVER] = fmax(x, y),
		[CONVERT_FIT_NONE] = 1,
	};
	bool stretch = options->fit == CONVERT_FIT_STRETCH;
	struct fit fit = {
		.scaled_width = stretch ? box_x :
					  scale_side(image->Xsize, factors[options->fit], unit),
		.scaled_height = stretch ? box_y :
					   scale_side(image->Ysize, factors[options->fit], unit),
	};

	fit.width = MIN(fit.scaled_width, box_x);
	fit.height = MIN(fit.scaled_height, box_y);
	/* A side must not shrink to nothing. */
	fit.scale = fmax(fmax((double)fit.scaled_width / image->Xsize,
			      (double)fit.scaled_height / image->Ysize),
			 1.0 / MIN(image->Xsize, image->Ysize));
	return fit;
}

static bool has_field(VipsImage *image, const char *name)
{
	return vips_image_get_typeof(image, name);
}

/* A file is read once, from top to bottom. This holds the result for what needs more. */
static int settle(VipsImage **image)
{
	OWNED VipsImage *in = *image;

	return image_blank(in, in->Ysize, image) || image_fill(*image, in, 0);
}

/* To eight bits of grey, RGB or CMYK, and any alpha. */
static int make_plain(VipsImage **image)
{
	VipsInterpretation space = vips_image_guess_interpretation(*image);
	int colours = space == VIPS_INTERPRETATION_CMYK ? 4 : (*image)->Bands < 3 ? 1 : 3;

	if (image_is_lab(*image) && APPLY(image, vips_colourspace, VIPS_INTERPRETATION_sRGB))
		return -1;
	if ((*image)->Bands > colours + 1 && APPLY(image, vips_extract_band, 0, "n", colours + 1))
		return -1;
	space = colours == 4 ? VIPS_INTERPRETATION_CMYK :
		colours == 3 ? VIPS_INTERPRETATION_sRGB : VIPS_INTERPRETATION_B_W;
	return ((*image)->BandFmt != VIPS_FORMAT_UCHAR &&
		APPLY(image, vips_cast, VIPS_FORMAT_UCHAR, "shift", TRUE)) ||
	       ((*image)->Type != space && APPLY(image, vips_copy, "interpretation", space));
}

static int shrink(VipsImage **image, struct fit fit)
{
	double x = fmin((double)fit.scaled_width / (*image)->Xsize, 1);
	double y = fmin((double)fit.scaled_height / (*image)->Ysize, 1);

	return (x < 1 || y < 1) &&
	       APPLY(image, vips_resize, x, "vscale", y, "kernel", VIPS_KERNEL_CUBIC, "gap",
		     vips_image_hasalpha(*image) ? FLOAT_BOX_FILTER_MARGIN : BOX_FILTER_MARGIN);
}

/* vips_resize() would move a picture that it enlarges by half a pixel. */
static int enlarge_and_crop(VipsImage **image, struct fit fit, bool streamed)
{
	double x = (double)fit.scaled_width / (*image)->Xsize;
	double y = (double)fit.scaled_height / (*image)->Ysize;
	OWNED VipsInterpolate *bicubic = vips_interpolate_new("bicubic");
	int left = (fit.scaled_width - fit.width) / 2;
	int top = (fit.scaled_height - fit.height + has_field(*image, IMAGE_UPSIDE_DOWN)) / 2;

	return ((x > 1 || y > 1) &&
		((streamed && settle(image)) ||
		 APPLY(image, vips_affine, x, 0, 0, y, "interpolate", bicubic,
		       "idx", 0.5, "idy", 0.5, "odx", -0.5, "ody", -0.5, "extend", VIPS_EXTEND_COPY,
		       "premultiplied", TRUE))) ||
	       APPLY(image, vips_crop, left, top, fit.width, fit.height);
}

/* Colours are weighted by alpha, so that those of transparent pixels do not bleed into an edge. */
static int scale(VipsImage **image, struct fit fit, bool streamed)
{
	bool weigh = vips_image_hasalpha(*image) &&
		     (fit.scaled_width != (*image)->Xsize || fit.scaled_height != (*image)->Ysize);

	return (weigh && APPLY(image, vips_premultiply)) || shrink(image, fit) ||
	       enlarge_and_crop(image, fit, streamed) ||
	       (weigh && (APPLY(image, vips_unpremultiply) ||
			  APPLY(image, vips_round, VIPS_OPERATION_ROUND_RINT) ||
			  APPLY(image, vips_cast, VIPS_FORMAT_UCHAR))) ||
	       (streamed && settle(image));
}

/* libjpeg only warns of data that is missing in the middle, and paints it grey. */
static bool jpeg_is_spoilt(void)
{
	const char *said = vips_error_buffer();

	return strstr(said, "premature end") || strstr(said, "bad Huffman") ||
	       strstr(said, "instead of RST");
}

static int finish(VipsImage **image)
{
	/* A profile that is damaged, or is for other colours, is left out. */
	if (has_field(*image, VIPS_META_ICC_NAME))
		APPLY(image, vips_icc_transform, "srgb", "embedded", TRUE, "intent",
		      VIPS_INTENT_RELATIVE, "black_point_compensation", TRUE);
	return (has_field(*image, IMAGE_UPSIDE_DOWN) &&
		APPLY(image, vips_flip, VIPS_DIRECTION_VERTICAL)) ||
	       (vips_image_get_orientation(*image) > 1 && APPLY(image, vips_autorot));
}

int image_adapt(VipsImage **image, struct fit fit)
{
	bool streamed = !(*image)->data;

	return make_plain(image) || scale(image, fit, streamed) || jpeg_is_spoilt() || finish(image);
}

/* Without a profile, inks are taken to be ideal. */
static void to_rgba(VipsImage *image, uint8_t *out)
{
	bool cmyk = image->Type == VIPS_INTERPRETATION_CMYK, alpha = vips_image_hasalpha(image);
	size_t bands = image->Bands, step = bands < 3 ? 0 : 1;
	const uint8_t *in = image->data;

	for (size_t n = VIPS_IMAGE_N_PELS(image); n; n--, in += bands, out += CHANNELS) {
		if (alpha && !in[bands - 1])
			continue;
		out[RED] = in[0];
		out[GREEN] = in[step];
		out[BLUE] = in[2 * step];
		out[ALPHA] = alpha ? in[bands - 1] : UINT8_MAX;
		for (int c = RED; cmyk && c <= BLUE; c++)
			out[c] = ((UINT8_MAX - in[c]) * (UINT8_MAX - in[3]) + UINT8_MAX / 2) /
				 UINT8_MAX;
	}
}

int image_to_picture(const struct source *src, VipsImage *adapted, struct picture *picture)
{
	OWNED VipsImage *image = g_object_ref(adapted);

	if (!image->data && settle(&image))
		return image_failure(src);
	*picture = (struct picture){ image->Xsize, image->Ysize,
				     g_malloc0_n(VIPS_IMAGE_N_PELS(image), CHANNELS) };
	to_rgba(image, picture->pixels);
	return 0;
}

static int load(const struct source *src, VipsImage **image, struct fit fit, struct picture *picture)
{
	return image_adapt(image, fit) ? image_failure(src) : image_to_picture(src, *image, picture);
}

int image_load(const struct source *src, const struct convert_options *options, int unit,
	       struct picture *picture)
{
	OWNED VipsImage *image = NULL;
	int ret = image_open(src, false, 0, &image);
	struct fit fit;
	double factor;

	if (ret)
		return ret;
	fit = image_fit(image, options, unit);
	factor = image_is(src, "svg") ? fit.scale : fmin(fit.scale * REDUCTION_MARGIN, 1);
	if (image_is(src, "webp") ||
	    (factor != 1 && (image_is(src, "svg") || image_is(src, "jpeg")))) {
		g_clear_object(&image);
		ret = image_open(src, false, factor, &image);
	}
	ret = ret ?: load(src, &image, fit, picture);
	if (!ret && options->invert)
		picture_invert(picture);
	return ret;
}

int picture_load(const struct source *src, const struct convert_options *options,
		 struct picture *picture)
{
	return image_load(src, options, 1, picture);
}

int picture_probe(const struct source *src)
{
	OWNED VipsImage *image = NULL;

	return image_open(src, false, 0, &image);
}

int picture_inspect(const struct source *src, const char **need)
{
	struct picture managed = {}, raw = {};
	OWNED VipsImage *image = NULL;
	int ret = image_open(src, false, 1, &image);
	struct convert_options whole = { .fit = CONVERT_FIT_NONE,
					 .width = INT_MAX,
					 .height = INT_MAX };
	bool profiled;

	*need = !ret && vips_image_get_orientation(image) > 1 ? "an EXIF rotation" : NULL;
	/* Both readers share the file's offset, so one ends before the other begins. */
	profiled = !ret && vips_image_remove(image, VIPS_META_ICC_NAME);
	ret = ret ?: load(src, &image, image_fit(image, &whole, 1), &raw);
	if (!ret && !*need && profiled) {
		ret = picture_load(src, &whole, &managed);
		for (size_t i = 0; !ret && i < picture_area(&raw) * CHANNELS; i++)
			if (abs(raw.pixels[i] - managed.pixels[i]) > SAME_COLOUR)
				*need = "a colour profile";
	}
	free(managed.pixels);
	free(raw.pixels);
	return ret;
}
