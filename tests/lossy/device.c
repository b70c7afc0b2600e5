// SPDX-License-Identifier: GPL-2.0-only
/* In place of the character device and of the functions. */
#include "device.h"
#include "family/cfa/cfa.h"
#include "update.h"

#define MAX_BATCH	256
#define BUZZ_MS		130
#define SETTLE_ROUNDS	3
#define OWNER_UID	1

static struct smartlcd_update update;
static const struct peer *simulator;
static bool trusted;

/* A Crystalfontz reply that waits behind a damaged one is found by a worker, meanwhile. */
static void wait_and_work(unsigned long us)
{
	unsigned long start = jiffies;

	simulator->wait(us);
	if (jiffies != start && lcd->model->family == &smartlcd_cfa_family) {
		struct delayed_work *idle = &to_cfa(lcd)->idle;

		idle->pending = false;
		idle->work.func(&idle->work);
	}
}

void device_plug(const char *model, const char *bus, const char *settings)
{
	struct setup setup = { model, SMARTLCD_BUS_SERIAL, settings };
	static struct peer working;

	for (int type = 0; type < SMARTLCD_BUS_TYPES; type++)
		if (!strcmp(bus, bus_names[type]))
			setup.bus = type;
	rig_start(&setup);
	simulator = peer;
	working = (struct peer){ peer->write, peer->read, wait_and_work };
	peer = &working;
	machine.privileged = true;
	trusted = true;
	lcd->info.max_batch = MAX_BATCH;
	snprintf(lcd->info.model, sizeof(lcd->info.model), "%s", model);
	snprintf(lcd->info.bus, sizeof(lcd->info.bus), "%s", bus);
	update = (struct smartlcd_update){};
}

void device_unplug(void)
{
	rig_check_idle();
	rig_stop();
}

void device_settle(void)
{
	smartlcd_link_doubt(lcd);
	for (int round = 0; round < SETTLE_ROUNDS; round++)
		machine_run_work();
}

int device_draw_roughly(struct input pixels)
{
	const struct smartlcd_frame *next = &update.next;
	bool first = !next->pixels;
	int err;

	if (first)
		update = rig_new_update();
	require(pixels.size == smartlcd_pitch(next) * next->height);
	memcpy(next->pixels, pixels.data, pixels.size);
	update.y1 = 0;
	update.y2 = next->height;
	err = rig_draw(&update, first ? SMARTLCD_UPDATE_ALL : SMARTLCD_UPDATE_CHANGES);
	update.moving = update.moved;
	return err;
}

static int device_rest(void)
{
	int err = rig_make_exact(&update);
	struct input glass = device_glass();

	update.moving = false;
	return err ?: memcmp(glass.data, update.next.pixels, glass.size) != 0;
}

int device_draw(struct input pixels)
{
	return device_draw_roughly(pixels) ?: device_rest();
}

struct input device_glass(void)
{
	size_t pitch;
	const u8 *glass = module_glass(&pitch);

	return (struct input){ glass, pitch * lcd->info.height };
}

uint32_t device_glass_crc(void)
{
	struct input glass = device_glass();

	return crc32(0, glass.data, glass.size);
}

int device_set(const char *name, unsigned int value)
{
	if (!strcmp(name, "sideways")) {
		update.sideways = value;
		return 0;
	}
	if (!strcmp(name, "rest"))
		return device_rest();
	if (!strcmp(name, "fbscabs"))
		return min(lcd->features.cooling->count(lcd), 0);
	if (!strcmp(name, "uid")) {
		machine.privileged = !value;
		trusted = value <= OWNER_UID;
		return 0;
	}
	if (!strcmp(name, "restore"))
		return lcd->model->family->restore(lcd);
	if (!strcmp(name, "backlight"))
		return lcd->features.backlight->set(lcd, value);
	if (!strcmp(name, "contrast"))
		return lcd->features.contrast->set(lcd, value);
	return strcmp(name, "buzzer") ? -ENOENT : lcd->features.buzz(lcd, value, BUZZ_MS);
}

static int set_claims(u32 claims)
{
	u32 taken = claims & ~lcd->claims, dropped = lcd->claims & ~claims;
	int err = taken ? lcd->model->family->claim(lcd, taken, true) : 0;

	if (err)
		return err;
	if (dropped)
		lcd->model->family->claim(lcd, dropped, false);
	lcd->claims = claims;
	return 0;
}

static int run_batch(struct smartlcd_command *commands, unsigned int count)
{
	static struct smartlcd_native cmds[MAX_BATCH];
	int err = 0;

	for (unsigned int i = 0; i < count && !err; i++) {
		cmds[i] = (struct smartlcd_native){
			.args = commands[i],
			.data = (u8 *)(uintptr_t)commands[i].data,
			.stream = (u8 *)(uintptr_t)commands[i].stream,
			.reply = (u8 *)(uintptr_t)commands[i].reply,
			.trusted = trusted,
		};
		cmds[i].args.reply_size = min(commands[i].reply_size, lcd->info.max_reply);
		cmds[i].args.status = -ECANCELED;
		err = lcd->model->family->validate(lcd, &cmds[i], lcd->claims);
	}
	if (err)
		return err;

	lcd->model->family->run(lcd, cmds, count, lcd->claims);
	for (unsigned int i = 0; i < count; i++)
		commands[i] = cmds[i].args;
	return 0;
}

int device_ioctl(unsigned long request, void *argument, int64_t *ms)
{
	const struct smartlcd_batch *batch = argument;
	unsigned long start = jiffies;
	int err = 0;

	if (request == SMARTLCD_IOC_INFO)
		memcpy(argument, &lcd->info, sizeof(lcd->info));
	else if (request == SMARTLCD_IOC_CLAIM)
		err = set_claims(((struct smartlcd_claim *)argument)->claims);
	else
		err = run_batch((void *)(uintptr_t)batch->commands, batch->count);
	*ms = jiffies - start;
	return err;
}
