"""The calls to the AdmissionControl server, over gRPC.

Each one blocks, so it runs on a real thread of eventlet's pool. Meanwhile os-ken goes on answering the switches.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import grpc
from admission.v1 import admission_pb2 as api
from admission.v1 import admission_pb2_grpc, operator_pb2_grpc
from admission.v1 import operator_pb2 as operator_api
from eventlet import tpool
from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message
from os_ken.lib import hub

log = logging.getLogger(__name__)

DEADLINE_SECONDS = 2
DECIDE_PAUSES_SECONDS = (0.1, 0.3, 0.9)

Answer = TypeVar("Answer")


class ServerError(Exception):
    """The server refused the call."""


class ServerAwayError(ServerError):
    """The call may or may not have taken effect, and can be sent again."""


class NotFoundError(ServerError):
    """There is no such domain, node, link or lease."""


class StaleRevisionError(ServerError):
    """The lease does not have the revision that Modify expected."""


ERRORS = {
    grpc.StatusCode.UNAVAILABLE: ServerAwayError,
    grpc.StatusCode.DEADLINE_EXCEEDED: ServerAwayError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: ServerAwayError,
    grpc.StatusCode.NOT_FOUND: NotFoundError,
    grpc.StatusCode.ABORTED: StaleRevisionError,
}


class Server:
    def __init__(self, address: str, domain: str, ttl: int) -> None:
        # By default gRPC waits up to two minutes between attempts to connect, in which time the leases would expire.
        channel = grpc.insecure_channel(address, options=[("grpc.max_reconnect_backoff_ms", 1000)])
        self._admission = admission_pb2_grpc.AdmissionServiceStub(channel)
        self._operator = operator_pb2_grpc.OperatorServiceStub(channel)
        self._domain = domain
        self._ttl = Duration(seconds=ttl)
        self._away = False

    def decide(self, request_id: str, source: str, target: str, bandwidth: int, label: str) -> api.DecideResponse:
        """Someone is waiting for the answer, so this call is retried here. The request id makes that safe."""
        request = api.DecideRequest(
            request_id=request_id, source=source, target=target, bandwidth=bandwidth, label=label, ttl=self._ttl, domain=self._domain
        )
        for pause in DECIDE_PAUSES_SECONDS:
            try:
                return self._call(self._admission.Decide, request, api.DecideResponse)
            except ServerAwayError:
                hub.sleep(pause)
        return self._call(self._admission.Decide, request, api.DecideResponse)

    def renew(self, lease_ids: list[str]) -> Sequence[api.RenewResult]:
        request = api.RenewRequest(lease_ids=lease_ids, ttl=self._ttl, domain=self._domain)
        return self._call(self._admission.Renew, request, api.RenewResponse).results

    def modify(self, lease_id: str, revision: int, keep_old: bool) -> api.ModifyResponse:
        request = api.ModifyRequest(lease_id=lease_id, expected_revision=revision, keep_old=keep_old, domain=self._domain)
        return self._call(self._admission.Modify, request, api.ModifyResponse)

    def release(self, request: api.ReleaseRequest) -> None:
        request.domain = self._domain
        self._call(self._admission.Release, request, api.ReleaseResponse)

    def set_link_state(self, link: str, up: bool) -> operator_api.SetLinkStateResponse:
        request = operator_api.SetLinkStateRequest(link=link, up=up, domain=self._domain)
        return self._call(self._operator.SetLinkState, request, operator_api.SetLinkStateResponse)

    def get_lease(self, lease_id: str) -> operator_api.ActiveLease:
        request = operator_api.GetLeaseRequest(lease_id=lease_id, domain=self._domain)
        return self._call(self._operator.GetLease, request, operator_api.GetLeaseResponse).lease

    def apply_plan(self, plan: bytes) -> None:
        request = operator_api.ApplyPlanRequest(plan=plan, source="LLDP", domain=self._domain)
        self._call(self._operator.ApplyPlan, request, operator_api.ApplyPlanResponse)

    def get_plan(self) -> bytes | None:
        """Returns None until the first plan has created the domain."""
        request = operator_api.GetPlanRequest(domain=self._domain)
        try:
            return self._call(self._operator.GetPlan, request, operator_api.GetPlanResponse).plan
        except NotFoundError:
            return None

    def list_leases(self) -> Iterator[operator_api.ActiveLease]:
        request = operator_api.ListLeasesRequest(domain=self._domain)
        while True:
            try:
                page = self._call(self._operator.ListLeases, request, operator_api.ListLeasesResponse)
            except NotFoundError:
                # No plan has created the domain yet.
                return
            yield from page.leases
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def watch(self) -> Iterator[api.WatchLeasesResponse]:
        """Yields messages until the stream ends or fails. Renew tells of whatever is missed before the next watch."""
        stream = self._admission.WatchLeases(api.WatchLeasesRequest(domain=self._domain))
        try:
            while (message := tpool.execute(next, stream, None)) is not None:
                yield message
        except grpc.RpcError as error:
            log.debug("the watch ended: %s", error.details())

    def _call(self, method: Callable[..., object], request: Message, answer_type: type[Answer]) -> Answer:
        try:
            answer = tpool.execute(method, request, timeout=DEADLINE_SECONDS)
        except grpc.RpcError as error:
            kind = ERRORS.get(error.code(), ServerError)
            self._set_away(kind is ServerAwayError)
            raise kind(f"{error.code().name}: {error.details()}") from error
        self._set_away(False)
        assert isinstance(answer, answer_type)
        return answer

    def _set_away(self, away: bool) -> None:
        if away != self._away:
            log.info("the server is %s", "away" if away else "back")
        self._away = away
