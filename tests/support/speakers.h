// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP-SPF speakers wired together in memory. UPDATEs travel as bytes, in order, each
 * with a random delay. Router i has the identifier i + 1.
 */
#ifndef TEST_SPEAKERS_H
#define TEST_SPEAKERS_H

#include "base/random.h"
#include "bgpspf/speaker.h"

#define MOST_SPEAKERS 40
#define MOST_WIRES    256
#define MOST_PREFIXES 64

struct letter;

struct wire {
	size_t ends[2];
	uint32_t metric;
	bool up;
	/* The first end reflects for the second; or the two are internal peers alone. */
	bool reflected;
	/* By end: its peer, and what is on its way to it. */
	struct ftb_peer *peers[2];
	struct letter *mail[2];
};

struct station {
	struct ftb_speaker *speaker;
	uint32_t as;
	/* By test prefix: the route's cost, and the wires of its next hops as bits modulo 64. */
	uint64_t costs[MOST_PREFIXES];
	uint64_t hops[MOST_PREFIXES];
	/* How often the route has gone. */
	unsigned int losses[MOST_PREFIXES];
	/* The TLVs of all reports, one after another. */
	struct ftr_writer tlvs;
};

struct speakers {
	struct ftr_random random;
	ftr_time now;
	uint32_t longest_delay;
	uint64_t messages;
	struct station stations[MOST_SPEAKERS];
	size_t count;
	struct wire wires[MOST_WIRES];
	size_t wire_count;
};

/* With `internal` they share one AS. */
struct speakers *speakers_new(size_t count, bool internal, uint64_t seed);
struct speakers *speakers_leaf_spine(size_t spines, size_t leaves, uint64_t seed);
void speakers_free(struct speakers *net);

/* A link with a session on it, which is up. */
struct wire *speakers_join(struct speakers *net, size_t one, size_t other, uint32_t metric,
			   bool reflected);
void speakers_set_wire(struct speakers *net, struct wire *wire, bool up);
void speakers_close(struct wire *wire, bool closed);
/* The router loses its state and its sessions, and starts again from `sequence`. */
void speakers_restart(struct speakers *net, size_t router, uint64_t sequence);
/* Test prefix `number` is 10.0.0.number/32. A metric of 0 removes it. */
void speakers_prefix(struct speakers *net, size_t router, size_t number, uint32_t metric);

void speakers_run(struct speakers *net, ftr_time duration);
/* Runs until no message or timer is left, and returns the messages that it took. */
uint64_t speakers_settle(struct speakers *net);

/* A hash of the NLRIs and versions that the router lists. */
uint64_t speakers_digest(const struct speakers *net, size_t router);

#endif
