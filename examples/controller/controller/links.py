"""Keeps the server's model, and the state of its links, in step with what LLDP finds."""

import json
import logging
import time
from collections.abc import Sequence
from typing import NamedTuple

from admission.v1.operator_pb2 import ActiveLease

from controller.server import Server

log = logging.getLogger(__name__)

DISCOVERY_SECONDS = 15
"""After a restart, a link of the model is down if LLDP has not found it within this time."""


class Port(NamedTuple):
    switch: str
    number: int

    def __str__(self) -> str:
        return f"{self.switch}:{self.number}"


class Link(NamedTuple):
    """Its ends are in sorted order. The name has their ports, so that parallel links differ."""

    first: Port
    second: Port

    def __str__(self) -> str:
        return f"{self.first}-{self.second}"


class Links:
    """A link stays in the model once it has been found. When it fails, only its state changes."""

    def __init__(self, server: Server, capacity: int) -> None:
        self._server = server
        self._capacity = capacity
        self._known: set[Link] = set()
        self._published: set[Link] = set()
        self._alive: dict[tuple[Port, Port], bool] = {}
        self._reported_up: dict[Link, bool] = {}
        self._started_at = time.monotonic()

    def observe(self, source: Port, target: Port, alive: bool) -> None:
        self._alive[source, target] = alive
        if alive and self._alive.get((target, source)):
            self._known.add(Link(*sorted([source, target])))

    def recover(self) -> None:
        """Starts from the links of the serving model, so that a restart does not shrink it to those that are found first."""
        plan = self._server.get_plan()
        if plan is None:
            return
        for pool in json.loads(plan)["model"]["pools"].values():
            source = Port(pool["from"], int(pool["attributes"]["out_port"]))
            target = Port(pool["to"], int(pool["attributes"]["in_port"]))
            self._known.add(Link(*sorted([source, target])))
        self._published = set(self._known)

    def publish(self) -> None:
        """Applies a plan when there are new links. It has no prices, so a flow gets the fewest hops that have room."""
        links = set(self._known)
        if links == self._published:
            return

        pools = {}
        for link in sorted(links):
            for source, target in ((link.first, link.second), (link.second, link.first)):
                pools[f"{source}>{target}"] = {
                    "from": source.switch,
                    "to": target.switch,
                    "link": str(link),
                    "capacity": self._capacity,
                    # These come back with each hop that is granted.
                    "attributes": {"out_port": str(source.number), "in_port": str(target.number)},
                }
        plan = {"version": 2, "model": {"version": 2, "unit": "Mbit/s", "pools": pools}}
        self._server.apply_plan(json.dumps(plan).encode())
        log.info("the model gains %s", ", ".join(str(link) for link in sorted(links - self._published)))
        self._published = links

    def unreported(self) -> list[tuple[Link, bool]]:
        """The links whose state the server has not confirmed, each with whether it is up."""
        still_discovering = time.monotonic() - self._started_at < DISCOVERY_SECONDS
        states = []
        for link in sorted(self._published):
            directions = [self._alive.get((link.first, link.second)), self._alive.get((link.second, link.first))]
            if None in directions and still_discovering:
                continue
            up = all(directions)
            if up != self._reported_up.get(link):
                states.append((link, up))
        return states

    def report(self, link: Link, up: bool) -> Sequence[ActiveLease]:
        """Returns the first page of the leases that this breaks. The watch and Renew tell of any others."""
        # If the call fails, the server may have either state.
        self._reported_up.pop(link, None)
        answer = self._server.set_link_state(str(link), up)
        self._reported_up[link] = up
        if answer.changed:
            log.info("link %s is %s", link, "up" if up else "down")
        return answer.leases
