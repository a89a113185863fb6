# SPDX-License-Identifier: GPL-2.0-or-later
"""As an operator runs it: under frrinit and watchfrr, from the example files."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness.framework import BUILD, STAGE
from harness.ospf import Ospf
from harness.topology import leaf_spine
from harness.waiting import FabricError, eventually, require

pytestmark = pytest.mark.quick_timers

EXAMPLES = Path(__file__).parents[1] / "examples"
FRR_FILES = BUILD / "frr" / "tools" / "etc" / "frr"


@pytest.fixture(scope="session")
def protocol():
    return Ospf()


@pytest.fixture
def router(build):
    """Wired, with no daemon running."""
    router = build(leaf_spine(2, 1))["leaf1"]
    router.namespace.ip([f"link set {port.name} up" for port in router.node.ports])
    return router


def pid_of(router, daemon):
    return int(router.namespace.path(f"/run/frr/{daemon}.pid").read_text() or 0)


def run_tool(router, tool, *arguments):
    path = f"PATH={STAGE}/bin:/usr/bin:/usr/sbin"
    program = str(STAGE / "sbin" / tool)
    return router.namespace.run("env", path, "python3", program, *arguments)


@contextlib.contextmanager
def service(router):
    def frrinit(verb):
        command = [str(STAGE / "sbin" / "frrinit.sh"), verb]
        with (router.logs / "frrinit.log").open("a") as log:
            process = router.namespace.spawn(command, stdout=log, stderr=log)
            assert process.wait(timeout=120) == 0

    daemons = (FRR_FILES / "daemons").read_text() + (EXAMPLES / "daemons").read_text()
    router.namespace.path("/etc/frr/daemons").write_text(daemons)
    try:
        frrinit("start")
        yield
    finally:
        frrinit("stop")


def wait_reducing(router, name):
    def check():
        domains = router.show_json("ftreduced", "show flooding-reduction")["domains"]
        states = {each["protocol"]: (each["state"], each["leased"]) for each in domains}
        require(states.get(name) == ("reducing", True), f"{domains}")

    eventually(check)


def test_frrs_service_runs_watches_and_reports_it(router):
    shutil.copyfile(EXAMPLES / "ospf.conf", router.namespace.path("/etc/frr/frr.conf"))
    with service(router):
        wait_reducing(router, "ospf")
        killed, ospfd = pid_of(router, "ftreduced"), pid_of(router, "ospfd")
        os.kill(killed, signal.SIGKILL)
        eventually(lambda: require(pid_of(router, "ftreduced") != killed, "it is dead"))
        wait_reducing(router, "ospf")
        assert pid_of(router, "ospfd") == ospfd

        commands = str(FRR_FILES / "support_bundle_commands.conf")
        logs = str(router.logs)
        run_tool(router, "generate_support_bundle.py", "-c", commands, "-l", logs)
        bundle = (router.logs / "ftreduced_support_bundle.log").read_text()
        assert "now reducing" in bundle and "Unknown command" not in bundle

        for example in sorted(EXAMPLES.glob("*.conf")):
            router.namespace.run(str(STAGE / "bin" / "vtysh"), "-f", str(example))
            printed = router.vtysh("show running-config").splitlines()
            assert set(re.findall(r"(?m)^[^!\n].*", example.read_text())) <= {*printed}
            wait_reducing(router, re.match(r"\w+", example.name)[0])
    assert not router.namespace.path("/run/frr/ftreduced.pid").exists()


def of_another_build(original, copy):
    """The same file but for its build ID, and without a hook of our patches."""
    notes = subprocess.check_output(["readelf", "--notes", original], text=True)
    identifier = bytes.fromhex(re.search(r"Build ID: (\w+)", notes)[1])
    content = original.read_bytes().replace(identifier, identifier[::-1])
    copy.write_bytes(content.replace(b"_hook_ospf_area_add", b"_hook_ospf_area_old"))
    copy.chmod(0o755)
    return str(copy)


def test_another_build_of_frr_is_refused(router):
    refusal = "is not in use: it was made for another build of FRR than"
    library = of_another_build(STAGE / "lib/libfrr.so.0", router.logs / "libfrr.so.0")
    daemon = str(STAGE / "sbin" / "ftreduced")
    with pytest.raises(FabricError, match=f"ftreduced {refusal} {library}"):
        router.namespace.run("env", f"LD_PRELOAD={library}", daemon)

    staticd = [str(STAGE / "sbin" / "staticd"), "-M", "ftreduce", "-P", "0"]
    with router.namespace.spawn(staticd, stderr=subprocess.PIPE) as process:
        complaint = process.stderr.readline()
        process.kill()
    assert "it has no adapter for this daemon" in complaint

    router.start("zebra", "ftreduced")
    ospfd = of_another_build(STAGE / "sbin" / "ospfd", router.logs / "ospfd")
    command = [ospfd, "-M", "ftreduce", "-P", "0"]
    with router.namespace.spawn(command, stderr=subprocess.PIPE) as process:
        try:
            assert f"module ftreduce {refusal} {ospfd}" in process.stderr.readline()
            eventually(lambda: router.show("ospfd", "show version"))
            router.configure("router ospf", "network 10.0.0.0/8 area 0")
            assert "0.0.0.0" in router.show_json("ospfd", "show ip ospf")["areas"]
            assert "Flooding" not in router.show("ospfd", "show memory")
        finally:
            process.kill()

    vtysh = of_another_build(STAGE / "bin" / "vtysh", router.logs / "vtysh")
    assert refusal in router.namespace.run(vtysh, "-c", "show version")
