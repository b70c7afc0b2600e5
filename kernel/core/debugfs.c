// SPDX-License-Identifier: GPL-2.0-only
/* Counters, in smartlcd/smartlcdN under debugfs. */
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "core/core.h"

static struct dentry *smartlcd_debugfs_root;

static const char * const counter_names[SMARTLCD_COUNTERS] = {
	[SMARTLCD_BYTES_SENT] = "bytes_sent",
	[SMARTLCD_BYTES_RECEIVED] = "bytes_received",
	[SMARTLCD_COMMANDS] = "commands",
	[SMARTLCD_REPLIES] = "replies",
	[SMARTLCD_REPORTS] = "reports",
	[SMARTLCD_FRAMES] = "frames",
	[SMARTLCD_FRAMES_DROPPED] = "frames_dropped",
	[SMARTLCD_JPEG_FILES] = "jpeg_files",
	[SMARTLCD_COMMITS] = "commits",
	[SMARTLCD_DAMAGED_PIXELS] = "damaged_pixels",
	[SMARTLCD_BUFFER_BYTES] = "buffer_bytes",
	[SMARTLCD_TIMEOUTS] = "timeouts",
	[SMARTLCD_RETRIES] = "retries",
	[SMARTLCD_CRC_ERRORS] = "crc_errors",
	[SMARTLCD_RESYNCS] = "resyncs",
};

static int counters_show(struct seq_file *seq, void *unused)
{
	struct smartlcd *lcd = seq->private;
	unsigned int i;

	for (i = 0; i < SMARTLCD_COUNTERS; i++)
		seq_printf(seq, "%s %lu\n", counter_names[i], atomic_long_read(&lcd->counters[i]));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(counters);

void smartlcd_debugfs_add(struct smartlcd *lcd)
{
	lcd->debugfs = debugfs_create_file(dev_name(&lcd->dev), 0444, smartlcd_debugfs_root, lcd,
					   &counters_fops);
}

void smartlcd_debugfs_init(void)
{
	smartlcd_debugfs_root = debugfs_create_dir("smartlcd", NULL);
}

void smartlcd_debugfs_exit(void)
{
	debugfs_remove(smartlcd_debugfs_root);
}
