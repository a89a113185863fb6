# SPDX-License-Identifier: GPL-2.0-or-later
"""Short sequences for the crashes that test_commands.py has found.

Most of them touch freed memory, which ends a daemon for certain only with
`--sanitized`.
"""

import pytest

from harness.commands import Player
from harness.commands_networks import NETWORKS

SEQUENCES = {
    "an_interface_with_router_advertisements_is_renamed": """bgp-unnumbered
        a ip link set eth0 down / link set eth0 name xeth0 / link set xeth0 up
        wait 2
    """,
    "a_peer_outlives_its_interface": """bgp-numbered
        a ip link del eth0
        wait 1
        a bgpd configure / router bgp / neighbor ALL bfd
    """,
    "an_attribute_is_no_longer_discarded": """bgp-numbered
        a bgpd configure / router bgp / no neighbor ALL path-attribute discard 1
    """,
    "a_system_id_is_zero_beside_traffic_engineering": """isis-broadcast
        a isisd configure / router isis fabric / mpls-te on
        e isisd configure / router isis fabric / no net 49.0001.0000.0000.0005.00
        b isisd configure / router isis fabric / no net 49.0001.0000.0000.0002.00
        b isisd configure / router isis fabric / net 49.0001.0000.0000.0000.00
        wait 6
    """,
    "a_router_without_a_host_name_shows_its_routes": """isis-p2p
        a isisd configure / no hostname
        a isisd show isis topology
    """,
    "the_type_of_abr_is_reset": """ospf-p2p
        a ospfd configure / router ospf / no ospf abr-type
    """,
    "traffic_engineering_starts_after_its_area_is_gone": """ospf-p2p
        a ospfd configure / no router ospf
        a ospfd configure / router ospf / mpls-te on
    """,
    "a_key_is_removed_without_being_named": """ospf6-signed
        a ospf6d configure / interface eth0 / no ipv6 ospf6 authentication key-id
    """,
    "an_absent_interface_is_unconfigured": """ospf6-p2p
        a ospf6d configure / interface absent / ipv6 ospf6 area 0.0.0.0
        a ospf6d configure / no interface absent
        a ospf6d configure / no router ospf6
    """,
}


@pytest.mark.usually()
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_every_daemon_survives(lab, sequence, request):
    name, *steps = SEQUENCES[sequence].splitlines()
    network = NETWORKS[name]()
    network.hasten()
    fabric = lab.build(network.topology, network.protocol, request.node)
    player = Player(network, fabric)
    player.play([*steps, "settle"])
    player.finish()
