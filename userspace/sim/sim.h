/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One simulated module, for whoever plays the host: the program's buses, or a
 * fuzzer linked with everything outside host/. Nothing here opens a socket or
 * reads a clock.
 */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include "model.h"

/* NULL if there is no such model, or it does not have that bus. */
struct sim *sim_create(const char *model, enum sim_bus bus);
/* Applies "NAME=VALUE". If it cannot, says why in @req. */
bool sim_set(struct sim *sim, const char *assignment, struct sim_request *req);
bool sim_start(struct sim *sim);
void sim_destroy(struct sim *sim);

/* Sets the time, which must not go back, and moves the bytes that are due. */
void sim_run(struct sim *sim, int64_t now_ns);
/* Runs the timers. Call it after feeding input, so that waiting bytes are not late. */
void sim_tick(struct sim *sim);
/* When sim_run() and sim_tick() should next be called. */
int64_t sim_next_wake(struct sim *sim);

/* Bytes from the host. Without pacing, the model has them on return. */
void sim_write(struct sim *sim, const uint8_t *data, size_t len);
/* Bytes for the host; returns how many. */
size_t sim_read(struct sim *sim, uint8_t *data, size_t size);
bool sim_readable(struct sim *sim);
/* Whether bytes from the host are still on the wire. */
bool sim_busy(struct sim *sim);

/* Runs a control command, which it modifies, and writes a line of JSON. */
bool sim_control(struct sim *sim, char *line, FILE *out);
void sim_get_glass(struct sim *sim, struct sim_glass *glass);
/* Draws the glass with ANSI half blocks, shrunk to fit. */
void sim_view(struct sim *sim, int columns, FILE *out);
size_t sim_violations(struct sim *sim);
/* Lists the models, and with a @sim its settings and control commands. */
void sim_help(struct sim *sim, FILE *out);

#endif
