// SPDX-License-Identifier: GPL-2.0-only
/* The text files that users write: scripts, manifests and a display's settings. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/keyfile.h"
#include "config/manifest.h"
#include "config/display-conf.h"
#include "ctl/native/script.h"
#include "host.h"

#define NAME "directory/file"

/* A refusal starts with the name of the file. */
static bool is_read(int ret)
{
	require(succeeds(ret) || !strncmp(smartlcd_error(), NAME, strlen(NAME)));
	return !ret;
}

/* Each call leads to a section of less height, so none can come round again. */
static void check_calls(const struct script *script, const struct script_section *section)
{
	for (size_t i = section->first; section->height && i < section->first + section->count; i++)
		if (script->steps[i].action == SCRIPT_CALL)
			require(script->sections[script->steps[i].section].height < section->height);
}

static void check_script(const struct script *script, const struct slcd_target *target)
{
	for (size_t i = 0; i < script->step_count; i++) {
		const struct script_step *step = &script->steps[i];

		if (step->action == SCRIPT_CALL)
			require(step->section < script->section_count);
		else
			require(step->request.command);
		require(step->request.data.size <= target->family->max_size);
		require(step->request.reply_size <= SLCD_MAX_COMMAND);
	}
	for (size_t i = 0; i < script->section_count; i++)
		check_calls(script, &script->sections[i]);
}

static void scripts(struct input *input)
{
	static const char *const models[] = { "cfa835", "cfa039a0", "glk", "pdscreen" };
	struct slcd_target target;
	struct slcd_text text;
	struct script script;

	require(!slcd_target_of_model(&target, take_one_of(input, models)));
	if (!is_read(slcd_text_from_memory(&text, NAME, input->data, input->size)))
		return;
	if (is_read(script_read(&script, &target, &text, NULL)))
		check_script(&script, &target);
	script_free(&script);
	slcd_text_close(&text);
}

FUZZ_TARGET("scripts", scripts)

static void manifests(struct input *input)
{
	struct manifest manifest;
	struct slcd_text text;

	if (!is_read(slcd_text_from_memory(&text, NAME, input->data, input->size)))
		return;
	require(is_read(manifest_parse(&manifest, &text, NULL, NULL)) || !manifest.count);
	for (size_t i = 0; i < manifest.count; i++) {
		const struct manifest_file *file = &manifest.files[i];

		require(*file->remote && !strchr(file->remote, '\\') && !strchr(file->local, '\\'));
		require(*file->local == '/' || strstr(file->local, "directory/") == file->local);
		require(file->overrides < file->line && file->line <= text.line);
		for (size_t j = 0; j < i; j++)
			require(strcmp(file->remote, manifest.files[j].remote));
	}
	manifest_free(&manifest);
	slcd_text_close(&text);
}

FUZZ_TARGET("manifests", manifests)

/* Changing one key of a file that can be read changes that setting, and no other. */
static void settings(struct input *input)
{
	struct display_conf before = {}, after = {};

	host_reset();
	host_write("file", *input);
	if (!succeeds(keyfile_read("file", conf_set, NULL, &before)))
		return;
	require(before.role <= ROLE_DESKTOP);
	require_printable(before.output);

	require(!keyfile_update("file", (const char *const[]){ "vt", "9", NULL }));
	require(!keyfile_read("file", conf_set, NULL, &after));
	require(after.vt == 9 && after.role == before.role && !strcmp(after.output, before.output));
	for (size_t i = 0; i < CONF_ATTRIBUTES; i++)
		require(!strcmp(after.attributes[i].value, before.attributes[i].value));
}

FUZZ_TARGET("settings", settings)
