"""Turns flows into OpenFlow 1.3 rules and meters.

Every message is followed by a barrier, so the switch has carried it out before the next is sent.
"""

from typing import Any, NamedTuple

from os_ken.app.ofctl import api as ofctl
from os_ken.exception import OSKenException
from os_ken.lib.packet.ether_types import ETH_TYPE_IP
from os_ken.lib.packet.in_proto import IPPROTO_UDP
from os_ken.ofproto import ofproto_v1_3 as openflow
from os_ken.ofproto import ofproto_v1_3_parser as messages

from controller.flow import Flow

HOST_PORT = 1
"""Each switch has its host on this port."""

BURST_SECONDS = 0.2


class SwitchError(Exception):
    """A switch is not connected, or refused a message."""


class Rule(NamedTuple):
    """It matches the port that a packet came in by, so two paths of one flow can cross at a switch."""

    switch: str
    udp_port: int
    in_port: int


def switch_name(datapath_id: int) -> str:
    return f"s{datapath_id}"


def rules_of(flow: Flow) -> dict[Rule, int]:
    """A rule for each switch of the path, in order, with the port that it sends to. The ports are the attributes of the hops."""
    in_ports = [HOST_PORT, *(int(hop.attributes["in_port"]) for hop in flow.hops)]
    out_ports = [*(int(hop.attributes["out_port"]) for hop in flow.hops), HOST_PORT]
    steps = zip(flow.switches, in_ports, out_ports, strict=True)
    return {Rule(switch, flow.udp_port, in_port): out_port for switch, in_port, out_port in steps}


class Switches:
    """A packet that matches no rule is dropped, so a flow that was refused needs nothing."""

    def __init__(self, app: Any) -> None:
        self._app = app

    def install(self, flow: Flow) -> None:
        """Works from the last switch back to the first, so that no packet takes the path before it is whole. Safe to repeat."""
        connected = self._connected()
        for rule, out_port in reversed(rules_of(flow).items()):
            if rule.switch not in connected:
                raise SwitchError(f"{rule.switch} is not connected")

            datapath = connected[rule.switch]
            instructions = [messages.OFPInstructionActions(openflow.OFPIT_APPLY_ACTIONS, [messages.OFPActionOutput(out_port)])]
            if rule.in_port == HOST_PORT:
                self._set_meter(datapath, flow)
                instructions.insert(0, messages.OFPInstructionMeter(flow.udp_port))
            match = messages.OFPMatch(in_port=rule.in_port, eth_type=ETH_TYPE_IP, ip_proto=IPPROTO_UDP, udp_dst=rule.udp_port)
            self._send(messages.OFPFlowMod(datapath, match=match, instructions=instructions))

    def remove_all_but(self, flows: list[Flow]) -> None:
        """Reads what each switch has, and removes the rest: ended flows, old paths, and what an earlier run left."""
        wanted = {rule for flow in flows for rule in rules_of(flow)}
        for switch, datapath in self._connected().items():
            udp_rules = messages.OFPFlowStatsRequest(datapath, match=messages.OFPMatch(eth_type=ETH_TYPE_IP, ip_proto=IPPROTO_UDP))
            for found in self._read(udp_rules, messages.OFPFlowStatsReply):
                if Rule(switch, found.match.get("udp_dst"), found.match.get("in_port")) not in wanted:
                    self._remove_rule(datapath, found)
            for meter_id in self._meter_ids(datapath):
                if Rule(switch, meter_id, HOST_PORT) not in wanted:
                    self._send(messages.OFPMeterMod(datapath, command=openflow.OFPMC_DELETE, meter_id=meter_id))

    def _remove_rule(self, datapath: Any, rule: Any) -> None:
        self._send(
            messages.OFPFlowMod(
                datapath,
                command=openflow.OFPFC_DELETE_STRICT,
                match=rule.match,
                priority=rule.priority,
                out_port=openflow.OFPP_ANY,
                out_group=openflow.OFPG_ANY,
            )
        )

    def _set_meter(self, datapath: Any, flow: Flow) -> None:
        """The first switch drops what the host sends beyond its grant. The meter's id is the flow's UDP port."""
        kilobits = flow.bandwidth * 1000
        band = messages.OFPMeterBandDrop(rate=kilobits, burst_size=int(kilobits * BURST_SECONDS))
        command = openflow.OFPMC_MODIFY if flow.udp_port in self._meter_ids(datapath) else openflow.OFPMC_ADD
        flags = openflow.OFPMF_KBPS | openflow.OFPMF_BURST | openflow.OFPMF_STATS
        self._send(messages.OFPMeterMod(datapath, command=command, flags=flags, meter_id=flow.udp_port, bands=[band]))

    def _meter_ids(self, datapath: Any) -> list[int]:
        meters = self._read(messages.OFPMeterConfigStatsRequest(datapath), messages.OFPMeterConfigStatsReply)
        return [meter.meter_id for meter in meters]

    def _connected(self) -> dict[str, Any]:
        return {switch_name(datapath.id): datapath for datapath in ofctl.get_datapath(self._app)}

    def _read(self, request: Any, reply_type: type) -> list[Any]:
        return [entry for reply in self._send(request, reply_type) for entry in reply.body]

    def _send(self, message: Any, reply_type: type | None = None) -> Any:
        try:
            return ofctl.send_msg(self._app, message, reply_cls=reply_type, reply_multi=True)
        except OSKenException as error:
            raise SwitchError(f"{switch_name(message.datapath.id)}: {error}") from error
