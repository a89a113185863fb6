// SPDX-License-Identifier: GPL-2.0-or-later
/* A domain's key, to and from the strings of the commands and the model. */
#include <zebra.h>

#include "frrstr.h"
#include "vrf.h"

#include "ftrd_nb.h"

/* The model's pattern: the name must fit between the quotes of an XPath. */
bool ftrd_name_check(const char *name, struct ftr_error *error)
{
	if (strlen(name) >= FTR_NAME_SIZE)
		return ftr_fail(error, "The name \"%.20s...\" is longer than %d characters", name,
				FTR_NAME_SIZE - 1);
	for (const char *at = name; *at; at++)
		if (*at < '!' || *at > '~' || *at == '\'')
			return ftr_fail(error,
					"The name \"%s\" must be printable ASCII without an apostrophe",
					name);
	return true;
}

static bool parse_scope(const char *scope, struct ftr_domain_key *key, struct ftr_error *error)
{
	struct in_addr area;

	if (key->protocol == FTR_BGP)
		key->area = 0;
	else if (key->protocol == FTR_ISIS)
		key->area = strmatch(scope, "level-1") ? 1 : 2;
	else if (all_digit(scope))
		key->area = strtoul(scope, NULL, 10);
	else if (inet_pton(AF_INET, scope, &area) == 1)
		key->area = ntohl(area.s_addr);
	else
		return ftr_fail(error, "\"%s\" is not an area ID", scope);
	return true;
}

bool ftrd_key_parse(const char *protocol, const char *instance, const char *scope,
		    struct ftr_domain_key *key, struct ftr_error *error)
{
	*key = (struct ftr_domain_key){ 0 };
	for (enum ftr_protocol each = FTR_OSPF; each <= FTR_BGP; each++)
		if (strmatch(protocol, ftr_protocol_name(each)))
			key->protocol = each;
	if (!instance)
		instance = VRF_DEFAULT_NAME;
	strlcpy(key->instance, instance, sizeof(key->instance));
	return ftrd_name_check(instance, error) && parse_scope(scope, key, error);
}

struct ftr_domain_key ftrd_key_read(const struct lyd_node *domain)
{
	struct ftr_domain_key key;
	struct ftr_error error;
	bool valid = ftrd_key_parse(yang_dnode_get_string(domain, "protocol"),
				    yang_dnode_get_string(domain, "instance"),
				    yang_dnode_get_string(domain, "scope"), &key, &error);

	assertf(valid, "the model let a bad key through: %s", error.text);
	return key;
}

struct ftr_id_text ftrd_key_scope(const struct ftr_domain_key *key)
{
	struct ftr_id_text level;

	if (key->protocol == FTR_BGP)
		return (struct ftr_id_text){ "link-state-spf" };
	if (key->protocol != FTR_ISIS)
		return ftr_id_format(key->protocol, key->area);
	snprintf(level.text, sizeof(level.text), "level-%u", key->area);
	return level;
}

void ftrd_key_xpath(const struct ftr_domain_key *key, char *xpath, size_t size)
{
	snprintf(xpath, size, FTRD_DOMAIN_XPATH "[protocol='%s'][instance='%s'][scope='%s']",
		 ftr_protocol_name(key->protocol), key->instance, ftrd_key_scope(key).text);
}
