// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns a domain's YANG configuration into the library's. */
#include <zebra.h>

#include "darr.h"

#include "algo/algo.h"
#include "ftrd_domain.h"
#include "ftrd_nb.h"

bool ftrd_algorithm_check(const char *name, char *message, size_t size)
{
	if (ftr_algorithm_named(name))
		return true;
	snprintf(message, size, "Unknown algorithm \"%.40s\"; choose from:", name);
	for (size_t i = 0; ftr_algorithm_at(i); i++) {
		strlcat(message, " ", size);
		strlcat(message, ftr_algorithm_at(i)->name, size);
	}
	return false;
}

/* XPath: /frr-ftreduced:flooding-reduction/domain/algorithm */
int ftrd_nb_algorithm_modify(struct nb_cb_modify_args *args)
{
	if (args->event != NB_EV_VALIDATE ||
	    ftrd_algorithm_check(lyd_get_value(args->dnode), args->errmsg, args->errmsg_len))
		return NB_OK;
	return NB_ERR_VALIDATION;
}

static void read_instruction(const struct lyd_node *dnode, struct ftr_instruction *instruction)
{
	instruction->operation = yang_dnode_get_enum(dnode, "operation");
	instruction->leaders = yang_dnode_get_uint8(dnode, "leaders");
	if (yang_dnode_exists(dnode, "mode"))
		instruction->mode = yang_dnode_get_enum(dnode, "mode");
	if (instruction->mode == FTR_MODE_REFLECTOR)
		instruction->behavior = yang_dnode_get_enum(dnode, "flood-behavior");
	if (yang_dnode_exists(dnode, "algorithm"))
		instruction->algorithm =
			ftr_algorithm_named(yang_dnode_get_string(dnode, "algorithm"))->number;
}

static struct ftr_config read_config(const struct lyd_node *dnode)
{
	struct ftr_config config = ftr_config_default();

	read_instruction(dnode, &config.instruction);
	config.priority = yang_dnode_get_uint8(dnode, "priority");
	if (yang_dnode_exists(dnode, "max-degree"))
		config.max_degree = yang_dnode_get_uint16(dnode, "max-degree");
	if (yang_dnode_exists(dnode, "protection/radius")) {
		config.protection = FTR_PROTECTION_RADIUS;
		config.radius = yang_dnode_get_uint8(dnode, "protection/radius");
	}
	config.encoding = yang_dnode_get_enum(dnode, "encoding");
	config.signaling = yang_dnode_get_enum(dnode, "signaling");
	config.overlap_ms = yang_dnode_get_uint32(dnode, "timers/overlap");
	config.repair_seconds = yang_dnode_get_uint16(dnode, "timers/csnp");
	config.hold_ms = yang_dnode_get_uint32(dnode, "timers/hold");
	config.split_seconds = yang_dnode_get_uint32(dnode, "timers/split");
	config.instruction_hold_seconds = yang_dnode_get_uint32(dnode, "timers/instruction-hold");
	config.compute_initial_ms = yang_dnode_get_uint32(dnode, "timers/compute/initial");
	config.compute_max_ms = yang_dnode_get_uint32(dnode, "timers/compute/maximum");
	config.shutdown = yang_dnode_get_bool(dnode, "shutdown");
	return config;
}

static int read_static(const struct lyd_node *dnode, void *arg)
{
	const char *value = lyd_get_value(dnode);
	struct ftr_static entry = { 0 };

	if (strmatch(dnode->schema->name, "interface"))
		strlcpy(entry.interface, value, sizeof(entry.interface));
	else if (inet_pton(AF_INET, value, entry.address) == 1)
		entry.address_size = sizeof(struct in_addr);
	else if (inet_pton(AF_INET6, value, entry.address) == 1)
		entry.address_size = sizeof(struct in6_addr);
	darr_push(((struct ftrd_domain *)arg)->statics, entry);
	return YANG_ITER_CONTINUE;
}

/* XPath: /frr-ftreduced:flooding-reduction/domain */
void ftrd_nb_domain_apply(struct nb_cb_apply_finish_args *args)
{
	struct ftr_domain_key key = ftrd_key_read(args->dnode);
	struct ftrd_domain *domain = ftrd_domain_get(&key);

	domain->config = read_config(args->dnode);
	darr_reset(domain->statics);
	yang_dnode_iterate(read_static, domain, args->dnode, "./static/*");
	ftrd_domain_configure(domain);
}

/* XPath: /frr-ftreduced:flooding-reduction/domain */
int ftrd_nb_domain_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY) {
		struct ftr_domain_key key = ftrd_key_read(args->dnode);

		ftrd_domain_unconfigure(ftrd_domain_get(&key));
	}
	return NB_OK;
}

static void check_default(const char *leaf, uint32_t in_library)
{
	uint32_t in_model = yang_get_default_uint32(FTRD_DOMAIN_XPATH "/%s", leaf);

	assertf(in_model == in_library, "the default of %s is %u in the model, %u in the library",
		leaf, in_model, in_library);
}

void ftrd_nb_check_defaults(void)
{
	struct ftr_config config = ftr_config_default();

	check_default("priority", config.priority);
	check_default("leaders", config.instruction.leaders);
	check_default("timers/overlap", config.overlap_ms);
	check_default("timers/csnp", config.repair_seconds);
	check_default("timers/hold", config.hold_ms);
	check_default("timers/split", config.split_seconds);
	check_default("timers/instruction-hold", config.instruction_hold_seconds);
	check_default("timers/compute/initial", config.compute_initial_ms);
	check_default("timers/compute/maximum", config.compute_max_ms);
}
