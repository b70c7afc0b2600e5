// SPDX-License-Identifier: GPL-2.0-only
/*
 * Where the DRM card is in sysfs.
 *
 * libdrm recognises a card only if its parent is a PCI, USB, SPI or platform
 * device, and tells platform devices apart by their names. I2C clients and ttys
 * are none of these, so on every bus the card gets a platform device of its own.
 * That lies below the display, where udev and libsmartlcd look for the card.
 */
#include <linux/dma-mapping.h>
#include <linux/platform_device.h>
#include <linux/sysfs.h>

#include <drm/drm_file.h>

#include "card.h"

struct smartlcd_card {
	struct smartlcd *lcd;
	struct platform_device *parent;
	struct drm_device *drm;
	bool with_fbdev;
	char card_link[16], fb_link[16];
};

/* Make smartlcdN/cardM or smartlcdN/fbM, and keep its @name for the removal. */
static int smartlcd_card_link(struct smartlcd_card *card, struct device *node, char *name)
{
	int err = sysfs_create_link(&card->lcd->dev.kobj, &node->kobj, dev_name(node));

	if (!err)
		strscpy(name, dev_name(node), sizeof(card->card_link));
	return err;
}

static int smartlcd_card_add_links(struct smartlcd_card *card, struct drm_device *drm)
{
	struct device *fb = smartlcd_fbdev_device(drm);
	int err = smartlcd_card_link(card, drm->primary->kdev, card->card_link);

	if (err || !fb)
		return err;
	return smartlcd_card_link(card, fb, card->fb_link);
}

/*
 * Without /dev/fbN a frame buffer serves only fbcon, and the terminals could not be moved
 * off it again. So there, a display that admits no console has none.
 */
static bool smartlcd_card_needs_fbdev(bool console)
{
	return SMARTLCD_FBDEV_HAS_NODE || console;
}

bool smartlcd_card_suits(const struct smartlcd_card *card, bool console)
{
	return card->with_fbdev == smartlcd_card_needs_fbdev(console);
}

bool smartlcd_card_keeps_picture(const struct smartlcd_card *card)
{
	return smartlcd_keep_is_left(&to_smartlcd_drm(card->drm)->keep);
}

void smartlcd_card_admit_console(struct smartlcd_card *card, bool admit)
{
	smartlcd_fbdev_admit_console(card->drm, admit);
}

void smartlcd_card_destroy(struct smartlcd_card *card)
{
	if (card->card_link[0])
		sysfs_remove_link(&card->lcd->dev.kobj, card->card_link);
	if (card->fb_link[0])
		sysfs_remove_link(&card->lcd->dev.kobj, card->fb_link);
	devres_release_group(&card->parent->dev, card);
	platform_device_unregister(card->parent);
	kfree(card);
}

/*
 * @quarters is the picture's rotation, which decides the sides of the mode. With @keep_picture,
 * the shadow frame stays as it is until something draws.
 */
struct smartlcd_card *smartlcd_card_create(struct smartlcd *lcd, unsigned int quarters,
					   bool console, bool keep_picture)
{
	char name[24];
	const struct platform_device_info info = {
		.parent = &lcd->dev,
		.name = name,
		.id = PLATFORM_DEVID_NONE,
		/* Importing a buffer maps it for this device, though only the CPU reads it. */
		.dma_mask = DMA_BIT_MASK(64),
	};
	struct smartlcd_card *card;
	int err;

	card = kzalloc(sizeof(*card), GFP_KERNEL);
	if (!card)
		return ERR_PTR(-ENOMEM);

	snprintf(name, sizeof(name), "drm-%s", dev_name(&lcd->dev));
	card->lcd = lcd;
	card->with_fbdev = smartlcd_card_needs_fbdev(console);
	card->parent = platform_device_register_full(&info);
	err = PTR_ERR_OR_ZERO(card->parent);
	if (err)
		goto err_free;

	if (!devres_open_group(&card->parent->dev, card, GFP_KERNEL)) {
		err = -ENOMEM;
		goto err_parent;
	}

	card->drm = smartlcd_drm_create(lcd, &card->parent->dev, quarters, card->with_fbdev,
					keep_picture);
	err = IS_ERR(card->drm) ? PTR_ERR(card->drm) : smartlcd_card_add_links(card, card->drm);
	if (err) {
		smartlcd_card_destroy(card);
		return ERR_PTR(err);
	}
	return card;

err_parent:
	platform_device_unregister(card->parent);
err_free:
	kfree(card);
	return ERR_PTR(err);
}
