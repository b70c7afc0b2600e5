/* SPDX-License-Identifier: GPL-2.0-only */
/* The framework's own state. Models do not include this. */
#ifndef SIM_CORE_H
#define SIM_CORE_H

#include <sys/queue.h>

#include "sim.h"

#define MAX_TABLES	16
#define MAX_VIOLATIONS	200
#define MAX_FAULTS	32
#define NAME_SIZE	32
#define MAX_BAUD	4000000
#define I2C_DEFAULT_HZ	100000
#define SPI_DEFAULT_HZ	1000000

enum direction { TO_MODULE, TO_HOST };
enum irq_mode { IRQ_NORMAL, IRQ_STUCK, IRQ_DEAD };
enum profile { PROFILE_INSTANT, PROFILE_SLOW };
enum when_busy { BUSY_AS_PROFILE, BUSY_BUFFER, BUSY_REFUSE };
enum usb_layout {
	USB_NORMAL, USB_SHUFFLED, USB_NO_UNION, USB_BAD_UNION, USB_NO_DATA, USB_NO_IN, USB_NO_OUT,
	USB_INTERRUPT_DATA, USB_ZERO_PACKET, USB_VENDOR_CLASS,
};

struct config {
	int plugged, self_powered, mute, trace, seed, patience;
	int baud, host_baud, i2c_address, idle_byte, irq;
	int rate, turnaround_us, latency_timer_ms, pace, settle_ms, profile, when_busy;
	int usb_vid, usb_pid, usb_layout, usb_line_coding, usb_reset_restarts;
	char serial[SIM_TEXT_SIZE], storage[SIM_TEXT_SIZE], usb_product[SIM_TEXT_SIZE];
	char times[SIM_TEXT_SIZE];
};

/* Bytes on their way, in either direction. */
struct segment {
	STAILQ_ENTRY(segment) node;
	size_t len, done;
	size_t request_len;	/* leaves the module's buffer when this has been read */
	int64_t link_ns;	/* modelled: the earliest start (in), the arrival (out) */
	int64_t real_ns;	/* not before this real time */
	bool blank;		/* only takes time on the wire */
	uint8_t data[];
};

STAILQ_HEAD(segments, segment);

struct link {
	struct segments in, out;
	struct segment *last_out;	/* valid only inside sim_reply() */
	size_t unread, unanswered, peak_unanswered;
	size_t filler;			/* clocked in on SPI while a reply is held back */
	int clock_hz;			/* of the current I2C or SPI transfer */
	/* The modelled clock. */
	int64_t in_ns, out_ns;		/* when each direction is free again */
	int64_t host_ns;		/* arrival of the newest reply that the host has */
	int64_t work_ns;		/* when the module has done its work */
	int64_t peak_work_ns;		/* the most that it has had in hand, in real time */
	int64_t zero_ns;
	int64_t busy_ns[2];
	/* Real time, for pacing and for the module's work. */
	int64_t in_real_ns, out_real_ns, active_real_ns, work_real_ns;
};

enum fault_kind {
	FAULT_DROP, FAULT_FLIP, FAULT_DOUBLE, FAULT_DELAY,
	FAULT_NAK, FAULT_NAK_DATA,
	FAULT_LOSE, FAULT_LATE, FAULT_SHORT, FAULT_LONG, FAULT_IGNORE, FAULT_RESTART,
	FAULT_UNPLUG, FAULT_UNPLUG_BEFORE,
};

struct fault {
	enum fault_kind kind;
	enum direction direction;
	char command[NAME_SIZE];
	int skip, count, ms;
	double rate;
};

struct faults {
	struct fault armed[MAX_FAULTS];
	int count;
	uint64_t random;
	/* What happens to the reply to the current command. */
	bool lose, unplug, restart;
	int late_ms, skew;
	uint8_t flood[256];
	size_t flood_len;
};

/* A rectangle of the glass, and the CRC-32 of its bytes. */
struct glass_part {
	int x, y, width, height;
	uint32_t crc;
};

