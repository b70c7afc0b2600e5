// SPDX-License-Identifier: GPL-2.0-only
/* Opens a picture with its loader, within the limits, and explains failures. */
#include <unistd.h>
#include <webp/decode.h>

#include "image.h"

#define MAX_SIDE	16384
#define MAX_PIXELS	250000000
#define MAX_JPEG_SHRINK	8
#define MIN_SVG_SCALE	0.001
#define STRIP_ROWS	8
#define END_MARKER	"\xff\xd9"

struct rows {
	row_fn read;
	void *state;
	int next;
};

_Atomic bool picture_lacked_memory;

int picture_no_memory(const struct source *src)
{
	return source_fail(src, -ENOMEM,
			   "not enough memory to decode it, of at most %d MB; scale it down, or save it as a baseline JPEG",
			   PICTURE_MEMORY_MB);
}

int image_failure(const struct source *src)
{
	g_autofree char *text = vips_error_buffer_copy();
	const char *detail;

	/* A thread's stack counts towards the limit too. */
	if (picture_lacked_memory || strstr(text, "creating thread"))
		return picture_no_memory(src);
	text[strcspn(text, "\n")] = '\0';
	detail = strstr(text, ": ") ? strstr(text, ": ") + 2 : text;
	return strcasestr(detail, "premature end") ? source_cut_short(src) :
						     source_damaged(src, detail);
}

int image_afford(const struct source *src, unsigned int width, unsigned int height, uint64_t bytes)
{
	if (width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_PIXELS)
		return source_fail(src, -EFBIG,
				   "%ux%u is too large: the limits are %u pixels a side and %u megapixels; scale it down first",
				   width, height, MAX_SIDE, MAX_PIXELS / 1000000);
	if (bytes > PICTURE_DATA_BYTES)
		return source_fail(src, -EFBIG,
				   "%ux%u is too large for %s of this kind, which would take more than %d MB to decode; scale it down, or save it as a baseline JPEG or a PNG",
				   width, height, src->kind, PICTURE_MEMORY_MB);
	return 0;
}

static VipsSource *open_source(const struct source *src, bool unended)
{
	uint8_t *whole;
	VipsSource *source;

	/* What libvips reads from a descriptor does not stay in memory. */
	if (!unended)
		return lseek(src->fd, 0, SEEK_SET) ?
			       vips_source_new_from_memory(src->data, src->size) :
			       vips_source_new_from_descriptor(src->fd);
	whole = g_malloc(src->size + sizeof(END_MARKER));
	memcpy(mempcpy(whole, src->data, src->size), END_MARKER, sizeof(END_MARKER));
	source = vips_source_new_from_memory(whole, src->size + strlen(END_MARKER));
	g_object_set_data_full(G_OBJECT(source), "bytes", whole, g_free);
	return source;
}

/* The options that only some loaders have. */
static void loader_option(const struct source *src, bool all_frames, double scale, char *text,
			  size_t size)
{
	int shrink = 1;

	while (shrink < MAX_JPEG_SHRINK && 2 * shrink * scale <= 1)
		shrink *= 2;
	if (image_is(src, "gif") && all_frames)
		snprintf(text, size, "n=-1");
	else if (image_is(src, "webp"))
		snprintf(text, size, "n=%d,scale=%.17g", all_frames ? -1 : 1, scale);
	else if (image_is(src, "svg"))
		snprintf(text, size, "scale=%.17g", MAX(scale, MIN_SVG_SCALE));
	else if (image_is(src, "jpeg"))
		snprintf(text, size, "shrink=%d", shrink);
	else if (image_is(src, "heif"))
		snprintf(text, size, "unlimited");	/* its own limit is lower than ours */
}

static int call(const char *loader, const char *option, VipsSource *source, VipsImage **image, ...)
{
	va_list more;
	int failed;

	va_start(more, image);
	failed = vips_call_split_option_string(loader, option, more, source, image);
	va_end(more);
	return failed;
}

/* libvips allocates a WebP's whole canvas to tell its size, so libwebp is asked first. */
static int webp_header(const struct source *src, struct picture_header *header)
{
	enum { LOSSY = 1 };
	WebPBitstreamFeatures webp;

	if (WebPGetFeatures(src->data, src->size, &webp))
		return source_damaged(src, "its header does not parse");
	header->width = webp.width;
	header->height = webp.height;
	if (webp.format != LOSSY || webp.has_alpha)
		header->held_bytes = (uint64_t)webp.width * webp.height * CHANNELS;
	return 0;
}

/* The least that a loader holds of each pixel. What else it takes shows only in the attempt. */
static size_t held_per_pixel(const struct source *src, VipsImage *image, bool interlaced)
{
	if (image_is(src, "heif") || (image_is(src, "png") && interlaced))
		return VIPS_IMAGE_SIZEOF_PEL(image);
	return image_is(src, "gif") ? CHANNELS : 0;
}

