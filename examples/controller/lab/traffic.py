"""Sends UDP packets from one host to another at a steady rate, and counts those that arrive."""

import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lab.network import HOST_ADDRESSES
from lab.sandbox import CLONE_NEWNET
from lab.system import libc

PACKET_MEGABITS = 0.01
"""A packet is 1,250 bytes on the wire, which is what a meter counts."""
PAYLOAD = bytes(1250 - 42)


class Stream:
    def __init__(self, udp_port: int, source: str, target: str, megabits: int) -> None:
        self.sent = 0
        self.received = 0
        self._stopped = threading.Event()
        address = (HOST_ADDRESSES[target], udp_port)
        receiver = _socket_of(target)
        receiver.bind(address)
        self._threads = [
            threading.Thread(target=self._receive, args=(receiver,), daemon=True),
            threading.Thread(target=self._send, args=(_socket_of(source), address, megabits), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopped.set()
        for thread in self._threads:
            thread.join()

    def _send(self, sender: socket.socket, address: tuple[str, int], megabits: int) -> None:
        start = time.monotonic()
        with sender:
            while not self._stopped.wait(0.01):
                due = int((time.monotonic() - start) * megabits / PACKET_MEGABITS)
                while self.sent < due:
                    sender.sendto(PAYLOAD, address)
                    self.sent += 1

    def _receive(self, receiver: socket.socket) -> None:
        receiver.settimeout(0.1)
        with receiver:
            while not self._stopped.is_set():
                try:
                    receiver.recv(len(PAYLOAD))
                except TimeoutError:
                    continue
                self.received += 1


def _socket_of(host: str) -> socket.socket:
    """A socket stays in the network namespace that it was made in. So a thread that is not used again enters the host's."""

    def enter_and_open() -> socket.socket:
        with Path("/run/netns", host).open() as namespace:
            libc("setns", namespace.fileno(), CLONE_NEWNET)
        return socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    with ThreadPoolExecutor(max_workers=1) as thread:
        return thread.submit(enter_and_open).result()
