// SPDX-License-Identifier: GPL-2.0-or-later
/* `show flooding-reduction topology dot`: the FT over the real topology, for Graphviz. */
#include <zebra.h>

#include "ftrd_show.h"

/* Within quotes. */
static void print_escaped(struct vty *vty, const char *text)
{
	for (; *text; text++)
		vty_out(vty, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
}

static void print_node(struct vty *vty, const struct ftrd_domain *domain, uint32_t vertex)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	ftr_id id = status->network->vertices[vertex].id;
	struct ftrd_hostname name = ftrd_hostname(status, id);

	vty_out(vty, "  %u [label=\"", vertex);
	print_escaped(vty, name.text[0] ? name.text : ftr_id_format(domain->key.protocol, id).text);
	vty_out(vty, "\"%s%s];\n", ftr_id_is_lan(id) ? ", shape=box" : "",
		id == domain->host.id ? ", peripheries=2" : "");
}

void ftrd_print_dot(struct vty *vty, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	const struct ftr_graph *network = status->network;
	bool *used = status->topology ? ftr_graph_common_edges(network, status->topology) : NULL;

	vty_out(vty, "graph \"%s ", ftr_protocol_name(domain->key.protocol));
	print_escaped(vty, domain->name);
	vty_out(vty, "\" {\n");
	for (uint32_t i = 0; network && i < network->vertex_count; i++)
		print_node(vty, domain, i);
	for (uint32_t i = 0; network && i < network->edge_count; i++)
		vty_out(vty, "  %u -- %u [%s];\n", network->edges[i].low, network->edges[i].high,
			used && used[i] ? "penwidth=3" : "color=gray");
	vty_out(vty, "}\n");
	free(used);
}