struct tally {
	char name[NAME_SIZE];
	int64_t count;
	int64_t since_ns, last_ns, max_ns;	/* commands and marks only */
	char until[NAME_SIZE];			/* marks only */
	struct glass_part picture;		/* likewise; none if it has no width */
	bool running;
};

struct tallies {
	struct tally *all;
	size_t count;
};

struct violation {
	const char *kind;
	char text[240];
};

struct table {
	const void *entries;
	void *owner;
};

struct sim {
	const struct sim_model *model;
	void *state;
	struct config config;
	struct sim_port port;
	struct link link;
	struct faults faults;
	struct table settings[MAX_TABLES], controls[MAX_TABLES];

	bool started, connected, quit, own_storage;
	int64_t now_ns, advanced_ms, next_tick_ns;
	int64_t restart_ns, attach_ns;	/* 0 unless pending */
	unsigned int detaches;		/* lets USB notice one that is already over */

	struct tallies counters, commands, marks;
	struct violation violations[MAX_VIOLATIONS];
	size_t violation_count;
	int64_t excused_until_ms;

	bool glass_changed, logging;
	uint32_t *pictures;
	size_t picture_count;
};

/* sim.c */
extern const char *const sim_bus_names[SIM_BUSES];
extern struct sim_model *sim_models;
bool sim_attached(struct sim *sim);
void sim_plug(struct sim *sim, bool plugged);
void sim_reboot(struct sim *sim, bool reenumerate);
void sim_add_table(struct table *tables, const void *entries, void *owner);

/* settings.c */
void settings_init(struct sim *sim);
void settings_status(struct sim *sim, struct json *j);
void settings_help(struct sim *sim, FILE *out);
bool parse_int(const char *word, int min, int max, int *value);

/* link.c */
void link_init(struct sim *sim);
void link_clear(struct sim *sim);
void link_run(struct sim *sim);
void link_enqueue(struct sim *sim, enum direction direction, const uint8_t *data, size_t len,
		  int delay_ms);
void link_transfer(struct sim *sim, int clock_hz, size_t blank_bytes);
void link_count_filler(struct sim *sim, size_t len);
int64_t link_next_wake(struct sim *sim);
int64_t link_elapsed(struct sim *sim);
void link_zero(struct sim *sim);
void link_status(struct sim *sim, struct json *j);

/* work.c */
bool work_times_are_valid(const char *list);
void work_command(struct sim *sim, const char *name);
bool work_refuses_input(struct sim *sim);

/* uart.c */
bool uart_mismatch(int a, int b);
uint8_t *uart_garble(const uint8_t *data, size_t *len, int sent_baud, int read_baud);

/* fault.c */
extern const struct sim_control fault_controls[];
void fault_pass(struct sim *sim, enum direction direction, const uint8_t *data, size_t len,
		int delay_ms);
bool fault_fires(struct sim *sim, enum fault_kind kind);
bool fault_command(struct sim *sim, const char *name);
void fault_settle(struct sim *sim);
void fault_tick(struct sim *sim);

/* record.c */
extern const struct sim_control record_controls[];
void record_init(struct sim *sim);
/* Stop the marks whose picture is on the glass. */
void record_glass(struct sim *sim);
void record_status(struct sim *sim, struct json *j);

/* glass.c, control.c */
extern const struct sim_control glass_controls[], core_controls[];
bool glass_shows(struct sim *sim, const struct glass_part *part);

/* transfer.c */
enum transfer_result { TRANSFER_DONE, TRANSFER_NAK, TRANSFER_NAK_DATA, TRANSFER_INVALID };

enum transfer_result i2c_transfer(struct sim *sim, int address, int clock_hz, bool read,
				  uint8_t *data, size_t len);
void spi_transfer(struct sim *sim, int mode, int clock_hz, const uint8_t *mosi, uint8_t *miso,
		  size_t len);
void i2c_stop(struct sim *sim);
bool data_ready(struct sim *sim);

#endif
