# SPDX-License-Identifier: GPL-2.0-or-later
"""Fabrics of real routers in network namespaces, for tests, demo and benchmark.

doc/testing.md has a map of the modules.
"""
