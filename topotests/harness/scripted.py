# SPDX-License-Identifier: GPL-2.0-or-later
"""A level-2 IS-IS router in scapy, standing in for another vendor's.

It forms adjacencies, acknowledges and keeps LSPs, and answers CSNPs. It forwards
nothing and knows nothing of flooding reduction: a test gives it TLVs as bytes.
"""

from __future__ import annotations

import select
import socket
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from scapy.contrib import isis

from .router import Router
from .topology import Port
from .waiting import FabricError

ETH_P_802_2 = 4
SO_RCVBUFFORCE = 33
LLC = b"\xfe\xfe\x03"
ALL_ISS = bytes.fromhex("09002b000005")
ALL_LEVEL_2_ISS = bytes.fromhex("0180c2000015")
HELLO_SECONDS = 0.3
HOLD_SECONDS = 30
ENTRIES_PER_TLV = 15
# RFC 5303's three-way states.
UP, INITIALIZING, DOWN = range(3)


@dataclass
class Circuit:
    port: Port
    socket: socket.socket
    # More TLVs for our hellos.
    extra: bytes = b""
    # The latest hello from each MAC address.
    hellos: dict[bytes, Any] = field(default_factory=dict)
    # A LAN's pseudonode; or else the neighbour's node ID, once it is up.
    node: str = ""


def tlvs_of(pdu: Any, kind: int) -> list[Any]:
    return [tlv for tlv in pdu.tlvs if tlv.type == kind]


def _entries(lsps: list[Any]) -> list[Any]:
    entries = [
        isis.ISIS_LspEntry(
            lifetime=lsp.lifetime,
            lspid=lsp.lspid,
            seqnum=lsp.seqnum,
            checksum=lsp.checksum,
        )
        for lsp in lsps
    ]
    return [
        isis.ISIS_LspEntryTlv(entries=entries[start : start + ENTRIES_PER_TLV])
        for start in range(0, len(entries), ENTRIES_PER_TLV)
    ]


def _split(tlvs: bytes) -> list[Any]:
    if not tlvs:
        return []
    end = 2 + tlvs[1]
    return [isis.ISIS_GenericTlv(type=tlvs[0], val=tlvs[2:end]), *_split(tlvs[end:])]


