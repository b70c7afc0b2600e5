// SPDX-License-Identifier: GPL-2.0-only
/*
 * smartlcdctl firmware, for the PD.Screen. The file is staged in the board's
 * external flash, where it can do no harm, until the three install commands.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/span.h"
#include "lib/pdscreen/link.h"
#include "transfer.h"

#define MAX_SIZE (2 << 20)
/* The stack pointer and the reset vector of a Cortex-M. */
#define VECTORS_SIZE 8
#define STM32_FLASH 0x08000000U
#define STM32_RAM 0x20000000U
#define STM32_RAM_END 0x40000000U

#define ESP32_MAGIC 0xe9
#define ESP32_MAX_SEGMENTS 16
#define ESP32_LAST_FLASH_MODE 5
#define ESP32_BOOTLOADER 0x1000

/* With the size and the length byte, this is a whole number of words for the CRC. */
#define COMMENT "smartlcdctl"
#define ATTEMPTS 3
/* Making room erases up to 2 MB, and validating reads as much. */
#define SLOW_TIMEOUT_MS 30000
#define BLOCK_TIMEOUT_MS 2000
#define RESTART_TIMEOUT_MS 120000
#define RESTART_POLL_US 250000

enum verdict { VERDICT_GOOD = 0, VERDICT_EMPTY = 2, VERDICT_TOO_LARGE, VERDICT_BAD_CRC,
	       VERDICT_TOO_SMALL, VERDICT_NO_MEMORY, VERDICT_RUNNING };

struct firmware {
	struct pd_link link;
	struct slcd_span file;
	const char *path;
	bool yes, check_only;
};

