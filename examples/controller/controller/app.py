"""The os-ken application, which joins the parts and runs them.

Events only note what has changed. One loop then brings the server and the switches up to date, and whatever fails is left for
its next round. So no failure needs a recovery of its own.
"""

import logging
from dataclasses import dataclass
from typing import Any

from os_ken.base.app_manager import OSKenApp
from os_ken.controller.handler import set_ev_cls
from os_ken.lib import hub
from os_ken.ofproto import ofproto_v1_3
from os_ken.topology import event

from controller.flows import Flows
from controller.http_api import HttpApi
from controller.links import Links, Port
from controller.server import Server, ServerAwayError, ServerError
from controller.switches import Switches, switch_name

log = logging.getLogger(__name__)

ROUND_SECONDS = 1


@dataclass(frozen=True)
class Settings:
    server: str
    domain: str
    capacity: int
    ttl: int


class Controller(OSKenApp):  # type: ignore[misc]
    OFP_VERSIONS = (ofproto_v1_3.OFP_VERSION,)

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._server = Server(settings.server, settings.domain, settings.ttl)
        self._links = Links(self._server, settings.capacity)
        self._flows = Flows(self._server, Switches(self), settings.ttl)
        # The loop, the watch and the HTTP API take turns with the flows.
        self._lock = hub.Semaphore()
        self._wake = hub.Event()

    def run(self) -> None:
        self._recover()
        hub.spawn(self._watch)
        hub.spawn(HttpApi(self._flows, self._lock).serve)
        while True:
            self._wake.clear()
            with self._lock:
                self._round()
            self._wake.wait(ROUND_SECONDS)

    def _recover(self) -> None:
        """Takes over from an earlier run, if there was one. Until the server has said what that was granted, its rules stay."""
        while True:
            try:
                self._links.recover()
                self._flows.recover()
                return
            except ServerError as error:
                log.info("waiting for the server: %s", error)
                hub.sleep(ROUND_SECONDS)

    def _round(self) -> None:
        self._flows.take_down_overdue()
        self._flows.update_switches()
        for step in (self._flows.renew, self._flows.release, self._links.publish, self._report_links, self._flows.move_broken):
            try:
                step()
            except ServerAwayError:
                return
            except ServerError as error:
                log.warning("%s", error)

    def _report_links(self) -> None:
        for link, up in self._links.unreported():
            for lease in self._links.report(link, up):
                self._flows.mark_broken(lease.lease_id)

    def _watch(self) -> None:
        while True:
            for message in self._server.watch():
                with self._lock:
                    self._flows.hear(message)
                self._wake.set()
            hub.sleep(ROUND_SECONDS)

    @set_ev_cls([event.EventLinkAdd, event.EventLinkDelete])  # type: ignore[untyped-decorator]
    def _on_link(self, change: Any) -> None:
        """os-ken finds each direction of a link by LLDP. It deletes one when a port goes down, a switch leaves, or LLDP stops."""
        source = Port(switch_name(change.link.src.dpid), change.link.src.port_no)
        target = Port(switch_name(change.link.dst.dpid), change.link.dst.port_no)
        self._links.observe(source, target, alive=isinstance(change, event.EventLinkAdd))
        self._wake.set()

    @set_ev_cls([event.EventSwitchEnter, event.EventSwitchReconnected])  # type: ignore[untyped-decorator]
    def _on_switch(self, _: Any) -> None:
        """A switch that connects may have lost its rules, or kept those of flows that have ended."""
        self._flows.reinstall()
        self._wake.set()
