// SPDX-License-Identifier: GPL-2.0-only
/* Which loader of libvips a file is for; or else, from libmagic, the name to refuse it by. */
#include <gmodule.h>
#include <magic.h>

#include "image.h"

#define MAGIC_BYTES	8192
#define AT_BRAND	8
#define BRAND_SIZE	4

/* By the start of libmagic's description or MIME type. Without a kind, the description is that. */
static const struct {
	const char *start;
	enum format format;
	const char *kind;
} names[] = {
	{ "X pixmap", FORMAT_FOREIGN_PICTURE, "an XPM picture" },
	{ "xbm image", FORMAT_FOREIGN_PICTURE, "an XBM picture" },
	{ "MS Windows icon", FORMAT_FOREIGN_PICTURE, "an ICO icon" },
	{ "Targa", FORMAT_FOREIGN_PICTURE, "a TGA picture" },
	{ "Adobe Photoshop Image", FORMAT_FOREIGN_PICTURE, "a Photoshop PSD picture" },
	{ "PostScript Type 1", FORMAT_FOREIGN_FONT, "a Type 1 font" },
	{ "application/mxf", FORMAT_FOREIGN_VIDEO, "an MXF video" },
	{ "JVT NAL", FORMAT_FOREIGN_VIDEO, "a bare H.264 video" },
	{ "application/x-xz", FORMAT_PACKED, "compressed with xz" },
	{ "application/x-bzip2", FORMAT_PACKED, "compressed with bzip2" },
	{ "application/zstd", FORMAT_PACKED, "compressed with zstd" },
	{ "FITS image", FORMAT_FOREIGN_PICTURE, NULL },
	{ "SGI image", FORMAT_FOREIGN_PICTURE, NULL },
	{ "Sun raster", FORMAT_FOREIGN_PICTURE, NULL },
	{ "Radiance HDR", FORMAT_FOREIGN_PICTURE, NULL },
	{ "Microsoft DirectDraw", FORMAT_FOREIGN_PICTURE, NULL },
	{ "application/pdf", FORMAT_FOREIGN_PICTURE, NULL },
	{ "application/postscript", FORMAT_FOREIGN_PICTURE, NULL },
	{ "image/", FORMAT_FOREIGN_PICTURE, NULL },
	{ "font/", FORMAT_FOREIGN_FONT, NULL },
	{ "video/", FORMAT_FOREIGN_VIDEO, NULL },
};

static bool has_brand(const struct source *src, const char *brand)
{
	for (size_t at = AT_BRAND; at < MIN(get_be(src->data, 4), MAGIC_BYTES); at += BRAND_SIZE)
		if (source_has(src, at, brand))
			return true;
	return false;
}

/* libvips takes any text for SVG that mentions the tag early on, and none that does so late. */
static bool is_svg(const struct source *src)
{
	char start[MAGIC_BYTES];

	snprintf(start, sizeof(start), "%.*s", (int)MIN(src->size, MAGIC_BYTES), src->data);
	return start[strspn(start, "\xef\xbb\xbf \t\r\n")] == '<' && strstr(start, "<svg") &&
	       !strstr(start, "<html");
}

/* libvips goes by the first brand alone, and so misses an animated AVIF. */
static bool is_heif(const struct source *src)
{
	return source_has(src, BRAND_SIZE, "ftyp") &&
	       (has_brand(src, "mif1") || has_brand(src, "heic") || has_brand(src, "heix") ||
		has_brand(src, "avif"));
}

/* No other loader may run. One without a test of ours knows its files. */
static const struct {
	const char *loader, *class, *kind;
	bool (*test)(const struct source *src);
} loaders[] = {
	{ "pngload_source", "VipsForeignLoadPng", "a PNG picture", NULL },
	{ "jpegload_source", "VipsForeignLoadJpeg", "a JPEG picture", NULL },
	{ "gifload_source", "VipsForeignLoadNsgif", "a GIF picture", NULL },
	{ "webpload_source", "VipsForeignLoadWebp", "a WebP picture", NULL },
	{ "tiffload_source", "VipsForeignLoadTiff", "a TIFF picture", NULL },
	{ "heifload_source", "VipsForeignLoadHeif", "a HEIC or AVIF picture", is_heif },
	{ "svgload_source", "VipsForeignLoadSvg", "an SVG drawing", is_svg },
};

