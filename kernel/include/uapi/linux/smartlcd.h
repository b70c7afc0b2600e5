/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * Userspace interface of /dev/smartlcdN, of the smartlcd line discipline, and of
 * the one ioctl that a display's DRM card adds.
 *
 * Every structure has the same layout for 32-bit and 64-bit programs. Reserved
 * fields and unknown flags must be zero on input.
 */
#ifndef _UAPI_LINUX_SMARTLCD_H
#define _UAPI_LINUX_SMARTLCD_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define SMARTLCD_ABI_VERSION	1

/**
 * struct smartlcd_info - what a display is, and its limits
 * @abi_version: %SMARTLCD_ABI_VERSION of the driver
 * @claims: the SMARTLCD_CLAIM_* bits that this display knows
 * @link_rate: nominal speed of the link, in bytes per second
 * @max_batch: most commands in one batch
 * @max_data: longest &smartlcd_command.data
 * @max_reply: longest reply
 * @max_stream: longest stream that this link carries within the module's timeout
 * @width: in pixels
 * @height: in pixels
 * @model: "cfa835", "cfa039a0", "glk" or "pdscreen"
 * @bus: "usb", "i2c", "spi" or "serial"
 * @serial: serial number, or the name of the port if the module has none
 * @version: hardware and firmware versions
 * @rle_escape: the byte that starts a run in a CFA835's compressed images, or 0
 *	if none works or the model has no such images
 * @reserved: zero
 *
 * The strings are terminated and hold printable ASCII only; @serial holds only
 * letters, digits, '-', '_' and '.'.
 */
struct smartlcd_info {
	__u32 abi_version;
	__u32 claims;
	__u32 link_rate;
	__u32 max_batch;
	__u32 max_data;
	__u32 max_reply;
	__u32 max_stream;
	__u16 width;
	__u16 height;
	char model[16];
	char bus[16];
	char serial[40];
	char version[56];
	__u32 rle_escape;
	__u32 reserved[7];
};

/* Without packets: the reply may be shorter than reply_size; a pause ends it. */
#define SMARTLCD_COMMAND_SHORT_REPLY	0x01U

#define SMARTLCD_MAX_TIMEOUT_MS		600000

/**
 * struct smartlcd_command - one native command
 * @data: address of the command. Crystalfontz: the command number, then the
 *	payload; the driver adds length and CRC. Other families: the bytes as
 *	they go on the wire, or none to only read.
 * @stream: address of the image data that follows a Crystalfontz image command
 * @reply: address of the reply buffer. Crystalfontz: it gets the payload of the
 *	reply or of the error packet.
 * @data_size: bytes at @data
 * @stream_size: bytes at @stream
 * @reply_size: room at @reply. For a family without packets, the number of
 *	bytes to wait for.
 * @timeout_ms: how long the module may take, or 0 for the usual time
 * @flags: SMARTLCD_COMMAND_*
 * @reply_length: out: bytes stored at @reply
 * @status: out: 0 or a negative errno. After -ETIMEDOUT the command may or may
 *	not have run; the driver repeats none but a GLK's saving of a setting.
 *	-ECANCELED: it was not sent. -EILSEQ: it was not sent, since one lost byte
 *	would make a command of it that saves, erases, restarts or switches power.
 *	For a change of baud rate, -EPROTONOSUPPORT: the host's port cannot make
 *	it, so it was not sent; -EKEYREJECTED: the module has kept its old rate.
 * @module_error: out: the module's own error code, or 0
 * @reserved: zero
 */
struct smartlcd_command {
	__aligned_u64 data;
	__aligned_u64 stream;
	__aligned_u64 reply;
	__u32 data_size;
	__u32 stream_size;
	__u32 reply_size;
	__u32 timeout_ms;
	__u32 flags;
	__u32 reply_length;
	__s32 status;
	__u32 module_error;
	__u32 reserved[2];
};

/**
 * struct smartlcd_batch - commands to run in order
 * @commands: address of an array of &struct smartlcd_command
 * @count: its length
 * @flags: zero
 * @reserved: zero
 *
 * If the ioctl fails, nothing was sent, except that -EFAULT can also mean that
 * the results could not be stored. If it succeeds, each command has its status.
 * Sending stops at the first failure, but Crystalfontz commands are pipelined:
 * some that follow a failed one may have run, and since replies carry no
 * sequence number, a timeout puts every like command of the batch in doubt.
 */
