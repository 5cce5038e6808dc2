"""The commands of the prompt. The story is made of them too."""

import json
import subprocess
import time

from lab import network, system
from lab.services import CONTROLLER, Services, call
from lab.system import LabError
from lab.traffic import PACKET_MEGABITS, Stream

HELP = """\
open PORT FROM TO MBITS    ask the controller for a flow to that UDP port, as in: open 5001 h1 h3 4
close PORT                 end the flow
flows                      list the controller's flows
send PORT FROM TO MBITS    start sending packets, with or without a flow
stop PORT                  stop sending
count PORT                 show the packets sent and received so far
measure PORT               show the rates over the next second
cut s2 s3, mend s2 s3      take a link down, or bring it up
kill server|controller     end it with SIGKILL
start server|controller    start it again; the controller takes options, such as --ttl 10
help, exit
Any other line goes to a shell in the lab, as in: admission leases, or: ovs-ofctl -O OpenFlow13 dump-flows s1"""

MAX_MEGABITS = 100


class Commands:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._streams: dict[int, Stream] = {}

    def run(self, line: str) -> None:
        match line.split():
            case ["open", port, source, target, megabits]:
                request = {"source": _switch_of(source), "target": _switch_of(target), "bandwidth": _megabits(megabits)}
                print(json.dumps(call("PUT", f"{CONTROLLER}/flows/{_port(port)}", request)))
            case ["close", port]:
                print(json.dumps(call("DELETE", f"{CONTROLLER}/flows/{_port(port)}")))
            case ["flows"]:
                print(json.dumps(call("GET", f"{CONTROLLER}/flows")))
            case ["send", port, source, target, megabits]:
                self._send(_port(port), _host(source), _host(target), _megabits(megabits))
            case ["stop", port]:
                self.stream(_port(port)).stop()
                del self._streams[_port(port)]
            case ["count", port]:
                stream = self.stream(_port(port))
                print(json.dumps({"sent": stream.sent, "received": stream.received}))
            case ["measure", port]:
                self._measure(self.stream(_port(port)))
            case ["cut", one, other]:
                system.run("ip", "link", "set", f"{one}-{other}", "down")
            case ["mend", one, other]:
                system.run("ip", "link", "set", f"{one}-{other}", "up")
                system.run("ip", "link", "set", f"{other}-{one}", "up")
            case ["kill", "server" | "controller" as name]:
                self._services.kill(name)
            case ["start", "server"]:
                self._services.start_server()
            case ["start", "controller", *options]:
                self._services.start_controller(*options)
            case ["help"]:
                print(HELP)
            case ["open" | "close" | "flows" | "send" | "stop" | "count" | "measure" | "cut" | "mend" | "start", *_]:
                raise LabError('wrong arguments; see "help"')
            case _:
                subprocess.run(line, shell=True, stdin=subprocess.DEVNULL, check=False)

    def stream(self, udp_port: int) -> Stream:
        if udp_port not in self._streams:
            raise LabError(f"nothing is being sent to port {udp_port}")
        return self._streams[udp_port]

    def _send(self, udp_port: int, source: str, target: str, megabits: int) -> None:
        if udp_port in self._streams:
            self._streams.pop(udp_port).stop()
        try:
            self._streams[udp_port] = Stream(udp_port, source, target, megabits)
        except OSError as error:
            raise LabError(f"{target} cannot receive on port {udp_port}: {error}") from error

    def _measure(self, stream: Stream) -> None:
        start = time.monotonic()
        sent_before = stream.sent
        received_before = stream.received
        time.sleep(1)
        scale = PACKET_MEGABITS / (time.monotonic() - start)
        print(f"{(stream.sent - sent_before) * scale:.1f} Mbit/s sent, {(stream.received - received_before) * scale:.1f} Mbit/s received")


def _host(name: str) -> str:
    if name not in network.HOST_ADDRESSES:
        raise LabError(f"{name!r} is not one of the hosts {', '.join(network.HOST_ADDRESSES)}")
    return name


def _switch_of(host: str) -> str:
    return _host(host).replace("h", "s")


def _port(text: str) -> int:
    return _number("PORT", text, most=65535)


def _megabits(text: str) -> int:
    return _number("MBITS", text, most=MAX_MEGABITS)


def _number(name: str, text: str, most: int) -> int:
    if not (text.isdecimal() and len(text) <= 9 and 1 <= int(text) <= most):
        raise LabError(f"{name} must be a whole number from 1 to {most}, not {text!r}")
    return int(text)
