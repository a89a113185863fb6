// SPDX-License-Identifier: GPL-2.0-or-later
/* The Instruction and Information TLVs (LS draft 6.1, 6.2.2, 7.1 and 7.2.2). */
#ifndef FTR_CONTROL_H
#define FTR_CONTROL_H

#include "wire/buffer.h"

/* Whose TLVs: the drafts', or in IS-IS those of RFC 9667. */
enum ftr_signaling {
	FTR_SIGNALING_DRAFT,
	FTR_SIGNALING_RFC9667,
};

/* The values of the MOD and OP fields. */
enum ftr_mode {
	FTR_MODE_NONE = 0,
	FTR_MODE_CENTRALIZED = 1,
	FTR_MODE_DISTRIBUTED = 2,
	FTR_MODE_STATIC = 3,
	/* BGP only. */
	FTR_MODE_REFLECTOR = 4,
};

/* The BGP draft's Flood-behavior: which route reflectors get the link states, by their IDs. */
enum ftr_behavior {
	FTR_BEHAVIOR_LOWEST = 1,
	FTR_BEHAVIOR_HIGHEST = 2,
	FTR_BEHAVIOR_TWO_LOWEST = 3,
	FTR_BEHAVIOR_TWO_HIGHEST = 4,
};

enum ftr_operation {
	FTR_OPERATION_REDUCE = 1,
	FTR_OPERATION_NORMAL = 2,
};

const char *ftr_mode_name(enum ftr_mode mode);
/* NULL for one that is unknown. */
const char *ftr_behavior_name(unsigned int behavior);
const char *ftr_operation_name(enum ftr_operation operation);

struct ftr_instruction {
	enum ftr_mode mode;
	enum ftr_operation operation;
	uint8_t algorithm;
	/* NL: how many leaders to select. */
	uint8_t leaders;
	/* With FTR_MODE_REFLECTOR, an enum ftr_behavior; else 0. */
	uint8_t behavior;
};

bool ftr_instruction_equal(const struct ftr_instruction *left, const struct ftr_instruction *right);

/* Few enough that the Information TLV fits IS-IS's 255 bytes. */
#define FTR_MAX_LISTED 16

struct ftr_id_list {
	uint8_t count;
	ftr_id ids[FTR_MAX_LISTED];
};

struct ftr_information {
	uint8_t priority;
	/* 0 for no bound. */
	uint16_t max_degree;
	/* See struct ftr_host; 0 if not given. */
	uint16_t detection_seconds;
	/* One bit for each algorithm number. */
	uint8_t algorithms[32];
	/* On the n-th leader, the first n leaders. */
	struct ftr_id_list leaders;
	/*
	 * Neighbours to which no link delivers every link state, although the
	 * adjacency stands. A full list stands for all neighbours.
	 */
	struct ftr_id_list unreliable;
	/* It has RFC 9667's Area Leader sub-TLV; or BGP's Leader Priority TLV, as a reflector does. */
	bool candidate;
	/* BGP: its peers that are candidates. */
	struct ftr_id_list reflectors;
	/* It reads database hashes in hellos, and sends them. */
	bool hashes;
};

bool ftr_information_supports(const struct ftr_information *information, uint8_t algorithm);
void ftr_information_add_algorithm(struct ftr_information *information, uint8_t algorithm);
/* As a byte for each. */
void ftr_algorithms_encode(const struct ftr_information *information, struct ftr_writer *out);
void ftr_algorithms_decode(struct ftr_reader value, struct ftr_information *information);

void ftr_instruction_encode(enum ftr_protocol protocol, const struct ftr_instruction *instruction,
			    struct ftr_writer *out);
void ftr_information_encode(enum ftr_protocol protocol, const struct ftr_information *information,
			    struct ftr_writer *out);

/* What one router's TLVs say. Zeroed, it says nothing. */
struct ftr_control {
	/* FTR_MODE_NONE for none. */
	struct ftr_instruction instruction;
	bool has_information;
	struct ftr_information information;
};

/*
 * Adds what a run of TLVs says to `control`; the first TLV of a kind wins.
 * A bad TLV is left out and the rest is read: the result is then false, with
 * the cause in `error`.
 */
bool ftr_control_decode(enum ftr_protocol protocol, const uint8_t *tlvs, size_t size,
			struct ftr_control *control, struct ftr_error *error);

#endif
