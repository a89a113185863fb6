# SPDX-License-Identifier: GPL-2.0-or-later
"""Namespaces from FRR's topotest framework, and the ways into them.

Topogen makes the namespaces and their private directories. Its way of starting
and stopping daemons is not used: it sleeps for each router, knows no
ftreduced, and signals whatever a pid file names. Nor is its conftest.py
loaded, which kills the processes of other runs.
"""

import contextlib
import ctypes
import importlib
import logging
import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator, Optional, Sequence

from .ledger import Ledger
from .waiting import FabricError

BUILD = Path(__file__).resolve().parents[2] / "build"
STAGE = Path(os.environ.get("FTREDUCE_STAGE", BUILD / "stage"))
SANITIZED = BUILD / "asan"
# For its vtysh, which would fail for what it leaks.
os.environ.setdefault("ASAN_OPTIONS", "detect_leaks=0")
# FRR without our patches, and our earlier release.
STOCK = BUILD / "stock"
RELEASE = BUILD / "release" / "build" / "stage"
# What builds those that a plain tools/setup does not.
BUILT_BY = {
    SANITIZED: "tools/setup --sanitized",
    STOCK: "tools/setup --stock",
    RELEASE: "tools/setup-release",
}
FRR_TOPOTESTS = BUILD / "frr" / "tests" / "topotests"

# Each router has its own of these. /run/frr is /var/run/frr without the
# symbolic link, which would lead out of /proc/PID/root.
PRIVATE_DIRECTORIES = ["/etc/frr", "/run/frr", "/var/lib/frr", "/var/tmp/frr"]
# Where the framework mounts a router's log directory.
LOG_DIRECTORY = "/tmp/gearlogdir"

# Limits that all namespaces share, and the least that a large fabric needs.
HOST_LIMITS = {
    "net/core/netdev_max_backlog": 4096,
    "net/core/rmem_max": 16 << 20,
    "net/core/wmem_max": 16 << 20,
    "net/ipv4/neigh/default/gc_thresh2": 8192,
    "net/ipv4/neigh/default/gc_thresh3": 16384,
    "net/ipv6/neigh/default/gc_thresh2": 8192,
    "net/ipv6/neigh/default/gc_thresh3": 16384,
}

CLONE_NEWNET = 0x40000000
_libc = ctypes.CDLL(None, use_errno=True)


def _set_network_namespace(descriptor: int) -> None:
    if _libc.setns(descriptor, CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), "cannot enter a network namespace")


class Namespace:
    """One of the framework's nodes."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self.pid: int = node.pid

    def path(self, inside: str) -> Path:
        """How a file in the namespace is reached from outside."""
        return Path(f"/proc/{self.pid}/root{inside}")

    def spawn(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[str]":
        """Start a process, in its own session so that Ctrl-C is ours to handle."""
        process: "subprocess.Popen[str]" = self._node.popen(
            list(command), start_new_session=True, **options
        )
        return process

    def run(self, *command: str, stdin: str = "") -> str:
        """Run a command to its end and return its output; raise if it fails."""
        with self.spawn(
            command, stdin=subprocess.PIPE, stderr=subprocess.STDOUT
        ) as process:
            try:
                output, _ = process.communicate(stdin, timeout=120)
            except BaseException:
                process.kill()
                raise
        if process.returncode != 0:
            raise FabricError(
                f"{self._node.name}: {' '.join(command)} failed: {output.strip()}"
            )
        return output

    def ip(self, commands: Sequence[str]) -> None:
        self.run("ip", "-batch", "-", stdin="".join(f"{line}\n" for line in commands))

    @contextlib.contextmanager
    def network(self) -> Iterator[None]:
        """Within this, the calling thread's new sockets and sysctls are ours."""
        with open("/proc/thread-self/ns/net") as home:
            with open(f"/proc/{self.pid}/ns/net") as target:
                try:
                    _set_network_namespace(target.fileno())
                    yield
                finally:
                    _set_network_namespace(home.fileno())