int picture_start(void)
{
	/* Else libvips loads all its modules, ImageMagick and Poppler among them. */
	g_setenv("VIPSHOME", "/nonexistent", TRUE);
	/* A picture inside an SVG may be only what gdk-pixbuf has built in: PNG or JPEG. */
	g_setenv("GDK_PIXBUF_MODULE_FILE", "/dev/null", TRUE);
	if (VIPS_INIT(CONVERT_PROGRAM))
		return -ENOMEM;
	vips_concurrency_set(1);
	vips_cache_set_max(0);
	vips_operation_block_set("VipsForeignLoad", TRUE);
	for (size_t i = 0; i < ARRAY_SIZE(loaders); i++)
		vips_operation_block_set(loaders[i].class, FALSE);
	return 0;
}

static void find_loader(struct source *src)
{
	OWNED VipsSource *bytes = vips_source_new_from_memory(src->data, src->size);

	for (size_t i = 0; i < ARRAY_SIZE(loaders) && !src->loader; i++) {
		if (loaders[i].test ? loaders[i].test(src) :
				      vips_foreign_is_a_source(loaders[i].loader, bytes)) {
			src->loader = loaders[i].loader;
			src->kind = loaders[i].kind;
			src->format = format_is_picture(src->format) ? src->format :
								       FORMAT_OTHER_PICTURE;
			src->demuxer = NULL;
		}
	}
}

static char *ask_libmagic(const struct source *src, int flags)
{
	static magic_t magic;
	const char *answer;

	if (!magic) {
		magic = magic_open(MAGIC_NONE);
		magic_load(magic, NULL);
	}
	magic_setflags(magic, flags | MAGIC_NO_CHECK_ELF | MAGIC_NO_CHECK_CDF);
	answer = magic_buffer(magic, src->data, MIN(src->size, MAGIC_BYTES)) ?: "";
	return g_strndup(answer, strcspn(answer, ","));
}

static void find_name(struct source *src)
{
	g_autofree char *description = ask_libmagic(src, 0);
	g_autofree char *type = ask_libmagic(src, MAGIC_MIME_TYPE);

	for (size_t i = 0; i < ARRAY_SIZE(names) && *description && !src->format; i++) {
		if (g_str_has_prefix(description, names[i].start) ||
		    g_str_has_prefix(type, names[i].start)) {
			src->format = names[i].format;
			src->kind = names[i].kind ?: g_intern_string(description);
		}
	}
}

bool source_recognise(struct source *src)
{
	source_identify(src);
	src->loader = NULL;
	if (source_has(src, AT_BRAND, "CR\2") || source_has(src, BRAND_SIZE, "ftypcrx ")) {
		/* These pass for TIFF and MP4, and would give their previews. */
		src->format = FORMAT_FOREIGN_PICTURE;
		src->kind = "a camera's raw picture";
		src->demuxer = NULL;
	} else if (netpbm_recognise(src)) {
		src->format = FORMAT_NETPBM;
		src->kind = "a Netpbm picture";
	} else if (src->size) {
		find_loader(src);
	}
	if (image_is(src, "heif"))
		g_module_open(VIPS_HEIF_MODULE, G_MODULE_BIND_LAZY);
	/* Of these two, libvips reads only the first frame. */
	if (image_is(src, "heif") && has_brand(src, "avis"))
		src->demuxer = "mov";
	if (src->format == FORMAT_PNG && png_next_delay(src, &(size_t){ 0 }) >= 0)
		src->demuxer = "apng";
	if (src->size && !src->format)
		find_name(src);
	return format_is_media(src->format);
}
