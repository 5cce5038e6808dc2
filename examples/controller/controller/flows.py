"""The life of a flow: ask, install, renew, move and release."""

import logging
import math
import re
import time
import uuid

from admission.v1 import admission_pb2 as api
from admission.v1.operator_pb2 import ActiveLease

from controller.flow import Flow
from controller.server import Server, ServerAwayError, ServerError, StaleRevisionError
from controller.switches import SwitchError, Switches

log = logging.getLogger(__name__)


class RefusedError(Exception):
    """The flow is not opened, for the reason in the message."""


class Flows:
    def __init__(self, server: Server, switches: Switches, ttl: int) -> None:
        self._server = server
        self._switches = switches
        self._ttl = ttl
        self.by_port: dict[int, Flow] = {}
        self._to_install: set[int] = set()
        self._to_release: list[api.ReleaseRequest] = []
        self._has_old_rules = False
        self._renew_now = False

    def open(self, udp_port: int, source: str, target: str, bandwidth: int) -> Flow:
        """Asks for a path, and installs the flow only if it gets one."""
        if udp_port in self.by_port:
            raise RefusedError("the flow is open already")

        request_id = str(uuid.uuid4())
        sent_at = time.monotonic()
        try:
            answer = self._server.decide(request_id, source, target, bandwidth, label=f"udp:{udp_port}")
        except ServerAwayError:
            # The request may have been granted, or may still arrive.
            self._to_release.append(api.ReleaseRequest(request_id=request_id, cancel=True))
            raise
        if answer.ended or not answer.admitted:
            raise RefusedError(api.Reason.Name(answer.reason))

        flow = Flow(udp_port, bandwidth, answer.lease_id, answer.revision, answer.hops, renewed_at=sent_at)
        log.info("%s is admitted", flow)
        self.by_port[udp_port] = flow
        self._to_install.add(udp_port)
        self.update_switches()
        return flow

    def close(self, flow: Flow) -> None:
        self._take_down(flow, "it was closed")
        self._to_release.append(api.ReleaseRequest(lease_id=flow.lease_id))
        self.release()

    def release(self) -> None:
        """Sends the releases that are owed. While the server is away they are kept, and their bandwidth is merely unused."""
        while self._to_release:
            try:
                self._server.release(self._to_release[0])
            except ServerAwayError:
                return
            except ServerError as error:
                log.warning("a lease is left to expire: %s", error)
            del self._to_release[0]

    def renew(self) -> None:
        """Renews all the leases in one call, once any has used a third of its TTL. The answer also tells what the watch missed."""
        sent_at = time.monotonic()
        flows = list(self.by_port.values())
        due = self._renew_now or any(sent_at - flow.renewed_at > self._ttl / 3 for flow in flows)
        if flows and due:
            results = self._server.renew([flow.lease_id for flow in flows])
            for flow, result in zip(flows, results, strict=True):
                if not result.renewed:
                    self._take_down(flow, "its lease has ended")
                    continue
                flow.renewed_at = sent_at
                # If someone else has modified the lease, an attempt to move it finds its new path.
                if result.broken or result.revision > flow.revision:
                    flow.broken = True
        self._renew_now = False

    def take_down_overdue(self) -> None:
        """A flow stays up while the server is away, but not beyond its TTL: its bandwidth may then be granted to another."""
        for flow in list(self.by_port.values()):
            if time.monotonic() - flow.renewed_at > self._ttl:
                self._take_down(flow, "it was not renewed within its TTL")
                self._to_release.append(api.ReleaseRequest(lease_id=flow.lease_id))

    def hear(self, message: api.WatchLeasesResponse) -> None:
        for event in message.events:
            flow = self._find(event.lease_id)
            if flow is None:
                continue
            if event.kind == api.LEASE_EVENT_KIND_REVOKED:
                self._take_down(flow, "its lease was revoked")
            elif event.kind == api.LEASE_EVENT_KIND_EXPIRED:
                self._take_down(flow, "its lease expired")
            elif event.kind == api.LEASE_EVENT_KIND_BROKEN and event.revision >= flow.revision:
                flow.broken = True
        if message.synced:
            # A new watch does not tell of the leases that ended before it began, but Renew does.
            self._renew_now = True

    def mark_broken(self, lease_id: str) -> None:
        flow = self._find(lease_id)
        if flow is not None:
            flow.broken = True

    def move_broken(self) -> None:
        """A flow that cannot be moved keeps its lease and stays broken, so the next round tries again."""
        for flow in list(self.by_port.values()):
            if not flow.broken:
                continue
            try:
                self._move(flow)
            except StaleRevisionError:
                # An answer was lost, or someone else has changed the lease.
                lease = self._server.get_lease(flow.lease_id)
                self._follow(flow, lease)

    def _move(self, flow: Flow) -> None:
        """Make before break: the lease holds both paths until the switches have the new one and have dropped the old."""
        answer = self._server.modify(flow.lease_id, flow.revision, keep_old=True)
        if not answer.modified:
            self._note_refusal(flow, answer)
            return

        self._follow(flow, answer)
        if flow.udp_port in self._to_install:
            return

        # This frees the old path. If the new one has broken meanwhile, it also moves the lease again.
        answer = self._server.modify(flow.lease_id, flow.revision, keep_old=False)
        if not answer.modified:
            self._note_refusal(flow, answer)
            return

        self._follow(flow, answer)
        flow.broken = False
        flow.last_refusal = None

    def _note_refusal(self, flow: Flow, answer: api.ModifyResponse) -> None:
        if answer.reason == api.REASON_ENDED:
            self._take_down(flow, "its lease has ended")
        elif answer.reason != flow.last_refusal:
            flow.last_refusal = answer.reason
            log.info("%s cannot be moved yet: %s", flow, api.Reason.Name(answer.reason))

    def _follow(self, flow: Flow, lease: api.ModifyResponse | ActiveLease) -> None:
        """Makes the flow, and then the switches, match the lease."""
        flow.revision = lease.revision
        if list(lease.hops) != list(flow.hops) or lease.bandwidth != flow.bandwidth:
            flow.hops = lease.hops
            flow.bandwidth = lease.bandwidth
            log.info("%s is moved", flow)
            self._to_install.add(flow.udp_port)
            self.update_switches()

    def recover(self) -> None:
        """Rebuilds the flows of an earlier run from their leases. The label gives the UDP port, and the lease has all the rest."""
        for lease in self._server.list_leases():
            label = re.fullmatch(r"udp:([0-9]{1,5})", lease.label)
            if label is None:
                continue
            # Only a Renew tells how long the lease has left. A move that was left half done is finished like any other.
            flow = Flow(int(label[1]), lease.bandwidth, lease.lease_id, lease.revision, lease.hops, renewed_at=-math.inf)
            flow.broken = bool(lease.old_hops)
            self.by_port[flow.udp_port] = flow
        self.renew()
        for flow in self.by_port.values():
            log.info("%s is taken over", flow)
        self.reinstall()

    def reinstall(self) -> None:
        self._to_install.update(self.by_port)
        self._has_old_rules = True

    def update_switches(self) -> None:
        """Installs new paths first, and then removes every rule that no flow needs. What fails is left for the next round."""
        for udp_port in list(self._to_install):
            self._to_install.remove(udp_port)
            self._has_old_rules = True
            try:
                self._switches.install(self.by_port[udp_port])
            except SwitchError as error:
                log.info("flow %d is not installed yet: %s", udp_port, error)
                self._to_install.add(udp_port)

        if self._has_old_rules:
            self._has_old_rules = False
            try:
                self._switches.remove_all_but(list(self.by_port.values()))
            except SwitchError as error:
                log.info("old rules are not removed yet: %s", error)
                self._has_old_rules = True

    def _take_down(self, flow: Flow, cause: str) -> None:
        del self.by_port[flow.udp_port]
        self._to_install.discard(flow.udp_port)
        self._has_old_rules = True
        self.update_switches()
        log.info("%s is taken down: %s", flow, cause)

    def _find(self, lease_id: str) -> Flow | None:
        return next((flow for flow in self.by_port.values() if flow.lease_id == lease_id), None)
