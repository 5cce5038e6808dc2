"""The life of a flow, told in the commands of the prompt."""

from typing import Any

from lab.commands import Commands
from lab.services import CONTROLLER, DOMAIN, SERVER, call
from lab.system import wait_until

LONG_PATH = ["s1", "s4", "s5", "s3"]


def tell(commands: Commands) -> None:
    def do(*lines: str) -> None:
        for line in lines:
            print(f"lab> {line}")
            commands.run(line)

    def wait_for_packets() -> None:
        stream = commands.stream(5001)
        before = stream.received
        wait_until("packets arrive", lambda: stream.received > before + 100)

    print("\n1. A flow is granted 4 Mbit/s. Its host sends 8, and the meter drops the rest.")
    do("open 5001 h1 h3 4", "send 5001 h1 h3 8")
    wait_for_packets()
    do("measure 5001")

    print("\n2. A second flow fits only the long way round. A third fits nowhere, and its packets go nowhere.")
    do("open 5002 h1 h3 8", "open 5003 h1 h3 8", "send 5003 h1 h3 8", "measure 5003", "stop 5003", "close 5002")

    print("\n3. A link is cut under the first flow, which moves.")
    do("cut s2 s3")
    wait_until("the flow has moved", lambda: [flow["path"] for flow in _flows()] == [LONG_PATH])
    wait_for_packets()
    do("measure 5001")

    print("\n4. The server is killed, and the flow stays up. The next server has its lease, and renews it.")
    expire_times = [lease["expireTime"] for lease in _leases()]
    do("kill server", "measure 5001", "start server")
    wait_until("the lease is renewed", lambda: [lease["expireTime"] for lease in _leases()] != expire_times)
    do("admission leases")

    print("\n5. An operator revokes the lease, and the controller takes the flow down.")
    do("admission revoke --pool 's1:3>s4:2'")
    wait_until("the flow is down", lambda: not _flows())
    do("measure 5001")

    print("\nThat is all. Run this with --prompt to give such commands yourself.")


def _flows() -> Any:
    return call("GET", f"{CONTROLLER}/flows")


def _leases() -> Any:
    return call("GET", f"{SERVER}/v1/leases?domain={DOMAIN}").get("leases", [])