struct smartlcd_batch {
	__aligned_u64 commands;
	__u32 count;
	__u32 flags;
	__u32 reserved[4];
};

/* DRM output pauses, and is repainted on release. Needed for drawing natively. */
#define SMARTLCD_CLAIM_SCREEN	0x01U
/* Needed for file commands. A file left open on the module is closed on release. */
#define SMARTLCD_CLAIM_STORAGE	0x02U
/*
 * Families without packets only: the driver sends nothing of its own and keeps
 * every received byte for the next command, so that a conversation can span
 * several batches. Without it, that holds for the length of one batch. Only a
 * GLK's commands that change files may get a data lock in front of them.
 */
#define SMARTLCD_CLAIM_LINK	0x04U
/*
 * Only with SMARTLCD_CLAIM_SCREEN, of families with packets: the program leaves the lights
 * alone, and can draw its picture again. So the driver goes on dimming, and clears the glass
 * for sleep, of which this file learns by SMARTLCD_REPORT_CLEARED.
 */
#define SMARTLCD_CLAIM_DRAW_ONLY	0x08U

/**
 * struct smartlcd_claim - the claims that this open file is to hold
 * @claims: SMARTLCD_CLAIM_*. Those not named are released, as all are on close.
 * @reserved: zero
 *
 * Fails with -EBUSY, changing nothing, if another file holds one of them.
 */
struct smartlcd_claim {
	__u32 claims;
	__u32 reserved[3];
};

/* Reports before this one were dropped because the reader fell behind. */
#define SMARTLCD_REPORT_OVERRUN	0x01U
/* From the driver, with no data: see SMARTLCD_CLAIM_DRAW_ONLY. */
#define SMARTLCD_REPORT_CLEARED	0x02U

/**
 * struct smartlcd_report - something that the module sent unasked, from read()
 * @flags: SMARTLCD_REPORT_*
 * @code: Crystalfontz: the packet type, 0x80 and up. Other families: 0.
 * @length: bytes in @data
 * @data: the payload
 */
struct smartlcd_report {
	__u32 flags;
	__u16 code;
	__u16 length;
	__u8 data[128];
};

/* The tty's baud rate is a guess: probe briefly, with nothing that can harm. */
#define SMARTLCD_ATTACH_GUESS	0x01U

/**
 * struct smartlcd_attach - bind a display to a tty that has the line discipline
 * @model: as in &struct smartlcd_info
 * @serial: stands in for a serial number if the module has none; may be empty
 * @flags: SMARTLCD_ATTACH_*
 * @index: out: the N of /dev/smartlcdN
 * @width: of the panel, for a GLK whose type the driver does not know, or 0
 * @height: likewise
 * @type: zero; out, with -EPROTONOSUPPORT: the type that the module gives
 * @firmware: likewise, its version: 0x86 for 8.6
 * @reserved: zero
 *
 * Set the tty's baud rate first. Fails with -ENODEV if no such module answers,
 * and can then be tried at another rate; -EINVAL means an unknown model.
 * -EPROTONOSUPPORT means that a module answers, but that its size must be given.
 * -EMEDIUMTYPE means a character display. @type is then the type of a Matrix
 * Orbital, or the number of a Crystalfontz, such as 635.
 * The display stays until the tty is closed or hung up.
 */
struct smartlcd_attach {
	char model[16];
	char serial[40];
	__u32 flags;
	__u32 index;
	__u16 width;
	__u16 height;
	__u16 type;
	__u16 firmware;
	__u32 reserved[2];
};

/* The glass has a boot splash or a native drawing, and not this picture. */
#define SMARTLCD_SCREENSHOT_FOREIGN	0x01U

/**
 * struct smartlcd_screenshot - the picture that the driver shows, whoever has drawn it
 * @pixels: address of a buffer. It gets the rows of the glass from the top, with no
 *	padding, and a byte each of red, green and blue for a pixel.
 * @size: room at @pixels; -EMSGSIZE if that is too little
 * @flags: zero; out: SMARTLCD_SCREENSHOT_*
 * @width: out: of the glass
 * @height: out: of the glass
 * @rotation: out: the degrees by which the picture is turned clockwise on the glass
 * @reserved: zero
 */
