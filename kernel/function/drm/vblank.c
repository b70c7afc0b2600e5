// SPDX-License-Identifier: GPL-2.0-only
/*
 * A vertical blank at the mode's rate, whatever the link does, so that a client
 * neither stalls nor spins. Its count and its time follow from the clock alone,
 * so the timer has to run only while somebody waits.
 */
#include <linux/math64.h>

#include <drm/drm_vblank.h>

#include "card.h"

static u64 smartlcd_vblank_now(const struct smartlcd_drm *sdrm)
{
	return div_u64(ktime_get_ns(), sdrm->period_ns);
}

/* Unlike HRTIMER_RESTART, this may race with another start. */
static void smartlcd_vblank_schedule(struct smartlcd_drm *sdrm)
{
	u64 next = smartlcd_vblank_now(sdrm) + 1;

	hrtimer_start(&sdrm->vblank_timer, ns_to_ktime(next * sdrm->period_ns), HRTIMER_MODE_ABS);
}

static enum hrtimer_restart smartlcd_vblank_tick(struct hrtimer *timer)
{
	struct smartlcd_drm *sdrm = container_of(timer, struct smartlcd_drm, vblank_timer);

	drm_crtc_handle_vblank(&sdrm->crtc);
	if (READ_ONCE(sdrm->vblank_wanted))
		smartlcd_vblank_schedule(sdrm);
	return HRTIMER_NORESTART;
}

int smartlcd_vblank_enable(struct drm_crtc *crtc)
{
	struct smartlcd_drm *sdrm = to_smartlcd_drm(crtc->dev);

	WRITE_ONCE(sdrm->vblank_wanted, true);
	smartlcd_vblank_schedule(sdrm);
	return 0;
}

/* The tick itself calls this, so it cannot wait for the timer. */
void smartlcd_vblank_disable(struct drm_crtc *crtc)
{
	WRITE_ONCE(to_smartlcd_drm(crtc->dev)->vblank_wanted, false);
}

u32 smartlcd_vblank_counter(struct drm_crtc *crtc)
{
	return smartlcd_vblank_now(to_smartlcd_drm(crtc->dev));
}

bool smartlcd_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq)
{
	struct smartlcd_drm *sdrm = to_smartlcd_drm(crtc->dev);

	*time = ns_to_ktime(smartlcd_vblank_now(sdrm) * sdrm->period_ns);
	return true;
}

/* Complete a commit at the next blank, or now if it is to be @at_once or the CRTC is off. */
void smartlcd_vblank_complete(struct drm_crtc *crtc, struct drm_crtc_state *state, bool at_once)
{
	if (!state->event)
		return;

	spin_lock_irq(&crtc->dev->event_lock);
	if (at_once || !state->active || drm_crtc_vblank_get(crtc))
		drm_crtc_send_vblank_event(crtc, state->event);
	else
		drm_crtc_arm_vblank_event(crtc, state->event);
	state->event = NULL;
	spin_unlock_irq(&crtc->dev->event_lock);
}

int smartlcd_vblank_init(struct smartlcd_drm *sdrm, unsigned int hz)
{
	sdrm->period_ns = NSEC_PER_SEC / hz;
	smartlcd_hrtimer_setup(&sdrm->vblank_timer, smartlcd_vblank_tick, CLOCK_MONOTONIC,
			       HRTIMER_MODE_ABS);
	sdrm->drm.max_vblank_count = U32_MAX;
	sdrm->drm.vblank_disable_immediate = true;
	return drm_vblank_init(&sdrm->drm, 1);
}