def _raise_host_limits() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    for name, least in HOST_LIMITS.items():
        setting = Path("/proc/sys", name)
        # A container may not have or change them; small fabrics do without.
        with contextlib.suppress(OSError):
            if int(setting.read_text()) < least:
                setting.write_text(str(least))


def load_framework() -> tuple[Any, Any]:
    """Import topotest and topogen, adapted to leave the machine alone."""
    if not (FRR_TOPOTESTS / "lib" / "topogen.py").exists():
        raise FabricError(f"{FRR_TOPOTESTS} is missing: run tools/setup")
    if str(FRR_TOPOTESTS) not in sys.path:
        sys.path.append(str(FRR_TOPOTESTS))
    topotest: Any = importlib.import_module("lib.topotest")
    # Only MPLS is asked for, and a kernel may have no /proc/modules.
    topotest.module_present = lambda module, load=True: False
    # The original also changes how the whole machine dumps core.
    topotest.fix_host_limits = _raise_host_limits
    return topotest, importlib.import_module("lib.topogen")


def _load_topogen(directory: Path) -> Any:
    """Adapted to run with or without pytest."""
    topotest, topogen = load_framework()
    # None of the framework's own command-line options is set.
    options = importlib.import_module("munet.config").ConfigOptionsProxy
    topotest.g_pytest_config = options()
    topotest.g_pytest_config.config = options()
    topotest.get_logs_path = lambda rundir: str(directory)
    # Fifty processes a router; Router sets what it needs directly.
    topotest.fix_netns_limits = lambda namespace: None
    # A new network would stop the last one.
    importlib.import_module("lib.micronet_compat").Mininet.g_mnet_inst = None
    logging.getLogger().addHandler(logging.NullHandler())
    return topogen


class Testbed:
    """A Topogen and the processes in it."""

    __test__ = False

    def __init__(self, directory: Path) -> None:
        if os.geteuid() != 0:
            raise FabricError("network namespaces need root: use sudo")
        # The framework puts this path into shell commands without quoting it.
        if not re.fullmatch(r"[\w/.+@-]+", str(directory)):
            raise FabricError(f"FRR's framework cannot work in '{directory}'")
        self.ledger = Ledger(directory)
        if self.ledger.survivors():
            raise FabricError(f"a fabric is still running in {directory}")
        topogen = _load_topogen(directory)
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir(parents=True)
        self._janitor: Optional["subprocess.Popen[bytes]"] = self.ledger.start_janitor()
        # The framework's helper is a script for whichever python3 comes first.
        interpreter = os.path.dirname(sys.executable)
        os.environ["PATH"] = f"{interpreter}:{os.environ['PATH']}:/usr/sbin:/sbin"
        self._topogen = topogen.Topogen(None, directory.name)
        # The namespace that holds the bridges.
        self.switchroom = Namespace(self._topogen.net)
        self.ledger.record(self.switchroom.pid)

    def add_router(self, name: str) -> Namespace:
        ledger = self.ledger
        node = importlib.import_module("lib.micronet_compat").Node

        def recorded_node(*arguments: Any, **options: Any) -> Any:
            created = node(*arguments, **options)
            ledger.record(created.pid)
            return created

        recorded_node.__name__ = node.__name__
        gear = self._topogen.add_router(
            name, cls=recorded_node, private_mounts=PRIVATE_DIRECTORIES
        )
        # The framework's mount point, which it sometimes fails to remove.
        with contextlib.suppress(OSError):
            os.rmdir(f"/tmp/cgm-{gear.net.pid}")
        return Namespace(gear.net)

    def keep(self) -> None:
        """Let everything outlive this process, until Ledger.kill_all()."""
        if self._janitor:
            self._janitor.kill()
            self._janitor.communicate()
            self._janitor = None

    def close(self) -> None:
        if self._janitor:
            self._janitor.communicate()
            self._janitor = None
            self._topogen.net.stop()
