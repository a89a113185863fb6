# SPDX-License-Identifier: GPL-2.0-or-later
"""The protocols that a fabric can run, by name."""

from .bgp import Bgp
from .isis import Isis
from .ospf import Ospf
from .ospf6 import Ospf6
from .protocol import Protocol

PROTOCOLS: dict[str, type[Protocol]] = {
    "ospf": Ospf,
    "ospf6": Ospf6,
    "isis": Isis,
    "bgp": Bgp,
}
