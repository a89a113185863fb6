# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPF instances (`ospfd -n N`): each area of each is a domain of its own."""

import json
import re

import pytest

from harness.capture import Capture
from harness.ospf import Ospf
from harness.reduction import Reduction, instruction
from harness.router import Router
from harness.topology import Topology
from harness.waiting import eventually, require

ROUTERS = ["r1", "r2", "r3", "r4"]
PLAIN = "ospf area 0"
ROOT = "frr-ftreduced:flooding-reduction"

pytestmark = pytest.mark.parametrize("protocol", [Ospf()], ids=["ospf"])


def instance_of(link):
    """Each instance has a mesh of its own, of six links."""
    return link.number // 6 + 1


class InstanceRouter(Router):
    """Its daemons are named as their vty sockets are: ospfd-1, ospfd-2."""

    @property
    def daemons(self):
        return ["zebra", *(f"ospfd-{n}" for n in self.protocol.numbers), "ftreduced"]

    def _command(self, daemon):
        if not daemon.startswith("ospfd-"):
            return super()._command(daemon)
        command = super()._command(self.protocol.daemon)
        return [*command, "-n", daemon.removeprefix("ospfd-")]

    def load_configuration(self, daemons):
        super().load_configuration([name.partition("-")[0] for name in daemons])


class Instances(Ospf):
    router_class = InstanceRouter

    def __init__(self, *numbers):
        super().__init__()
        self.numbers = numbers

    def configuration(self, node):
        lines = []
        for number in self.numbers:
            lines += [f"router ospf {number}", f" ospf router-id {node.router_id}"]
            lines += [" capability opaque", f" {self.redistribute}", "exit"]
        for port in node.ports:
            lines += [
                f"interface {port.name}",
                " ip ospf network point-to-point",
                f" ip ospf hello-interval {self.hello}",
                f" ip ospf dead-interval {self.dead}",
                f" ip ospf {instance_of(port.link)} area 0",
                "exit",
            ]
        return lines


def start(build, numbers, config):
    """`config` is for r1."""
    topology = Topology()
    for _ in numbers:
        topology.add_mesh(ROUTERS)
    topology.nodes["r1"].config += config
    topology.nodes["r1"].leak_checked = ["ftreduced"]
    fabric = build(topology, Instances(*numbers))
    fabric.power_on()
    return fabric


def block(domain, *settings):
    return [f"flooding-reduction {domain}", *(f" {each}" for each in settings), "exit"]


def domains(router, selection=""):
    text = router.vtysh(f"show flooding-reduction {selection} json")
    return json.loads(text)["domains"]


def wait_for_domains(router, member, expected):
    """Until the router lists these names, each with this value of a JSON member."""

    def listed():
        shown = router.show_json("ftreduced", "show flooding-reduction")["domains"]
        actual = [(each["name"], each.get(member)) for each in shown]
        require(actual == list(expected.items()), f"{router} lists {actual}")

    eventually(listed, router.protocol.timeout)


def yang_states(router):
    text = router.vtysh(f"show yang operational-data /{ROOT} ftreduced")
    return [
        (each["protocol"], each["instance"], each["scope"], each["status"]["state"])
        for each in json.loads(text)[ROOT]["domain"]
    ]


def wait_reducing(fabric, name):
    """Returns the links of the domain's FT."""
    reduction = Reduction(fabric, name=name)

    def settled():
        reduction.check_state("reducing", ROUTERS)
        for router in ROUTERS:
            topology = reduction.show(router, "topology")
            require(topology["networkLinks"] == 6, f"{router}: {topology}")
            require(not topology["computationDue"], f"{router}: {topology}")
            require(reduction.show(router)["leased"], f"{router} has no mask")
            links = reduction.show(router, "interfaces")["interfaces"]
            reasons = {link["reason"] for link in links}
            require(reasons <= {"flooding-topology", "off-topology"}, f"{links}")

    eventually(settled, fabric.protocol.timeout)
    return {link for router in ROUTERS for link in reduction.flooding_links(router)}


def links_of_a_new_external(fabric):
    """Every instance redistributes it. Returns the links that carry it, by instance."""
    numbers = fabric.protocol.numbers

    def arrived():
        copies = [each for each in capture.copies if address in each.link_state.name]
        reached = {(each.port.node, instance_of(each.port.link)) for each in copies}
        others = [node for node, _ in reached if node.name != "r2"]
        require(len(others) == 3 * len(numbers), f"it has reached only {reached}")
        return {each.port.link for each in copies}

    with Capture(fabric) as capture:
        address = fabric.add_prefix("r2", external=True).network.removesuffix("/32")
        eventually(arrived)
        capture.wait_for_silence(0.3)
        used = arrived()
    return {n: {link for link in used if instance_of(link) == n} for n in numbers}


