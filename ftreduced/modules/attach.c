// SPDX-License-Identifier: GPL-2.0-or-later
#include "modules/attach.h"

#include "base/map.h"

static struct ftr_map states;

void ftm_attach(const void *object, void *state)
{
	ftr_map_put(&states, ftr_key_of((uintptr_t)object), state);
}

void *ftm_attached(const void *object)
{
	return ftr_map_get(&states, ftr_key_of((uintptr_t)object));
}

void *ftm_detach(const void *object)
{
	return ftr_map_take(&states, ftr_key_of((uintptr_t)object));
}

void ftm_attach_finish(void)
{
	ftr_map_clear(&states, NULL);
}