static int run_loader(const struct source *src, const struct picture_header *header,
		      const char *option, VipsImage **image)
{
	OWNED VipsSource *source = open_source(src, header->unended);
	unsigned int width, height;
	int ret;

	/* Cameras' files draw harmless warnings, so those count only where data may be missing. */
	if (call(src->loader, option, source, image, "access", VIPS_ACCESS_SEQUENTIAL, "fail_on",
		 header->unended || image_is(src, "gif") ? VIPS_FAIL_ON_WARNING :
							   VIPS_FAIL_ON_ERROR,
		 NULL)) {
		ret = image_failure(src);
		return image_is(src, "tiff") ? tiff_subsampled(src, ret, image) : ret;
	}
	/* Nothing says which of their values is white. */
	if ((*image)->BandFmt != VIPS_FORMAT_UCHAR && (*image)->BandFmt != VIPS_FORMAT_USHORT &&
	    !image_is_lab(*image))
		return source_fail(src, -EINVAL,
				   "has samples that are signed, floating or of 32 bits; save it as PNG");
	/* A drawing is made at the size that is wanted. */
	if (image_is(src, "svg"))
		return 0;
	width = vips_image_get_width(*image);
	height = vips_image_get_page_height(*image);
	ret = image_afford(src, width, height,
			   (uint64_t)width * height * held_per_pixel(src, *image, header->oddity));
	return !ret && image_is(src, "tiff") ? tiff_long_strip(src, image) : ret;
}

int image_open(const struct source *src, bool all_frames, double scale, VipsImage **image)
{
	struct picture_header header;
	char option[48] = "";
	int ret;

	*image = NULL;
	if (src->format == FORMAT_FOREIGN_PICTURE)
		return source_fail(src, -EINVAL, "is %s, which cannot be read; save it as PNG",
				   src->kind);
	if (!format_is_picture(src->format))
		return source_fail(src, -EINVAL, "is %s, not a picture", src->kind);
	ret = picture_header(src, &header) ?: image_is(src, "webp") ? webp_header(src, &header) : 0;
	ret = ret ?: image_afford(src, header.width, header.height, header.held_bytes);
	if (ret)
		return ret;
	vips_error_clear();
	if (!src->loader)
		return src->format == FORMAT_BMP ? bmp_image(src, image) : netpbm_image(src, image);
	if (!vips_type_find("VipsForeignLoad", src->loader))
		return source_fail(src, -ENOPKG,
				   "is %s, for which this libvips has no loader; save it as PNG",
				   src->kind);
	if (scale || !image_is(src, "webp")) {
		loader_option(src, all_frames, scale ?: 1, option, sizeof(option));
		return run_loader(src, &header, option, image);
	}
	loader_option(src, false, 1.0 / MIN(header.width, header.height), option, sizeof(option));
	ret = run_loader(src, &header, option, image);
	if (!ret && APPLY(image, vips_copy, "width", header.width, "height", header.height))
		ret = image_failure(src);
	return ret;
}

int image_blank(VipsImage *like, int height, VipsImage **blank)
{
	*blank = vips_image_new_memory();
	if (vips_image_pipelinev(*blank, VIPS_DEMAND_STYLE_THINSTRIP, like, NULL))
		return -1;
	(*blank)->Ysize = height;
	vips_image_remove(*blank, VIPS_META_SEQUENTIAL);
	return vips_image_write_prepare(*blank);
}

/* In this thread, unlike libvips's own sinks, which start others at a cost for each frame. */
int image_fill(VipsImage *blank, VipsImage *from, int top)
{
	OWNED VipsRegion *region = vips_region_new(from);

	for (int y = 0; y < blank->Ysize; y++) {
		VipsRect strip = { 0, top + y, from->Xsize, MIN(STRIP_ROWS, blank->Ysize - y) };

		if (y % STRIP_ROWS == 0 && vips_region_prepare(region, &strip))
			return -1;
		memcpy(VIPS_IMAGE_ADDR(blank, 0, y), VIPS_REGION_ADDR(region, 0, top + y),
		       VIPS_IMAGE_SIZEOF_LINE(blank));
	}
	return 0;
}

static int generate_rows(VipsRegion *region, void *sequence, void *state, void *unused,
			 gboolean *stop)
{
	struct rows *rows = state;
	const char *fault = region->valid.top == rows->next ? NULL : "rows out of order";

	(void)sequence, (void)unused, (void)stop;
	while (!fault && rows->next < VIPS_RECT_BOTTOM(&region->valid)) {
		fault = rows->read(rows->state, VIPS_REGION_ADDR(region, 0, rows->next));
		rows->next++;
	}
	if (fault)
		vips_error(CONVERT_PROGRAM, "%s", fault);
	return fault ? -1 : 0;
}

int image_from_rows(const struct source *src, unsigned int width, unsigned int height, int bands,
		    row_fn read, void *state, VipsImage **image)
{
	struct rows *rows;

	*image = vips_image_new();
	g_object_set_data_full(G_OBJECT(*image), "reader", state, g_free);
	if (!width || !height)
		return source_fail(src, -EBADMSG, "the picture has no pixels");
	rows = VIPS_NEW(*image, struct rows);
	*rows = (struct rows){ read, state, 0 };
	vips_image_init_fields(*image, (int)width, (int)height, bands, VIPS_FORMAT_UCHAR,
			       VIPS_CODING_NONE,
			       bands < 3 ? VIPS_INTERPRETATION_B_W : VIPS_INTERPRETATION_sRGB, 1,
			       1);
	if (vips_image_pipelinev(*image, VIPS_DEMAND_STYLE_THINSTRIP, NULL) ||
	    vips_image_generate(*image, NULL, generate_rows, NULL, rows, NULL) ||
	    APPLY(image, vips_sequential, "tile_height", STRIP_ROWS))
		return image_failure(src);
	/* With this mark, the scaler keeps the rows that it will need again. */
	vips_image_set_area(*image, VIPS_META_SEQUENTIAL, NULL, NULL);
	return 0;
}
