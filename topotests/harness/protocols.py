# SPDX-License-Identifier: GPL-2.0-or-later
"""The protocols that a fabric can run, by name."""

from .isis import Isis
from .ospf import Ospf
from .protocol import Protocol

PROTOCOLS: dict[str, type[Protocol]] = {"ospf": Ospf, "isis": Isis}