static const char *foreign_format(const uint8_t *start)
{
	static const struct { const char *mark, *kind; } formats[] = {
		{ "\177ELF", "an ELF file" }, { ":02", "Intel HEX" }, { ":10", "Intel HEX" },
		{ "DfuSe", "a DFU file" }, { "PK\3\4", "a ZIP archive" }, { "\211PNG", "a picture" },
		{ "\377\330\377", "a picture" }, { "smartlcd", "a backup" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (!memcmp(start, formats[i].mark, strlen(formats[i].mark)))
			return formats[i].kind;
	return NULL;
}

/* A magic byte, a count of segments, and the mode of the flash chip. */
static bool is_esp32_image(const struct firmware *firmware, uint64_t offset)
{
	uint8_t header[3];

	return firmware->file.size >= offset + sizeof(header) &&
	       !slcd_span_read(&firmware->file, offset, header, sizeof(header)) &&
	       header[0] == ESP32_MAGIC && header[1] && header[1] <= ESP32_MAX_SEGMENTS &&
	       header[2] <= ESP32_LAST_FLASH_MODE;
}

/* An image of the ESP32's whole flash starts erased, up to its bootloader. */
static bool is_for_esp32(const struct firmware *firmware, const uint8_t *start)
{
	return is_esp32_image(firmware, 0) ||
	       (slcd_get_le(start, 4) == UINT32_MAX && is_esp32_image(firmware, ESP32_BOOTLOADER));
}

static int check_file(const struct firmware *firmware)
{
	uint8_t start[VECTORS_SIZE];
	uint32_t stack, reset;
	int err;

	if (firmware->file.size < VECTORS_SIZE || firmware->file.size > MAX_SIZE)
		return slcd_fail(-EINVAL, "it is too %s to be firmware for a PD.Screen",
				 firmware->file.size > MAX_SIZE ? "large" : "small");
	err = slcd_span_read(&firmware->file, 0, start, sizeof(start));
	if (err)
		return err;
	if (foreign_format(start))
		return slcd_fail(-EINVAL, "it is %s; use the .bin file from ProtoDevs",
				 foreign_format(start));
	if (is_for_esp32(firmware, start))
		return slcd_fail(-EINVAL, "it is for the board's ESP32, and this updates its STM32; %s",
				 "use esptool for that file");
	stack = slcd_get_le(start, 4);
	reset = slcd_get_le(start + 4, 4);
	/* The vendor does not describe its files, so this cannot be a reason to refuse one. */
	if (stack < STM32_RAM || stack > STM32_RAM_END || !(reset & 1) ||
	    reset - STM32_FLASH >= MAX_SIZE)
		ctl_warn("%s does not start like a program for an STM32", firmware->path);
	return 0;
}

static int reserve(struct firmware *firmware)
{
	struct pd_order order = { .name = "fwupd_prepare" };
	uint8_t *end = slcd_put_le(order.arguments, firmware->file.size, 4);
	int ret;

	*end++ = strlen(COMMENT);
	end = mempcpy(end, COMMENT, strlen(COMMENT));
	order.size = end - order.arguments;
	ret = pd_run_orders(&firmware->link, &order, 1, SLOW_TIMEOUT_MS);
	if (ret == '2')
		return slcd_fail(-ENOSPC, "no space for it beside the media; remove some files");
	return ret;
}

/* Send the file, or else compare it with what was sent. */
static int pass(struct firmware *firmware, bool send)
{
	const char *verb = send ? "writing" : "verifying";
	uint8_t block[PD_PIECE], found[PD_PIECE];
	uint64_t total = firmware->file.size;
	struct pd_order order;
	size_t size;

	for (uint64_t done = 0; done < total; done += size) {
		int ret;

		size = MIN(total - done, PD_PIECE);
		ret = slcd_span_read(&firmware->file, done, block, size);
		progress_show(verb, firmware->path, done, total);
		if (ctl_interrupted())
			return slcd_fail(-EINTR, "interrupted");
		if (!ret && send) {
			size = pd_order_block(&order, "fwupd_wrblock", done, block, size);
			ret = pd_run_orders(&firmware->link, &order, 1, BLOCK_TIMEOUT_MS);
		} else if (!ret) {
			ret = pd_read_block(&firmware->link, "fwupd_rdblock", done, found, size);
			if (!ret && memcmp(block, found, size) != 0)
				ret = slcd_fail(-ETIMEDOUT, "it did not read back as written");
		}
		if (ret)
			return ret;
	}
	progress_show(verb, firmware->path, total, total);
	return 0;
}

static int stage(struct firmware *firmware)
{
	int ret = -ETIMEDOUT;

	/* Blocks must come in sequence, so a doubt means starting over. */
	for (int i = 0; i < ATTEMPTS && ret == -ETIMEDOUT; i++)
		ret = reserve(firmware) ?: pass(firmware, true) ?: pass(firmware, false);
	progress_clear();
	return ret > 0 ? slcd_fail(-EIO, "the board could not store it (error %c)", ret) : ret;
}

static int validate(struct firmware *firmware)
{
	uint8_t reply[2];
	int err = pd_query(&firmware->link, "fwupd_validate", -1, reply, sizeof(reply),
			   SLOW_TIMEOUT_MS);

	return err ? err : reply[1];
}

static int rejected(unsigned int verdict)
{
	static const char *const reasons[] = {
		[VERDICT_EMPTY] = "it did not arrive",
		[VERDICT_TOO_LARGE] = "it is too large",
		[VERDICT_BAD_CRC] = "its checksum is wrong; download it again",
		[VERDICT_TOO_SMALL] = "it is too small",
		[VERDICT_NO_MEMORY] = "the board is out of memory; restart it",
	};

	if (verdict < ARRAY_SIZE(reasons) && reasons[verdict])
		return slcd_fail(-EINVAL, "the board rejects it: %s", reasons[verdict]);
	return slcd_fail(-EINVAL, "the board rejects it with code %u", verdict);
}

static int install(struct firmware *firmware)
{
	static const uint32_t keys[PD_MAX_ORDERS] = { 0x965adb24, 0x5a96bd42, 0x965ad24b };
	int64_t deadline = slcd_now_ms() + RESTART_TIMEOUT_MS;
	struct pd_order orders[PD_MAX_ORDERS];
	uint8_t version[3];
	int ret;

	for (size_t i = 0; i < PD_MAX_ORDERS; i++) {
		orders[i] = (struct pd_order){ .name = "fwupd_exec", .size = sizeof(keys[i]) };
		slcd_put_le(orders[i].arguments, keys[i], sizeof(keys[i]));
	}
	/* The last answer may be lost in the restart. What the board then runs will tell. */
	ret = pd_run_orders(&firmware->link, orders, PD_MAX_ORDERS, SLOW_TIMEOUT_MS);
	if (ret > 0)
		return rejected(ret - '0');
	do {
		usleep(RESTART_POLL_US);
		ret = pd_query(&firmware->link, "apiver", -1, version, sizeof(version), 0);
	} while (ret && ret != -ENODEV && slcd_now_ms() < deadline);

	if (!ret)
		ret = validate(firmware);
	if (ret == VERDICT_RUNNING)
		return 0;
	if (ret >= 0)
		return slcd_fail(-EIO, "the board does not confirm that it runs it; try again");
	return slcd_fail(ret, "%s; leave the board powered, and run this again to see %s",
			 smartlcd_error(), "whether it has the new firmware");
}

static int report(const struct ctl *ctl, const struct firmware *firmware, const char *result,
		  const char *sentence)
{
	if (!ctl->json) {
		puts(sentence);
		return 0;
	}
	json_object(NULL);
	json_string("file", firmware->path);
	json_int("size", (int64_t)firmware->file.size);
	json_string("result", result);
	json_end();
	return 0;
}

static int update(struct ctl *ctl, struct firmware *firmware, struct smartlcd_display *display)
{
	const char *name = smartlcd_entry_get(smartlcd_display_entry(display), SMARTLCD_FIELD_NAME);
	const char *version = smartlcd_display_info(display)->version;
	char question[SLCD_ERROR_MAX];
	int ret = check_file(firmware);

	slcd_format(question, sizeof(question), "%s: Replace firmware %s with %s? %s", name, version,
		    firmware->path, "A wrong file or a power cut can leave the board unusable.");
	/* Without a terminal the answer is known now, before the upload. */
	if (!ret && !firmware->check_only && !firmware->yes && !isatty(STDIN_FILENO))
		return ctl_confirm(ctl, false, question);

	ctl_catch_interrupts();
	if (!ret)
		ret = smartlcd_display_claim(display, SMARTLCD_CLAIM_STORAGE);
	if (!ret)
		ret = pd_link_open(&firmware->link, display);
	if (!ret)
		ret = stage(firmware);
	if (!ret)
		ret = validate(firmware);
	if (ret == VERDICT_RUNNING)
		return report(ctl, firmware, "current", "The board already runs this firmware.");
	if (ret > 0)
		ret = rejected(ret);
	if (!ret && ctl_interrupted())
		ret = slcd_fail(-EINTR, "interrupted");
	if (ret)
		return ctl_error(ctl, ret, "%s: %s was not installed: %s", name, firmware->path,
				 smartlcd_error());
	if (firmware->check_only)
		return report(ctl, firmware, "valid", "The board would accept this firmware.");

	ret = ctl_confirm(ctl, firmware->yes, question);
	if (ret)
		return ret;
	if (isatty(STDERR_FILENO))
		fputs("Installing. Keep the board powered.\n", stderr);
	ret = install(firmware);
	if (ret)
		return ctl_error(ctl, ret, "%s: %s: %s", name, firmware->path, smartlcd_error());
	return report(ctl, firmware, "installed", "The board now runs the new firmware.");
}

static int run(struct ctl *ctl, int argc, char **argv)
{
	struct smartlcd_display *display = NULL;
	int fd __cleanup(slcd_drop_fd) = -1;
	struct firmware firmware = {};
	const struct ctl_choice choices[] = {
		{ "yes", .flag = &firmware.yes }, { "check", .flag = &firmware.check_only }, {}
	};
	int ret = ctl_arguments(ctl, argc, argv, choices, 1, 1) ?: ctl_open(ctl, &display);

	if (ret)
		return ret;
	if (!ctl->model->takes_firmware)
		return ctl_error(ctl, -EOPNOTSUPP, "the firmware of a %s needs its vendor's tool",
				 ctl->model->name);

	firmware.path = argv[optind];
	fd = local_open(firmware.path);
	if (fd < 0)
		return fd;
	return slcd_span_of_file(&firmware.file, fd) ?: update(ctl, &firmware, display);
}

CTL_COMMAND(firmware, .name = "firmware", .arguments = "[--check | --yes] FILE",
	    .summary = "Update the firmware of a PD.Screen",
	    .help = "FILE is a .bin file from ProtoDevs. It is uploaded, read back and validated by\n"
		    "the board before you are asked. This needs root.\n\n"
		    "  --check  Stop after the validation\n  --yes    Do not ask\n",
	    .run = run);
