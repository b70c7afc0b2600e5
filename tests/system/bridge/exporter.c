// SPDX-License-Identifier: GPL-2.0-only
/*
 * White buffers for a card to import, as another card would export them. An ioctl on
 * /sys/kernel/debug/smartlcd-exporter returns one. Its number is an enum exporter_kind.
 */
#include <linux/debugfs.h>
#include <linux/dma-buf.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/version.h>

#include "bridge.h"

#define EXPORTER_SIZE	SZ_128K

/* The ioctls below 0x100 belong to the file system. */
enum exporter_kind {
	EXPORTER_ORDINARY = 0x100,
	EXPORTER_IO_MEMORY,
	EXPORTER_UNMAPPABLE,
};

struct exporter_buffer {
	enum exporter_kind kind;
	void *pixels;
	struct sg_table table;
};

static struct dentry *exporter_file;

static struct sg_table *exporter_map(struct dma_buf_attachment *attachment,
				     enum dma_data_direction direction)
{
	struct exporter_buffer *buffer = attachment->dmabuf->priv;
	int ret = dma_map_sgtable(attachment->dev, &buffer->table, direction, 0);

	return ret ? ERR_PTR(ret) : &buffer->table;
}

static void exporter_unmap(struct dma_buf_attachment *attachment, struct sg_table *table,
			   enum dma_data_direction direction)
{
	dma_unmap_sgtable(attachment->dev, table, direction, 0);
}

static int exporter_vmap(struct dma_buf *dmabuf, struct iosys_map *map)
{
	struct exporter_buffer *buffer = dmabuf->priv;

	iosys_map_set_vaddr(map, buffer->pixels);
	map->is_iomem = buffer->kind == EXPORTER_IO_MEMORY;
	return 0;
}

static void exporter_free(struct exporter_buffer *buffer)
{
	sg_free_table(&buffer->table);
	kfree(buffer->pixels);
	kfree(buffer);
}

static void exporter_release(struct dma_buf *dmabuf)
{
	exporter_free(dmabuf->priv);
}

static const struct dma_buf_ops exporter_ops = {
	.map_dma_buf = exporter_map,
	.unmap_dma_buf = exporter_unmap,
	.vmap = exporter_vmap,
	.release = exporter_release,
};

static const struct dma_buf_ops exporter_unmappable_ops = {
	.map_dma_buf = exporter_map,
	.unmap_dma_buf = exporter_unmap,
	.release = exporter_release,
};

static long exporter_ioctl(struct file *file, unsigned int kind, unsigned long unused)
{
	struct exporter_buffer *buffer = kzalloc(sizeof(*buffer), GFP_KERNEL);
	DEFINE_DMA_BUF_EXPORT_INFO(info);
	struct dma_buf *dmabuf;
	int fd;

	if (!buffer)
		return -ENOMEM;

	buffer->kind = kind;
	buffer->pixels = kmalloc(EXPORTER_SIZE, GFP_KERNEL);
	if (!buffer->pixels || sg_alloc_table(&buffer->table, 1, GFP_KERNEL)) {
		exporter_free(buffer);
		return -ENOMEM;
	}
	memset(buffer->pixels, 0xff, EXPORTER_SIZE);
	sg_set_buf(buffer->table.sgl, buffer->pixels, EXPORTER_SIZE);

	info.ops = kind == EXPORTER_UNMAPPABLE ? &exporter_unmappable_ops : &exporter_ops;
	info.size = EXPORTER_SIZE;
	info.flags = O_RDWR;
	info.priv = buffer;
	dmabuf = dma_buf_export(&info);
	if (IS_ERR(dmabuf)) {
		exporter_free(buffer);
		return PTR_ERR(dmabuf);
	}

	fd = dma_buf_fd(dmabuf, O_CLOEXEC);
	if (fd < 0)
		dma_buf_put(dmabuf);
	return fd;
}

static const struct file_operations exporter_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = exporter_ioctl,
};

void bridge_exporter_init(void)
{
	exporter_file = debugfs_create_file("smartlcd-exporter", 0600, NULL, NULL, &exporter_fops);
}

void bridge_exporter_exit(void)
{
	debugfs_remove(exporter_file);
}

#if KERNEL_VERSION(6, 13, 0) <= LINUX_VERSION_CODE
MODULE_IMPORT_NS("DMA_BUF");
#else
MODULE_IMPORT_NS(DMA_BUF);
#endif
