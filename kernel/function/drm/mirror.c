// SPDX-License-Identifier: GPL-2.0-only
/*
 * One virtual terminal on a display, in a kernel without /dev/fbN.
 *
 * Only an ioctl of that node can move a terminal to another frame buffer. So the
 * terminal stays where it is, and its text is copied, as for a Braille display.
 * If fbcon has given the display all terminals, there is nothing to do.
 */
#include <linux/console.h>
#include <linux/font.h>
#include <linux/selection.h>
#include <linux/vt_kern.h>

#include "card.h"

/* As in fbcon, a screen with fewer lines gets the smaller font. */
#define MIRROR_TALL_PIXELS	400

struct smartlcd_mirror {
	struct device_attribute attr;
	struct device *dev;
	struct fb_info *info;
	struct notifier_block listener;
	struct work_struct work;

	/* The console's lock guards the rest. Terminals count from 1, and 0 is none. */
	unsigned int vt;
	bool has_fbcon;
	/* The size that the terminal had before it was made to fit, or 0. */
	unsigned int former_columns, former_rows;
};

struct mirror_font {
	unsigned int width, height, count;
	const u8 *glyphs;
};

static struct vc_data *mirror_terminal(const struct smartlcd_mirror *mirror)
{
	return mirror->vt && !mirror->info->fbcon_par ? vc_cons[mirror->vt - 1].d : NULL;
}

/* Only fbcon keeps a terminal's glyphs. The drivers before and after it have no default font. */
static bool mirror_find_font(const struct fb_info *info, const struct vc_data *vc,
			     struct mirror_font *font)
{
	const struct font_desc *stock;

	if (vc->vc_sw->con_font_default && vc->vc_font.data) {
		*font = (struct mirror_font){
			vc->vc_font.width, vc->vc_font.height, vc->vc_font.charcount,
			vc->vc_font.data
		};
	} else {
		stock = info->var.yres < MIRROR_TALL_PIXELS ? find_font("VGA8x8") : NULL;
		stock = stock ?: find_font("VGA8x16");
		if (!stock)
			return false;
		*font = (struct mirror_font){
			stock->width, stock->height, stock->charcount, stock->data
		};
	}
	return font->width <= info->var.xres && font->height <= info->var.yres;
}

/* Later on it is only made smaller, so that stty can do that too. */
static void mirror_fit(struct smartlcd_mirror *mirror, struct vc_data *vc,
		       const struct mirror_font *font)
{
	unsigned int columns = mirror->info->var.xres / font->width;
	unsigned int rows = mirror->info->var.yres / font->height;

	if (mirror->former_rows && vc->vc_cols <= columns && vc->vc_rows <= rows)
		return;

	mirror->former_columns = vc->vc_cols;
	mirror->former_rows = vc->vc_rows;
	/* fbcon refuses more than its own screen holds. */
	if (vc_resize(vc, columns, rows))
		vc_resize(vc, min(columns, vc->vc_cols), min(rows, vc->vc_rows));
}

static void mirror_draw_cell(struct fb_info *info, struct vc_data *vc,
			     const struct mirror_font *font, unsigned int x, unsigned int y)
{
	u16 cell = *screen_pos(vc, y * vc->vc_cols + x, false);
	unsigned int glyph = cell & (vc->vc_hi_font_mask | 0xff);
	unsigned int colours = cell >> (vc->vc_hi_font_mask ? 9 : 8);
	struct fb_image image = {
		.dx = x * font->width, .dy = y * font->height,
		.width = font->width, .height = font->height,
		.fg_color = colours & 0xf, .bg_color = colours >> 4,
		.depth = 1,
	};

	if (glyph >= font->count)
		glyph = ' ';
	image.data = font->glyphs + glyph * font->height * DIV_ROUND_UP(font->width, 8);
	if (vc->vc_deccm && x == vc->state.x && y == vc->state.y)
		swap(image.fg_color, image.bg_color);
	info->fbops->fb_imageblit(info, &image);
}

static void mirror_clear_from(struct fb_info *info, unsigned int x, unsigned int y)
{
	const struct fb_fillrect rest = {
		.dx = x, .dy = y, .width = info->var.xres - x, .height = info->var.yres - y,
		.rop = ROP_COPY,
	};

	if (rest.width && rest.height)
		info->fbops->fb_fillrect(info, &rest);
}

