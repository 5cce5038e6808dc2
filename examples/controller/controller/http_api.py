"""How users ask the controller for flows, on 127.0.0.1:8081.

PUT /flows/UDP_PORT     with {"source": "s1", "target": "s3", "bandwidth": 4}
DELETE /flows/UDP_PORT
GET /flows
"""

import json
import logging
import re
from contextlib import AbstractContextManager
from typing import Any

import eventlet
import eventlet.wsgi
from webob import Request, Response

from controller.flow import Flow
from controller.flows import Flows, RefusedError
from controller.server import ServerAwayError, ServerError

ADDRESS = ("127.0.0.1", 8081)
MAX_BODY_BYTES = 4096
MAX_BANDWIDTH = 1_000_000
USAGE = f'give JSON such as {{"source": "s1", "target": "s3", "bandwidth": 4}}, with a whole number of Mbit/s from 1 to {MAX_BANDWIDTH}'


class HttpApi:
    def __init__(self, flows: Flows, lock: AbstractContextManager[object]) -> None:
        self._flows = flows
        self._lock = lock

    def serve(self) -> None:
        eventlet.wsgi.server(eventlet.listen(ADDRESS, reuse_port=False), self._handle, log=logging.getLogger("http"))

    def _handle(self, environment: dict[str, Any], start_response: Any) -> Any:
        status, body = self._route(Request(environment))
        return Response(status=status, json_body=body)(environment, start_response)

    def _route(self, request: Any) -> tuple[int, object]:
        path = request.environ["PATH_INFO"]
        if request.method == "GET" and path == "/flows":
            with self._lock:
                return 200, [describe(flow) for flow in self._flows.by_port.values()]

        port = re.fullmatch(r"/flows/([1-9][0-9]{0,4})", path)
        if port is None or int(port[1]) > 65535:
            return 404, {"error": "a flow is at /flows/UDP_PORT, with a port from 1 to 65535"}
        if request.method == "PUT":
            return self._open(int(port[1]), request.body_file.read(MAX_BODY_BYTES))
        if request.method == "DELETE":
            return self._close(int(port[1]))
        return 405, {"error": "use PUT or DELETE"}

    def _open(self, udp_port: int, body: bytes) -> tuple[int, object]:
        try:
            source, target, bandwidth = parse_request(body)
            with self._lock:
                return 201, describe(self._flows.open(udp_port, source, target, bandwidth))
        except RefusedError as error:
            return 409, {"error": str(error)}
        except ServerAwayError as error:
            return 503, {"error": str(error)}
        except (ServerError, ValueError) as error:
            return 400, {"error": str(error)}

    def _close(self, udp_port: int) -> tuple[int, object]:
        with self._lock:
            flow = self._flows.by_port.get(udp_port)
            if flow is None:
                return 404, {"error": "no such flow is open"}
            self._flows.close(flow)
        return 200, describe(flow)


def parse_request(body: bytes) -> tuple[str, str, int]:
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise ValueError(USAGE) from error
    match fields:
        case {"source": str(source), "target": str(target), "bandwidth": int(bandwidth)}:
            if not isinstance(bandwidth, bool) and 1 <= bandwidth <= MAX_BANDWIDTH:
                return source, target, bandwidth
    raise ValueError(USAGE)


def describe(flow: Flow) -> dict[str, object]:
    return {"udp_port": flow.udp_port, "bandwidth": flow.bandwidth, "path": flow.switches, "broken": flow.broken}