class ScriptedRouter:
    """Takes the place of a router that is powered off, for a `with` block.

    It floods its own LSPs on its first port alone.
    """

    def __init__(self, router: Router) -> None:
        self.system_id = router.protocol.node_id(router.node)
        self.circuits: list[Circuit] = []
        self._router = router
        self._database: dict[str, Any] = {}
        self._fragments: dict[int, bytes] = {0: b""}
        self._own: dict[str, Any] = {}
        self._unacknowledged: set[str] = set()
        self._lock = threading.RLock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> ScriptedRouter:
        namespace, ports = self._router.namespace, self._router.node.ports
        namespace.ip([f"link set {port.name} up" for port in ports])
        for port in ports:
            with namespace.network():
                tap = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
            tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 4 << 20)
            tap.bind((port.name, ETH_P_802_2))
            self.circuits.append(Circuit(port, tap))
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        self._thread.join()
        for circuit in self.circuits:
            circuit.socket.close()

    def advertise(self, fragment: int, tlvs: bytes, flood: bool = True) -> None:
        """Issue a fragment. If it is not flooded, only a CSNP will bring it out."""
        with self._lock:
            self._fragments[fragment] = tlvs
            name = f"{self.system_id}.00-{fragment:02X}"
            lsp = isis.ISIS_L2_LSP(
                lspid=name,
                seqnum=self._own[name].seqnum + 1 if name in self._own else 1,
                typeblock="L1+L2+OL",
                tlvs=([] if fragment else self._description()) + _split(tlvs),
            )
            # Built and read back, for its checksum.
            built = bytes(isis.ISIS_CommonHdr() / lsp)
            self._own[name] = isis.ISIS_CommonHdr(built).payload
            if flood:
                self._unacknowledged.add(name)

    def database(self) -> dict[str, Any]:
        """The others' live LSPs, by ID."""
        if not self._thread.is_alive():
            raise FabricError("the scripted router has stopped")
        with self._lock:
            return {name: lsp for name, lsp in self._database.items() if lsp.lifetime}

    def _identity(self) -> list[Any]:
        return [
            isis.ISIS_AreaTlv(areas=[isis.ISIS_AreaEntry(areaid="49.0001")]),
            isis.ISIS_ProtocolsSupportedTlv(nlpids=["IPv4"]),
        ]

    def _description(self) -> list[Any]:
        neighbors = [
            isis.ISIS_ExtendedIsNeighbourEntry(neighbourid=circuit.node, metric=10)
            for circuit in self.circuits
            if circuit.node
        ]
        reach = isis.ISIS_ExtendedIsReachabilityTlv(neighbours=neighbors)
        return [*self._identity(), reach]

    def _send(self, circuit: Circuit, pdu: Any) -> None:
        group = ALL_LEVEL_2_ISS if circuit.port.link.broadcast else ALL_ISS
        packet = LLC + bytes(isis.ISIS_CommonHdr() / pdu)
        circuit.socket.sendto(packet, (circuit.port.name, ETH_P_802_2, 0, 0, group))

    def _send_snp(self, circuit: Circuit, kind: Any, lsps: list[Any]) -> None:
        self._send(circuit, kind(sourceid=f"{self.system_id}.00", tlvs=_entries(lsps)))

    def _three_way(self, circuit: Circuit) -> Any:
        tlv = isis.ISIS_P2PAdjacencyStateTlv(len=5, state=DOWN, extlocalcircuitid=1)
        for hello in circuit.hellos.values():
            (theirs,) = tlvs_of(hello, tlv.type)
            tlv.len = 15
            tlv.state = INITIALIZING if theirs.state == DOWN else UP
            tlv.neighboursystemid = hello.sourceid
            tlv.neighbourextlocalcircuitid = theirs.extlocalcircuitid
        return tlv

    def _send_hello(self, circuit: Circuit) -> None:
        address = str(circuit.port.address.ip)
        tlvs = [*self._identity(), isis.ISIS_IpInterfaceAddressTlv(addresses=[address])]
        if circuit.port.link.broadcast:
            hello = isis.ISIS_L2_LAN_Hello(priority=0)
            hello.lanid = circuit.node or hello.lanid
            macs = [mac.hex(":") for mac in circuit.hellos]
            tlvs.append(isis.ISIS_IsNeighbourTlv(neighbours=macs))
        else:
            hello = isis.ISIS_P2P_Hello()
            tlvs.append(self._three_way(circuit))
        hello.sourceid = self.system_id
        hello.holdingtime = HOLD_SECONDS
        hello.tlvs = tlvs + _split(circuit.extra)
        self._send(circuit, hello)

    def _on_hello(self, circuit: Circuit, mac: bytes, hello: Any) -> None:
        circuit.hellos[mac] = hello
        node = circuit.node
        if not circuit.port.link.broadcast:
            up = self._three_way(circuit).state == UP
            node = f"{hello.sourceid}.00" if up else ""
        elif hello.lanid.startswith(hello.sourceid):
            node = hello.lanid
        if node != circuit.node:
            circuit.node = node
            self.advertise(0, self._fragments[0])

    def _on_lsp(self, circuit: Circuit, lsp: Any) -> None:
        held = self._database.get(lsp.lspid, lsp)
        if lsp.lspid not in self._own and lsp.seqnum >= held.seqnum:
            self._database[lsp.lspid] = lsp
        if not circuit.port.link.broadcast:
            self._send_snp(circuit, isis.ISIS_L2_PSNP, [lsp])

    def _on_snp(self, circuit: Circuit, snp: Any) -> None:
        listed = {each.lspid: each.seqnum for tlv in snp.tlvs for each in tlv.entries}
        complete = isinstance(snp, isis.ISIS_L2_CSNP)
        for name, lsp in self._own.items():
            if listed.get(name) == lsp.seqnum:
                self._unacknowledged.discard(name)
            elif complete:
                self._send(circuit, lsp)
        if complete:
            held = [lsp for _, lsp in sorted((self._database | self._own).items())]
            self._send_snp(circuit, isis.ISIS_L2_CSNP, held)

    def _receive(self, circuit: Circuit) -> None:
        packet, address = circuit.socket.recvfrom(1 << 16)
        pdu = isis.ISIS_CommonHdr(packet[len(LLC) :]).payload
        if isinstance(pdu, (isis.ISIS_P2P_Hello, isis.ISIS_L2_LAN_Hello)):
            self._on_hello(circuit, address[4], pdu)
        elif isinstance(pdu, isis.ISIS_L2_LSP):
            self._on_lsp(circuit, pdu)
        elif not circuit.port.link.broadcast:
            self._on_snp(circuit, pdu)

    def _tick(self) -> None:
        for circuit in self.circuits:
            self._send_hello(circuit)
        for name in sorted(self._unacknowledged):
            self._send(self.circuits[0], self._own[name])

    def _run(self) -> None:
        circuits = {circuit.socket: circuit for circuit in self.circuits}
        next_tick = 0.0
        while not self._stopping.is_set():
            readable, _, _ = select.select(list(circuits), [], [], HELLO_SECONDS / 3)
            with self._lock:
                for tap in readable:
                    self._receive(circuits[tap])
                if time.monotonic() >= next_tick:
                    next_tick = time.monotonic() + HELLO_SECONDS
                    self._tick()