static void mirror_draw(struct smartlcd_mirror *mirror)
{
	struct vc_data *vc = mirror_terminal(mirror);
	struct fb_info *info = mirror->info;
	unsigned int columns, rows, i, x, y;
	struct mirror_font font;

	if (!vc || info->state != FBINFO_STATE_RUNNING || !mirror_find_font(info, vc, &font))
		return;

	mirror_fit(mirror, vc, &font);
	if (!mirror_find_font(info, vc, &font))
		return;
	columns = min(vc->vc_cols, info->var.xres / font.width);
	rows = min(vc->vc_rows, info->var.yres / font.height);

	for (i = 0; i < SMARTLCD_CONSOLE_COLOURS; i++)
		smartlcd_console_set_colour(info, color_table[i], &vc->vc_palette[3 * i]);
	for (y = 0; y < rows; y++)
		for (x = 0; x < columns; x++)
			mirror_draw_cell(info, vc, &font, x, y);
	mirror_clear_from(info, columns * font.width, 0);
	mirror_clear_from(info, 0, rows * font.height);
}

static void mirror_work(struct work_struct *work)
{
	struct smartlcd_mirror *mirror = container_of(work, struct smartlcd_mirror, work);
	bool moved;

	console_lock();
	moved = mirror->has_fbcon != !!mirror->info->fbcon_par;
	mirror->has_fbcon = mirror->info->fbcon_par;
	mirror_draw(mirror);
	console_unlock();

	/* The terminals need other fonts now. */
	if (moved)
		kobject_uevent(&mirror->dev->kobj, KOBJ_CHANGE);
}

/* This may be called from printk(), and for each character. */
static int mirror_event(struct notifier_block *nb, unsigned long event, void *data)
{
	struct smartlcd_mirror *mirror = container_of(nb, struct smartlcd_mirror, listener);
	const struct vt_notifier_param *param = data;

	if (event == VT_DEALLOCATE && param->vc == mirror_terminal(mirror))
		mirror->former_rows = 0;
	else if (event != VT_UPDATE && event != VT_ALLOCATE)
		return NOTIFY_DONE;

	if (param->vc == mirror_terminal(mirror) || mirror->has_fbcon != !!mirror->info->fbcon_par)
		schedule_work(&mirror->work);
	return NOTIFY_OK;
}

static void mirror_choose(struct smartlcd_mirror *mirror, unsigned int vt)
{
	struct vc_data *vc;

	console_lock();
	if (vt != mirror->vt) {
		vc = mirror_terminal(mirror);
		mirror->vt = vt;
		WRITE_ONCE(to_smartlcd_fbdev(mirror->info)->mirrored, vt);
		if (vc)
			mirror_clear_from(mirror->info, 0, 0);
		if (vc && mirror->former_rows)
			vc_resize(vc, mirror->former_columns, mirror->former_rows);
		mirror->former_rows = 0;
	}
	mirror_draw(mirror);
	console_unlock();
}

static ssize_t vt_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct smartlcd_mirror *mirror = container_of(attr, struct smartlcd_mirror, attr);
	ssize_t length;

	console_lock();
	length = mirror->info->fbcon_par ? sysfs_emit(buf, "all\n") :
					   sysfs_emit(buf, "%u\n", mirror->vt);
	console_unlock();
	return length;
}

static ssize_t vt_store(struct device *dev, struct device_attribute *attr, const char *buf,
			size_t count)
{
	unsigned int vt;

	if (kstrtouint(buf, 10, &vt) || vt > MAX_NR_CONSOLES)
		return -EINVAL;

	mirror_choose(container_of(attr, struct smartlcd_mirror, attr), vt);
	return count;
}
static DEVICE_ATTR_RW(vt);

static void mirror_remove(void *data)
{
	struct smartlcd_mirror *mirror = data;

	device_remove_file(mirror->dev, &mirror->attr);
	unregister_vt_notifier(&mirror->listener);
	cancel_work_sync(&mirror->work);
	/* The glass keeps its text when the driver goes. */
	console_lock();
	WRITE_ONCE(to_smartlcd_fbdev(mirror->info)->admitted, false);
	console_unlock();
	mirror_choose(mirror, 0);
}

/* Call after smartlcd_fbdev_extend(). The mirror goes before the frame buffer does. */
int smartlcd_mirror_add(struct drm_device *drm)
{
	struct fb_info *info = smartlcd_fbdev_info(drm);
	struct smartlcd_mirror *mirror;
	int err;

	if (!info)
		return 0;

	mirror = devm_kzalloc(drm->dev, sizeof(*mirror), GFP_KERNEL);
	if (!mirror)
		return -ENOMEM;

	mirror->attr = dev_attr_vt;
	sysfs_attr_init(&mirror->attr.attr);
	mirror->dev = drm->dev;
	mirror->info = info;
	mirror->listener.notifier_call = mirror_event;
	INIT_WORK(&mirror->work, mirror_work);
	register_vt_notifier(&mirror->listener);
	/* Only a display that admits the console has a frame buffer here. */
	smartlcd_fbdev_admit_console(drm, true);

	err = devm_add_action_or_reset(drm->dev, mirror_remove, mirror);
	if (!err)
		err = device_create_file(drm->dev, &mirror->attr);
	if (!err)
		kobject_uevent(&drm->dev->kobj, KOBJ_CHANGE);
	return err;
}
