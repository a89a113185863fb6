// SPDX-License-Identifier: GPL-2.0-or-later
/* Every encoding of an FT. */
#include "fuzz/fuzz.h"
#include "wire/links.h"
#include "wire/paths.h"
#include "wire/summary.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader input = ftr_reader_of(data, size);
	enum ftr_protocol protocol = any_protocol(&input);
	uint32_t router_count = ftr_get16(&input);
	struct ftr_edge_list edges = { 0 };
	struct ftr_reader value = { 0 };
	struct ftr_summary summary;
	struct ftr_error error;
	ftr_id id;

	ftr_links_decode(protocol, input, router_count, &edges, &error);
	for (size_t i = 0; i < edges.count; i++)
		REQUIRE(edges.items[i].low < router_count && edges.items[i].high < router_count);
	free(edges.items);
	ftr_graph_free(ftr_paths_decode(protocol, input, &error));
	ftr_summary_decode(protocol, input, &summary);
	while (ftr_static_next(protocol, &input, &value, &id))
		REQUIRE(!ftr_id_is_lan(id));
	return 0;
}
