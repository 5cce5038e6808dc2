"""What the controller knows of one flow."""

from collections.abc import Sequence
from dataclasses import dataclass

from admission.v1.admission_pb2 import Hop


@dataclass
class Flow:
    """The UDP packets to one port, from the host at one switch to the host at another."""

    udp_port: int
    bandwidth: int
    """In Mbit/s."""
    lease_id: str
    revision: int
    hops: Sequence[Hop]
    renewed_at: float
    """When the last Renew that succeeded, or else the first Decide, was sent. The TTL counts from then."""
    broken: bool = False
    """Whether it is waiting to be moved."""
    last_refusal: int | None = None
    """Why it could not be moved. It is kept so that each try need not be logged."""

    @property
    def switches(self) -> list[str]:
        # "from" is a keyword, so that field cannot be read with a dot.
        return [getattr(self.hops[0], "from"), *(hop.to for hop in self.hops)]

    def __str__(self) -> str:
        return f"flow {self.udp_port} ({self.bandwidth} Mbit/s over {' '.join(self.switches)})"
