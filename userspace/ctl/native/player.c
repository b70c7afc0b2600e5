// SPDX-License-Identifier: GPL-2.0-only
/* Playing a script that has been read. */
#include "native.h"

void player_report(const struct player *player, const struct smartlcd_reply *reply)
{
	if (!player->ctl->json && !player->script->name)
		native_print_fields(reply);
	else if (player->ctl->json || reply->count)
		native_print_line(player->ctl, "command", player->step->request.command->name,
				  reply);
}

static int send_step(const struct player *player, const struct script_step *step)
{
	struct smartlcd_reply *reply __cleanup(slcd_drop_reply) = NULL;
	int err = slcd_request_send(player->ctl->display, player->target, &step->request, &reply);

	if (reply)
		player_report(player, reply);
	return err;
}

static int play_section(struct player *player, size_t index);

static int play_step(struct player *player, const struct script_step *step)
{
	const struct slcd_command *command = step->request.command;
	int err = 0;

	player->step = step;
	if (ctl_interrupted())
		return slcd_fail(-EINTR, "interrupted");
	if (step->action == SCRIPT_CALL) {
		for (int64_t i = 0; !err && i != step->times; i++)
			err = play_section(player, step->section);
		return err;
	}
	if (command->claims & SMARTLCD_CLAIM_SCREEN && !command->unseen)
		player->drawn = true;

	switch (step->action) {
	case SCRIPT_SEND:
		err = send_step(player, step);
		/* A loop without a sleep has events too. */
		return err || !player->watch.print ? err : watch_wait(&player->watch, 0);
	case SCRIPT_SLEEP:
		return watch_wait(&player->watch, script_step_argument(step, 0));
	default:
		return player_procedure(player, step);
	}
}

static int play_section(struct player *player, size_t index)
{
	const struct script_section *section = &player->script->sections[index];
	int err = ctl_interrupted() ? slcd_fail(-EINTR, "interrupted") : 0;

	for (size_t i = 0; !err && i < section->count; i++)
		err = play_step(player, &player->script->steps[section->first + i]);
	return err;
}

int player_run(struct player *player)
{
	const struct script *script = player->script;
	uint32_t claims = 0;
	int err;

	/* A script that cannot have the screen is better not begun. */
	for (size_t i = 0; i < script->step_count; i++)
		if (script->steps[i].action != SCRIPT_CALL)
			claims |= script->steps[i].request.command->claims & ~SMARTLCD_CLAIM_LINK;
	err = claims ? smartlcd_display_claim(player->ctl->display, claims) : 0;
	if (!err)
		err = play_section(player, script->main);
	if (err)
		return err;
	player->step = NULL;
	claims &= player->drawn ? SMARTLCD_CLAIM_STORAGE : ~0U;
	return claims ? smartlcd_display_release(player->ctl->display, claims) : 0;
}
