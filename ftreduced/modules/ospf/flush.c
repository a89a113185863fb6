// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The end of a flush that a link is still owed. An originator forgets its flush
 * after `ospf maxage-delay`, and then starts again at the first sequence number, so
 * a flush that stays longer anywhere else would beat the new instance. Therefore a
 * debt never keeps one: when ospfd's remover wants it, it is sent, and it goes as
 * soon as it is acknowledged (RFC 2328 14).
 */
#include "modules/ospf/adapter.h"

/* Small against the whole seconds by which two routers' removers differ. */
#define RECHECK_MS 100

static bool in_database(const struct ftm_ospf_area *area, const struct ospf_lsa *lsa)
{
	return ftm_ospf_lookup(area->area, ftm_ospf_key(lsa)) == lsa;
}

static void remove_acknowledged(struct event *timer)
{
	struct ftm_ospf_area *area = EVENT_ARG(timer);
	struct ospf *ospf = area->area->ospf;
	bool exchanging = !ospf_check_nbr_status(ospf);
	struct listnode *node, *next;
	struct ospf_lsa *lsa;

	for (ALL_LIST_ELEMENTS(&area->overdue, node, next, lsa)) {
		if (in_database(area, lsa)) {
			if (exchanging || lsa->retransmit_counter > 0)
				continue;
			ospf_discard_from_db(ospf, lsa->lsdb, lsa);
			ospf_lsdb_delete(lsa->lsdb, lsa);
		}
		list_delete_node(&area->overdue, node);
		ospf_lsa_unlock(&lsa);
	}
	if (listcount(&area->overdue))
		event_add_timer_msec(master, remove_acknowledged, area, RECHECK_MS,
				     &area->overdue_timer);
}

/* The remover's next run would be a whole `maxage-delay` later. */
static void watch(struct ftm_ospf_area *area, struct ospf_lsa *lsa)
{
	/* RFC 2328 12.1.6: after this one, ospfd has a new instance to originate. */
	if (CHECK_FLAG(lsa->flags, OSPF_LSA_PREMATURE_AGE))
		return;
	listnode_add(&area->overdue, ospf_lsa_lock(lsa));
	event_add_timer_msec(master, remove_acknowledged, area, RECHECK_MS, &area->overdue_timer);
}

/* ospfd asks only about an LSA that is on no retransmission list. */
static int retain(struct ospf *ospf, struct ospf_lsa *lsa)
{
	struct ftm_ospf_area *payer = NULL;
	struct ospf_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(ospf->areas, node, area)) {
		struct ftm_ospf_area *ours = ftm_ospf_area(area);

		if (ours && in_database(ours, lsa) &&
		    ftm_domain_pay(ours->domain, ftm_ospf_key(lsa)))
			payer = ours;
	}
	if (!payer || lsa->retransmit_counter == 0)
		return 0;
	watch(payer, lsa);
	return 1;
}

void ftm_ospf_flush_finish(struct ftm_ospf_area *area)
{
	struct listnode *node;
	struct ospf_lsa *lsa;

	event_cancel(&area->overdue_timer);
	for (ALL_LIST_ELEMENTS_RO(&area->overdue, node, lsa))
		ospf_lsa_unlock(&lsa);
	list_delete_all_node(&area->overdue);
}

void ftm_ospf_flush_init(void)
{
	hook_register(ospf_lsa_retain, retain);
}
