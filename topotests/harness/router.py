# SPDX-License-Identifier: GPL-2.0-or-later
"""One running router: its daemons, their vty sockets and its interfaces."""

from __future__ import annotations

import json
import shutil
import signal
import socket
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any, Sequence

from .framework import BUILT_BY, SANITIZED, STAGE, Namespace
from .ledger import Ledger
from .topology import Node, Software
from .waiting import FabricError, NotYet, eventually, require

if TYPE_CHECKING:
    from .protocol import Protocol

VTY_TIMEOUT = 30


class Router:
    """A router that runs FRR."""

    # Started first, and left alone. Without mgmtd, zebra tries to tell it of each
    # interface a hundred times a second.
    services = ["mgmtd"]
    # Runs from the installation of `tools/setup --sanitized`.
    sanitized = False

    def __init__(
        self,
        node: Node,
        protocol: Protocol,
        namespace: Namespace,
        ledger: Ledger,
        logs: Path,
    ) -> None:
        self.node = node
        self.name = node.name
        self.protocol = protocol
        self.namespace = namespace
        self.logs = logs
        self.powered = False
        self.frozen: set[str] = set()
        self._ledger = ledger
        self._pathspace = ["-N", node.pathspace] if node.pathspace else []
        self._processes: dict[str, subprocess.Popen[str]] = {}

    def __repr__(self) -> str:
        return self.name

    @property
    def stage(self) -> Path:
        return self.node.stage or (SANITIZED if self.sanitized else STAGE)

    @property
    def _vtysh(self) -> list[str]:
        return [str(self.stage / "bin" / "vtysh"), *self._pathspace]

    @property
    def daemons(self) -> list[str]:
        """All that this router should run, in the usual order of starting."""
        ours = ["ftreduced"] if self.node.software is Software.FTREDUCE else []
        return ["zebra", self.protocol.daemon, *ours]

    def install(self) -> None:
        """Write the start-up configuration and set the kernel up."""
        with self.namespace.network():
            for name, value in self.protocol.sysctls.items():
                Path("/proc/sys", name).write_text(str(value))
        lines = self.protocol.configuration(self.node) + self.node.config
        self._write_configuration(lines)

    def _write_configuration(self, lines: list[str]) -> None:
        lines = [f"hostname {self.name}", "log timestamp precision 3", *lines]
        directory = self.namespace.path("/etc/frr") / self.node.pathspace
        directory.mkdir(exist_ok=True)
        (directory / "frr.conf").write_text("\n".join(lines) + "\n")
        (directory / "vtysh.conf").write_text("service integrated-vtysh-config\n")
        shutil.chown(directory / "frr.conf", "frr", "frr")

    # Daemons

    def _command(self, daemon: str) -> list[str]:
        loaded = "ftreduced" in self.daemons or self.protocol.in_module
        hosts_module = loaded and daemon == self.protocol.daemon
        program = self.stage / "sbin" / daemon
        if not program.exists():
            setup = BUILT_BY.get(self.stage, "tools/setup")
            raise FabricError(f"{program} is missing: run {setup}")
        command = [str(program), *self._pathspace, "--log", "stdout"]
        if self.stage == SANITIZED:
            # FRR leaks, unless a test has seen to it that it does not.
            leaks = int(daemon in self.node.leak_checked or daemon == "ftreduced")
            options = f"ASAN_OPTIONS=handle_abort=1:detect_leaks={leaks}"
            command = ["env", options, *command]
        elif daemon in self.node.leak_checked:
            command = ["env", "LD_PRELOAD=liblsan.so.0", *command]
        if daemon not in ("zebra", *self.services):
            command += ["--log-level", "debugging"]
        if hosts_module:
            command += ["-M", "ftreduce"]
        # Without -P 0 every daemon would listen on TCP as well.
        return command + ["-P", "0"]

    def _probe(self, daemon: str) -> None:
        self.show(daemon, "show version")

    def load_configuration(self, daemons: Sequence[str]) -> None:
        only = ["-d", daemons[0]] if len(daemons) == 1 else []
        self.namespace.run(*self._vtysh, "-b", *only)

    def start(self, *daemons: str, configure: bool = True) -> None:
        """Start daemons in this order, then give them frr.conf as FRR does."""
        protocol = self.protocol
        outlived_zebra = "zebra" in daemons and self.runs(protocol.daemon)
        for daemon in daemons:
            if self.runs(daemon):
                raise FabricError(f"{self.name}: {daemon} is running already")
            log, output = (self.logs / f"{daemon}.{end}" for end in ("log", "out"))
            with log.open("a") as stdout, output.open("w") as stderr:
                self._processes[daemon] = self.namespace.spawn(
                    self._command(daemon),
                    stdin=subprocess.DEVNULL,
                    stdout=stdout,
                    stderr=stderr,
                )
            self._ledger.record(self.pid(daemon))
            eventually(lambda: self._probe(daemon), timeout=60, interval=0.02)
        if daemons and configure:
            self.load_configuration(daemons)
        if outlived_zebra:
            # A daemon that loses zebra forgets what it redistributes.
            command = protocol.redistribute
            self.configure(protocol.section, f"no {command}", command)

    def restart_as(
        self,
        software: Software,
        stage: Path | None = None,
        how: signal.Signals = signal.SIGTERM,
    ) -> None:
        """End all daemons and start others, with the same frr.conf and links up."""
        for daemon in filter(self.runs, reversed(self.services + self.daemons)):
            self.stop(daemon, how)
        self.node.software, self.node.stage = software, stage
        self.start(*self.services, *self.daemons)

    def runs(self, daemon: str) -> bool:
        return daemon in self._processes

    def pid(self, daemon: str) -> int:
        return self._processes[daemon].pid

    def stop(self, daemon: str, how: signal.Signals = signal.SIGTERM) -> int:
        """End a daemon and return its exit status."""
        self.check_alive()
        process = self._processes.pop(daemon)
        process.send_signal(how)
        if daemon in self.frozen:
            process.send_signal(signal.SIGCONT)
            self.frozen.remove(daemon)
        return process.wait(timeout=30)

    def kill(self, daemon: str) -> None:
        self.stop(daemon, signal.SIGKILL)

    def freeze(self, daemon: str) -> None:
        self._processes[daemon].send_signal(signal.SIGSTOP)
        self.frozen.add(daemon)

    def thaw(self, daemon: str) -> None:
        self._processes[daemon].send_signal(signal.SIGCONT)
        self.frozen.remove(daemon)

    def check_alive(self) -> None:
        for daemon, process in self._processes.items():
            if process.poll() is not None:
                raise FabricError(
                    f"{self.name}: {daemon} ended with status {process.returncode};"
                    f" its logs are in {self.logs}\n{self.output(daemon)[-2000:]}"
                )

    def output(self, daemon: str) -> str:
        """What the latest run of a daemon wrote to standard error."""
        return (self.logs / f"{daemon}.out").read_text(errors="replace")

    def log(self, daemon: str) -> str:
        """The log of all runs of a daemon."""
        path = self.logs / f"{daemon}.log"
        return path.read_text(errors="replace") if path.exists() else ""

    # Commands

    def vtysh(self, *commands: str) -> str:
        """Run commands in the real vtysh; raise FabricError if one is refused."""
        arguments = [word for command in commands for word in ("-c", command)]
        return self.namespace.run(*self._vtysh, *arguments)

    def configure(self, *commands: str) -> str:
        return self.vtysh("configure terminal", *commands)

    def running_config(self) -> str:
        return self.vtysh("show running-config no-header").removesuffix("end\n")

    def reload(self, text: str, action: str = "--reload") -> str:
        """Give frr-reload a whole configuration."""
        self.namespace.path("/etc/frr/new.conf").write_text(text)
        return self.namespace.run(
            "/usr/bin/python3",
            str(self.stage / "sbin/frr-reload.py"),
            *("--bindir", str(self.stage / "bin"), "--stdout", "--log-level=warning"),
            *(action, "/etc/frr/new.conf"),
        )

    def show(self, daemon: str, command: str) -> str:
        """Ask a daemon on its vty socket: for polling, where vtysh is too slow."""
        self.check_alive()
        directory = self.namespace.path("/run/frr") / self.node.pathspace
        try:
            with socket.socket(socket.AF_UNIX) as vty:
                vty.settimeout(VTY_TIMEOUT)
                vty.connect(str(directory / f"{daemon}.vty"))
                _exchange(vty, "enable")
                status, answer = _exchange(vty, command)
        except OSError as error:
            raise NotYet(f"{self.name}: {daemon} does not answer: {error}") from None
        require(status == 0, f"{self.name}: '{command}' failed: {answer}")
        return answer

    def live(self, name: str) -> tuple[int, int] | None:
        """The sequence number and checksum of an LS, unless it is gone or flushed."""
        scopes = self.protocol.database(self).values()
        return next((scope[name] for scope in scopes if name in scope), None)

    def show_json(self, daemon: str, command: str) -> Any:
        return json.loads(self.show(daemon, f"{command} json") or "{}")


def _exchange(vty: socket.socket, command: str) -> tuple[int, str]:
    """A command ends with a NUL; its answer with three, and a status byte."""
    vty.sendall(command.encode() + b"\0")
    answer = bytearray()
    while answer[-4:-1] != b"\0\0\0":
        received = vty.recv(1 << 16)
        if not received:
            raise ConnectionResetError("it closed the connection")
        answer += received
    return answer[-1], answer[:-4].decode(errors="replace")
