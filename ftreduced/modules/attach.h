// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The daemons' structures have no room for a module's state, so it is found by
 * their addresses. The adapter owns what it attaches.
 */
#ifndef FTM_ATTACH_H
#define FTM_ATTACH_H

void ftm_attach(const void *object, void *state);
/* Both give NULL for an object with nothing attached, and for NULL. */
void *ftm_attached(const void *object);
void *ftm_detach(const void *object);

void ftm_attach_finish(void);

#endif
