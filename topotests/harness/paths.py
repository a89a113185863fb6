# SPDX-License-Identifier: GPL-2.0-or-later
"""Shortest paths worked out from the plan alone, to judge the routers by."""

import heapq
from typing import Collection

from .topology import Node, Port


def first_hops(source: Node, working: Collection[Port]) -> dict[str, frozenset[str]]:
    """Map each router in reach to the source's interfaces on shortest paths."""
    distance = {source.name: 0}
    hops: dict[str, frozenset[str]] = {source.name: frozenset()}
    queue = [(0, source.number, source)]
    while queue:
        reached, _, node = heapq.heappop(queue)
        if reached > distance[node.name]:
            continue
        for port in node.ports:
            if port not in working:
                continue
            cost = reached + port.link.cost
            through = frozenset([port.name]) if node is source else hops[node.name]
            for peer in (peer.node for peer in port.peers if peer in working):
                if peer.name not in distance or cost < distance[peer.name]:
                    distance[peer.name] = cost
                    hops[peer.name] = through
                    heapq.heappush(queue, (cost, peer.number, peer))
                elif cost == distance[peer.name]:
                    hops[peer.name] |= through
    return hops
