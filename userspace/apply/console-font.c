// SPDX-License-Identifier: GPL-2.0-only
/* The font of a virtual terminal. */
#include <endian.h>
#include <fcntl.h>
#include <glob.h>
#include <iconv.h>
#include <linux/kd.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/util.h"
#include "console-font.h"

#define MAX_SIDE 32
#define MAX_GLYPHS 512
#define MAX_PAIRS 8192
#define MAX_TRIES 10

struct unicode_map {
	struct unimapdesc list;
	struct unipair pairs[MAX_PAIRS];
};

/* A kernel has those that it was configured with. */
static const char *const kernel_fonts[] = {
	"VGA8x16", "TER16x32", "TER10x18", "MINI4x6", "6x8", "6x10", "ProFont6x11",
	"7x14", "10x18", "SUN8x16", "SUN12x22", "Acorn8x8", "PEARL8x8",
};

/* What can stand in for VGA8x8, from console-setup and from kbd. */
static const char *const small_fonts[] = {
	"/usr/share/consolefonts/Lat15-VGA8.*", "/usr/*/kbd/consolefonts/cp850-8x8.*",
};

static int open_terminal(int vt)
{
	char path[32];
	int fd, mode;

	snprintf(path, sizeof(path), "/dev/tty%d", vt);
	fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (fd < 0)
		return slcd_fail_errno("cannot open %s", path);
	if (ioctl(fd, KDGETMODE, &mode) || mode == KD_TEXT)
		return fd;
	close(fd);
	return slcd_fail(-EBUSY, "VT %d shows graphics", vt);
}

static int get_map(int fd, struct unicode_map *map)
{
	map->list = (struct unimapdesc){ MAX_PAIRS, map->pairs };
	return ioctl(fd, GIO_UNIMAP, &map->list);
}

static int put_map(int fd, struct unicode_map *map)
{
	if (ioctl(fd, PIO_UNIMAPCLR, &(struct unimapinit){}))
		return -1;
	return ioctl(fd, PIO_UNIMAP, &map->list);
}

static bool map_has(const struct unicode_map *map, struct unipair pair)
{
	for (size_t i = 0; i < map->list.entry_ct; i++)
		if (!memcmp(&map->pairs[i], &pair, sizeof(pair)))
			return true;
	return false;
}

/* The kernel's fonts are in the order of code page 437, which has symbols in place of controls. */
static int make_cp437_map(struct unicode_map *map)
{
	static const struct unipair symbols[] = {
		{ 0x25c6, 0x04 }, { 0x2022, 0x07 }, { 0x25b6, 0x10 }, { 0x25c0, 0x11 },
		{ 0x2191, 0x18 }, { 0x2193, 0x19 }, { 0x2192, 0x1a }, { 0x2190, 0x1b },
		{ 0x25b2, 0x1e }, { 0x25bc, 0x1f }, { 0xfffd, 0xfe },
	};
	iconv_t converter = iconv_open("UCS-2LE", "CP437");

	if ((intptr_t)converter == -1)
		return -1;
	memcpy(map->pairs, symbols, sizeof(symbols));
	map->list = (struct unimapdesc){ ARRAY_SIZE(symbols), map->pairs };
	for (unsigned int glyph = ' '; glyph <= UINT8_MAX; glyph++) {
		uint16_t code = 0;
		char byte = (char)glyph, *in = &byte, *out = (char *)&code;
		size_t in_size = sizeof(byte), out_size = sizeof(code);

		if (!iconv(converter, &in, &in_size, &out, &out_size))
			map->pairs[map->list.entry_ct++] = (struct unipair){ le16toh(code), glyph };
	}
	iconv_close(converter);
	return 0;
}

/* A terminal keeps the map of the last font that was loaded. The kernel's own is the richer. */
static int map_cp437(int fd)
{
	static const struct unipair line = { 0x2500, 0xc4 }, e_acute = { 0xe9, 0x82 };
	static struct unicode_map map;

	if (!get_map(fd, &map) && map_has(&map, line) && map_has(&map, e_acute))
		return 0;
	if (make_cp437_map(&map))
		return -1;
	return put_map(fd, &map);
}

static int load_kernel_font(int fd, int vt, const char *name)
{
	struct console_font_op font = { KD_FONT_OP_SET_DEFAULT, .data = (unsigned char *)name };

	if (ioctl(fd, KDFONTOP, &font))
		return slcd_fail_errno("cannot give VT %d the kernel's font %s", vt, name ? name : "");
	if (map_cp437(fd))
		return slcd_fail_errno("cannot set the Unicode map of VT %d", vt);
	return 0;
}

static int run_setfont(int vt, const char *name)
{
	char tty[32];
	int status;

	snprintf(tty, sizeof(tty), "/dev/tty%d", vt);
	status = slcd_run((const char *const[]){ "setfont", "-C", tty, name, NULL });
	if (status < 0)
		return slcd_fail(-ENOENT, "the font '%s' needs setfont; install the package kbd", name);
	if (status)
		return slcd_fail(-EINVAL, "setfont cannot load '%s'; %s", name,
				 "'man setfont' says where the fonts are");
	return 0;
}

/* Not every kernel has the displays' default font. Large letters are better than no console. */
static int load_small_font(int fd, int vt)
{
	int err = load_kernel_font(fd, vt, "VGA8x8");

	if (err != -ENOENT)
		return err;
	for (size_t i = 0; err == -ENOENT && i < ARRAY_SIZE(small_fonts); i++) {
		glob_t files = {};

		if (!glob(small_fonts[i], 0, NULL, &files))
			err = run_setfont(vt, files.gl_pathv[0]);
		globfree(&files);
	}
	return err == -ENOENT ? load_kernel_font(fd, vt, NULL) : err;
}

static int load_font(int fd, int vt, const char *name)
{
	if (name && !strcasecmp(name, "VGA8x8"))
		return load_small_font(fd, vt);
	for (size_t i = 0; name && i < ARRAY_SIZE(kernel_fonts); i++)
		if (!strcasecmp(name, kernel_fonts[i]))
			return load_kernel_font(fd, vt, kernel_fonts[i]);
	return name ? run_setfont(vt, name) : load_kernel_font(fd, vt, NULL);
}

/* A getty that starts, or a session that ends, hangs the terminal up for all who have it open. */
int console_font_load(int vt, const char *name)
{
	for (int tries = 1;; tries++) {
		int fd __cleanup(slcd_drop_fd) = open_terminal(vt);
		int err = fd < 0 ? fd : load_font(fd, vt, name);

		if (!err || fd < 0 || isatty(fd) || tries == MAX_TRIES)
			return err;
	}
}

int console_font_copy(int vt, int from_vt)
{
	static unsigned char glyphs[MAX_GLYPHS * MAX_SIDE * MAX_SIDE / 8];
	static struct unicode_map map;
	struct console_font_op font = { KD_FONT_OP_GET, 0, MAX_SIDE, MAX_SIDE, MAX_GLYPHS, glyphs };
	int from __cleanup(slcd_drop_fd) = open_terminal(from_vt);
	int fd __cleanup(slcd_drop_fd) = open_terminal(vt);

	if (fd < 0)
		return fd;
	if (from < 0 || ioctl(from, KDFONTOP, &font) || get_map(from, &map))
		return load_kernel_font(fd, vt, NULL);
	font.op = KD_FONT_OP_SET;
	if (ioctl(fd, KDFONTOP, &font) || put_map(fd, &map))
		return slcd_fail_errno("cannot give VT %d the font of VT %d", vt, from_vt);
	return 0;
}