struct smartlcd_screenshot {
	__aligned_u64 pixels;
	__u32 size;
	__u32 flags;
	__u16 width;
	__u16 height;
	__u32 rotation;
	__u32 reserved[2];
};

/*
 * The colour lasts until this file is closed, and then the light has its own again. Of several
 * such colours, the newest is shown.
 */
#define SMARTLCD_LED_HOLD	0x01U

/**
 * struct smartlcd_led_colour - a colour for a status light
 * @index: the N of the LED status-N; -ENXIO if there is none
 * @flags: SMARTLCD_LED_*. With none, the LED's trigger is removed and sysfs has the colour.
 * @rgb: 0xRRGGBB. What the light cannot show is left out; -ERANGE if that is all of it.
 * @reserved: zero
 *
 * Fails with -EOPNOTSUPP if the display has no lights.
 */
struct smartlcd_led_colour {
	__u32 index;
	__u32 flags;
	__u32 rgb;
	__u32 reserved;
};

/**
 * struct smartlcd_brightness - a level for the backlight, which is woken too
 * @percent: of its highest level, rounded up
 * @reserved: zero
 */
struct smartlcd_brightness {
	__u32 percent;
	__u32 reserved[3];
};

#define SMARTLCD_KEEP_FORMER	0
#define SMARTLCD_KEEP_BLACK	1
#define SMARTLCD_KEEP_FB	2

/**
 * struct drm_smartlcd_keep - what the glass is to show when the programs have gone
 * @what: SMARTLCD_KEEP_*. FORMER leaves the choice as it was.
 * @fb_id: for SMARTLCD_KEEP_FB, a framebuffer of the mode's size that is not imported; else zero
 *
 * For the card's master. While any file that has made this call is open, the glass stays as
 * it is when its framebuffer is removed. When the last is closed, it gets what was chosen
 * last, as that is then. This stays until a master or the fbdev emulation draws. A display
 * that has the console shows that instead.
 */
struct drm_smartlcd_keep {
	__u32 what;
	__u32 fb_id;
};

/* On the DRM card. The second needs <drm/drm.h>. */
#define DRM_SMARTLCD_KEEP	0x00
#define DRM_IOCTL_SMARTLCD_KEEP \
	DRM_IOW(DRM_COMMAND_BASE + DRM_SMARTLCD_KEEP, struct drm_smartlcd_keep)

#define SMARTLCD_IOC_MAGIC	0xBF

#define SMARTLCD_IOC_INFO	_IOR(SMARTLCD_IOC_MAGIC, 0x00, struct smartlcd_info)
#define SMARTLCD_IOC_RUN	_IOW(SMARTLCD_IOC_MAGIC, 0x01, struct smartlcd_batch)
#define SMARTLCD_IOC_CLAIM	_IOW(SMARTLCD_IOC_MAGIC, 0x02, struct smartlcd_claim)
#define SMARTLCD_IOC_SCREENSHOT	_IOWR(SMARTLCD_IOC_MAGIC, 0x20, struct smartlcd_screenshot)
#define SMARTLCD_IOC_LED	_IOW(SMARTLCD_IOC_MAGIC, 0x21, struct smartlcd_led_colour)
#define SMARTLCD_IOC_BACKLIGHT	_IOW(SMARTLCD_IOC_MAGIC, 0x22, struct smartlcd_brightness)
/* Undims the lights and starts the idle time again, as a key does. */
#define SMARTLCD_IOC_WAKE	_IO(SMARTLCD_IOC_MAGIC, 0x23)
/* On the tty, not on /dev/smartlcdN. */
#define SMARTLCD_IOC_ATTACH	_IOWR(SMARTLCD_IOC_MAGIC, 0x10, struct smartlcd_attach)
/* Before closing the tty: removes the display while it can still be handed back. */
#define SMARTLCD_IOC_DETACH	_IO(SMARTLCD_IOC_MAGIC, 0x11)
/* In its place when the system is shutting down: also does as the shutdown attribute says. */
#define SMARTLCD_IOC_SHUTDOWN	_IO(SMARTLCD_IOC_MAGIC, 0x12)

#endif /* _UAPI_LINUX_SMARTLCD_H */