def origin_links(fabric, number):
    """Standard flooding sends a new external on all of these."""
    links = (port.link for port in fabric["r2"].node.ports)
    return {link for link in links if instance_of(link) == number}


def check_no_leak(router):
    assert router.stop("ftreduced") == 0, router.output("ftreduced")
    assert "memstats" not in router.output("ftreduced")


def test_two_instances_reduce_each_by_its_own_instruction(build):
    first, second = "0.0.0.0 instance 1", "0.0.0.0 instance 2"
    fabric = start(build, (1, 2), config=block("ospf 1 area 0", *instruction()))
    first_ft = wait_reducing(fabric, first)
    for name in ROUTERS:
        wait_for_domains(fabric[name], "links", {first: 3, second: 3})
        wait_for_domains(fabric[name], "state", {first: "reducing", second: "standard"})
    used = links_of_a_new_external(fabric)
    assert used[1] == first_ft
    assert not origin_links(fabric, 1) <= used[1] and origin_links(fabric, 2) <= used[2]

    router = fabric["r3"]
    assert [each["ospfInstance"] for each in domains(router, PLAIN)] == [1, 2]
    assert [each["name"] for each in domains(router, "ospf 2 area 0")] == [second]
    assert f"OSPF area {second}\n" in router.vtysh("show flooding-reduction")
    assert "No such domain" in router.vtysh("show flooding-reduction ospf 3 area 0")
    assert yang_states(router) == [
        ("ospf", "default/1", "0.0.0.0", "reducing"),
        ("ospf", "default/2", "0.0.0.0", "standard"),
    ]

    router.configure(*block("ospf 2 area 0", *instruction("breadth-first")))
    second_ft = wait_reducing(fabric, second)
    assert len(second_ft) == 3
    assert links_of_a_new_external(fabric) == {1: first_ft, 2: second_ft}

    # An instance that ends takes only its own domain along.
    assert fabric["r4"].stop("ospfd-1") == 0
    wait_for_domains(fabric["r4"], "state", {second: "reducing"})
    check_no_leak(fabric["r1"])


def test_instances_are_written_reloaded_and_served_by_the_plain_block(build):
    first, second = "0.0.0.0 instance 1", "0.0.0.0 instance 2"
    topology = Topology().add_mesh(ROUTERS).add_mesh(ROUTERS)
    topology.nodes["r1"].leak_checked = ["ftreduced"]
    fabric = build(topology, Instances(1, 2))
    fabric.power_on("r1")
    router = fabric["r1"]
    base = router.running_config()

    def reload(*lines):
        text = base + "".join(f"{line}\n" for line in lines)
        router.reload(text)
        assert "flooding-reduction" not in router.reload(text, "--test")

    plain = block(PLAIN, "mode static")
    reload(*plain, *block("ospf 2 area 0", "mode distributed"))
    wait_for_domains(router, "mode", {first: "static", second: "distributed"})

    written = router.vtysh("show running-config ftreduced")
    heads = re.findall("^flooding-reduction (.*)", written, re.M)
    assert heads == [PLAIN, "ospf 2 area 0"]
    router.vtysh("write memory")
    check_no_leak(router)
    router.start("ftreduced")
    assert router.vtysh("show running-config ftreduced") == written
    wait_for_domains(router, "mode", {first: "static", second: "distributed"})

    reload(*plain)
    wait_for_domains(router, "mode", {first: "static", second: "static"})
    reload()
    wait_for_domains(router, "mode", {first: None, second: None})
    check_no_leak(router)


def test_a_lone_instance_needs_no_number(build):
    name = "0.0.0.0"
    fabric = start(build, (1,), config=block(PLAIN, *instruction()))
    ft = wait_reducing(fabric, name)
    assert links_of_a_new_external(fabric) == {1: ft}
    assert not origin_links(fabric, 1) <= ft
    for router in (fabric["r1"], fabric["r2"]):
        for selection in ("", PLAIN, "ospf 1 area 0"):
            assert [each["name"] for each in domains(router, selection)] == [name]
        assert yang_states(router) == [("ospf", "default", name, "reducing")]

    # A block of its own names it, for as long as there is one.
    fabric["r2"].configure(*block("ospf 1 area 0", "priority 1"))
    wait_for_domains(fabric["r2"], "state", {f"{name} instance 1": "reducing"})
    fabric["r2"].configure("no flooding-reduction ospf 1 area 0")
    wait_for_domains(fabric["r2"], "state", {name: "reducing"})

    # The configured domain outlasts ospfd, with its history.
    router = fabric["r1"]
    assert "\nflooding-reduction ospf area 0\n" in router.running_config()
    assert router.stop("ospfd-1") == 0
    wait_for_domains(router, "state", {name: "standard"})
    assert domains(router, "history")[0]["events"]
    check_no_leak(router)
