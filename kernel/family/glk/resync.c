// SPDX-License-Identifier: GPL-2.0-only
/* Getting a GLK to answer, when it may be in the middle of a command, or locked. */
#include <linux/random.h>

#include "glk.h"

/* The longest transfer that an earlier program may have cut: a whole screen. */
#define GLK_RUN_OUT		(240 * 128 / 8)
#define GLK_RUN_OUT_STEP	(GLK_OLD_BUFFER - 16)
#define GLK_RUN_OUT_GUESS	8
#define GLK_RUN_OUT_MS		200
#define GLK_SILENCE_MS		50
#define GLK_BABBLE_MS		3000
#define GLK_PROOF_QUESTIONS	16

/* The rest of a reply that nobody wants must not be taken for keys. */
static int glk_drain(struct glk *glk)
{
	int err;

	smartlcd_glk_set_mode(glk, GLK_MODE_REPLY);
	err = smartlcd_wire_await_silence(&glk->wire, GLK_SILENCE_MS, GLK_BABBLE_MS);
	glk->wire.idle = 0;
	return err;
}

/* Firmware before 8.0 answers with a byte that may be a key's code too, so it has to be learnt. */
static int glk_greet(struct glk *glk, unsigned int timeout_ms)
{
	int err;

	WRITE_ONCE(glk->strays, 0);
	err = smartlcd_glk_sync(glk, timeout_ms);
	if (err != -ETIMEDOUT || glk->version || READ_ONCE(glk->strays) != 1)
		return err;

	glk->version = READ_ONCE(glk->stray);
	err = smartlcd_glk_sync(glk, timeout_ms);

	/* A key that repeats is like an answer, except that it also comes unasked. */
	WRITE_ONCE(glk->strays, 0);
	if (!err)
		err = smartlcd_link_sleep(glk->lcd, jiffies, 2 * timeout_ms * USEC_PER_MSEC);
	if (!err && READ_ONCE(glk->strays))
		err = -ETIMEDOUT;
	if (err)
		glk->version = 0;
	return err;
}

/* Zeros run out a transfer that was cut, and between commands they do nothing. */
static int glk_knock(struct glk *glk, size_t zeros, bool choose_interface, bool unlock,
		     unsigned int timeout_ms)
{
	static const u8 run_out[GLK_RUN_OUT_STEP];
	int err;

	smartlcd_glk_set_mode(glk, GLK_MODE_INPUT);
	glk->unsynced = zeros;
	err = smartlcd_wire_write(&glk->wire, run_out, zeros);
	if (!err && unlock)
		err = smartlcd_glk_set_locks(glk);
	if (!err && choose_interface && glk->may_remember)
		err = smartlcd_glk_put_remember_off(glk);
	/* A module answers only on the interface that it was told to. */
	if (!err && choose_interface)
		err = glk_put_as_is(glk, GLK_PROTOCOL, !glk_is_clocked(glk));
	if (err)
		return err;
	return glk_greet(glk, timeout_ms);
}

/* Returns how often it had to knock, or a negative errno. */
static int glk_get_answer(struct glk *glk, bool quick)
{
	struct smartlcd *lcd = glk->lcd;
	bool guess = lcd->port.rate_is_guess && lcd->link.state == SMARTLCD_LINK_PROBING;
	unsigned int most = GLK_RUN_OUT / GLK_RUN_OUT_STEP + 2, knocks = 1;
	size_t zeros = guess ? GLK_RUN_OUT_GUESS : GLK_RUN_OUT_STEP;
	/* A fence whose level was lost may have taken a prefix for it, which locks everything. */
	bool locked = (glk->locks & GLK_LOCKS_OUT) || glk->fence;
	int err;

	if (quick || guess)
		most = quick ? 1 : 2;

	err = glk_knock(glk, zeros, quick || glk_is_clocked(glk), locked,
			(guess ? 2 : 3) * GLK_RUN_OUT_MS);
	for (; err == -ETIMEDOUT && knocks < most; knocks++)
		err = glk_knock(glk, zeros, true, locked, GLK_RUN_OUT_MS);

	/* This comes last, since it also lifts any lock that the driver has not seen being set. */
	if (err == -ETIMEDOUT && !quick && !locked) {
		knocks++;
		err = glk_knock(glk, 0, true, true, GLK_RUN_OUT_MS);
		if (!err) {
			glk->locks |= GLK_LOCKS_OUT;
			dev_notice(&lcd->dev,
				   "the module was locked, and is unlocked until power-off; 'sudo smartlcdctl send lock-save none' makes that last\n");
		}
	}
	return err ? err : knocks;
}

static int glk_get_in_step(struct glk *glk, bool quick)
{
	struct smartlcd *lcd = glk->lcd;
	/* An even number could become its address. */
	u8 mild = GLK_MILD_BYTE | glk_is_clocked(glk);
	int err, knocks;

	/* Until it is told to use I2C, a module may answer reads with anything, for ever. */
	err = glk_drain(glk);
	if (err && (!glk_is_clocked(glk) || err == -ENODEV))
		return err;

	if (glk->may_save) {
		err = smartlcd_wire_write(&glk->wire, &mild, sizeof(mild));
		if (err)
			return err;
	}
	knocks = glk_get_answer(glk, quick);
	if (knocks < 0)
		return knocks;

	/*
	 * After several attempts, the answer may be that to an earlier one. Wait for the
	 * others and discard them, or the next smartlcd_glk_sync() would take one for its own.
	 */
	err = 0;
	if (knocks > 1) {
		unsigned int ms = GLK_RUN_OUT_MS + smartlcd_link_ms(lcd, GLK_RUN_OUT_STEP);

		err = smartlcd_link_sleep(lcd, jiffies, ms * USEC_PER_MSEC);
		if (!err)
			err = glk_drain(glk);
	}
	smartlcd_glk_set_mode(glk, glk->silenced ? GLK_MODE_REPLY : GLK_MODE_INPUT);
	smartlcd_glk_release_input(glk, !glk->silenced);
	return err;
}

int smartlcd_glk_resync(struct smartlcd *lcd, bool quick)
{
	struct glk *glk = to_glk(lcd);
	bool again = !quick;
	int err;

	/* A byte that is lost after the module has answered is no reason to give it up. */
	for (;; again = false) {
		err = glk_get_in_step(glk, quick);
		if (err)
			return err;
		err = smartlcd_glk_lift_fence(glk);
		if (!err)
			err = smartlcd_glk_unsilence(glk);
		if (err != -ETIMEDOUT || !again)
			return err;
	}
}

/* Ask a silenced module for its version or its type, as each bit of @choices says. */
int smartlcd_glk_quiz(struct glk *glk, u32 choices, unsigned int count)
{
	u8 answer;
	int err = 0;

	for (; count && !err; count--, choices >>= 1) {
		err = glk_put(glk, choices & 1 ? GLK_TYPE : GLK_VERSION);
		if (!err)
			err = smartlcd_wire_read(&glk->wire, &answer, 1, GLK_TIMEOUT_MS);
		if (!err && answer != (choices & 1 ? glk->type : glk->version))
			err = -ETIMEDOUT;
	}
	return err;
}

/* Fail unless the module is between two commands, by questions that no program can foresee. */
int smartlcd_glk_prove_in_step(struct glk *glk)
{
	int err = glk->silenced ? 0 : smartlcd_glk_silence(glk);

	if (!err)
		err = smartlcd_glk_quiz(glk, get_random_u32(), GLK_PROOF_QUESTIONS);
	glk->unproven = err;
	return err;
}
