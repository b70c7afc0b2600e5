// SPDX-License-Identifier: GPL-2.0-only
/*
 * bench-vips-floor [FILE[OPTIONS]]: the least that a program on libvips can take. It starts libvips
 * without its modules, and decodes the file if there is one. It scales and writes nothing.
 */
#include <gmodule.h>
#include <unistd.h>
#include <vips/vips.h>

#define STRIP_ROWS 16

static int decode(const char *name)
{
	VipsRegion *region;
	VipsImage *image;
	int failed = 0;

	if (strstr(name, ".avif") || strstr(name, ".heic"))
		g_module_open(VIPS_HEIF_MODULE, G_MODULE_BIND_LAZY);
	image = vips_image_new_from_file(name, "access", VIPS_ACCESS_SEQUENTIAL, NULL);
	if (!image)
		return 1;
	region = vips_region_new(image);
	for (int y = 0; !failed && y < image->Ysize; y += STRIP_ROWS)
		failed = vips_region_prepare(region, &(VipsRect){ 0, y, image->Xsize, STRIP_ROWS });
	return failed;
}

int main(int argc, char **argv)
{
	g_setenv("VIPSHOME", "/nonexistent", TRUE);
	if (VIPS_INIT(argv[0]))
		return 1;
	vips_concurrency_set(1);
	_exit(argc > 1 && decode(argv[1]));
}
