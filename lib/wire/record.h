// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The records in a batch between a module and ftreduced. A reader skips unknown
 * records and whatever follows the fields that it knows, so later releases can
 * add both. Fields that an earlier release leaves out read as zero.
 */
#ifndef FTR_RECORD_H
#define FTR_RECORD_H

#include "base/forest.h"
#include "base/report.h"
#include "wire/buffer.h"

enum ftr_record_type {
	/* From a module. FTR_RECORD_DOMAIN empties the domain, and gives it its number. */
	FTR_RECORD_DOMAIN = 1,
	FTR_RECORD_DOMAIN_END = 2,
	FTR_RECORD_HOST = 3,
	FTR_RECORD_LINK = 4,
	FTR_RECORD_LINK_END = 5,
	FTR_RECORD_LS = 6,
	FTR_RECORD_LS_END = 7,
	FTR_RECORD_COUNTERS = 8,
	FTR_RECORD_LEASED = 9,
	FTR_RECORD_EVIDENCE = 10,
	/* From ftreduced. */
	FTR_RECORD_LEASE = 64,
	FTR_RECORD_ADVERT = 65,
	FTR_RECORD_CLEAR_COUNTERS = 66,
	FTR_RECORD_FOREST = 67,
};

/* In FTR_RECORD_COUNTERS, for the sum over all links that there have been. */
#define FTR_ALL_LINKS 0

struct ftr_record {
	enum ftr_record_type type;
	/* The module's number for the domain. */
	uint32_t domain;
	union {
		struct ftr_domain_key key;
		struct ftr_host host;
		/* FTR_RECORD_LINK_END has only the number. */
		struct ftr_link link;
		/* FTR_RECORD_LS_END has only the key. */
		struct ftr_ls ls;
		struct {
			uint32_t link;
			struct ftr_counters values;
		} counters;
		struct {
			uint32_t link;
			struct ftr_evidence values;
		} evidence;
		bool leased;
		struct {
			struct ftr_mask mask;
			/* On the clock that all processes of a machine share. */
			ftr_time made;
		} lease;
		struct ftr_advert advert;
		struct ftr_forest forest;
	};
};

void ftr_record_encode(const struct ftr_record *record, struct ftr_writer *out);

/* What the record points to lasts only for the call. */
typedef void (*ftr_record_handler)(void *arg, const struct ftr_record *record);

/* Hands over every known record in turn; or, if one is bad, none. */
bool ftr_records_decode(const uint8_t *batch, size_t size, ftr_record_handler handler, void *arg,
			struct ftr_error *error);

#endif
