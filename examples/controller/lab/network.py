"""Builds the switches, the links and the hosts. The controller is told none of this: it finds the links by LLDP."""

import shutil
from pathlib import Path

from lab.system import WORK, run

PICTURE = """
    h1 - s1 ---- s2 ---- s3 - h3
          \\             /
           s4 ------- s5          Each link has 10 Mbit/s each way. Each switch sN has a host hN.
"""
NUMBERS = (1, 2, 3, 4, 5)
LINKS = (("s1", "s2"), ("s2", "s3"), ("s1", "s4"), ("s4", "s5"), ("s3", "s5"))
HOST_ADDRESSES = {f"h{number}": f"192.0.2.{number}" for number in NUMBERS}


def build() -> None:
    _disable_ipv6()
    for number in NUMBERS:
        _add_host(number)
    # The device s1-s2 is the port of s1 that leads to s2.
    for one, other in LINKS:
        _ip(f"link add {one}-{other} type veth peer name {other}-{one}", f"link set {one}-{other} up", f"link set {other}-{one} up")
    _start_open_vswitch()
    run("ovs-vsctl", "--timeout=60", *(word for number in NUMBERS for command in _switch(number) for word in ["--", *command.split()]))


def _disable_ipv6() -> None:
    """It would send packets of its own over every link. The setting is this namespace's alone."""
    setting = Path("/proc/sys/net/ipv6/conf/default/disable_ipv6")
    if setting.exists():
        setting.write_text("1")


def _add_host(number: int) -> None:
    host = f"h{number}"
    port = f"s{number}-{host}"
    _ip(f"netns add {host}", f"link add {port} type veth peer name eth0 address {_mac(number)} netns {host}", f"link set {port} up")
    # The switches pass no ARP, so each host is told of the others.
    neighbours = [f"neighbour add {HOST_ADDRESSES[f'h{other}']} lladdr {_mac(other)} dev eth0" for other in NUMBERS if other != number]
    script = [f"address add {HOST_ADDRESSES[host]}/24 dev eth0", "link set eth0 up", *neighbours]
    run("ip", "-netns", host, "-batch", "-", script="\n".join(script))
    # A switch in user space does not fill in checksums that were left to the device.
    run("ip", "netns", "exec", host, "ethtool", "--offload", "eth0", "tx", "off")


def _start_open_vswitch() -> None:
    """It runs in user space, so it needs no kernel module, and has nothing to do with any Open vSwitch that the machine runs."""
    prefix = Path(str(shutil.which("ovs-vsctl"))).resolve().parents[1]
    run("ovsdb-tool", "create", WORK / "conf.db", prefix / "share/openvswitch/vswitch.ovsschema")
    as_daemon = ["--detach", "--pidfile", "--log-file", "--verbose=syslog:off"]
    run("ovsdb-server", WORK / "conf.db", f"--remote=punix:{WORK}/db.sock", *as_daemon)
    run("ovs-vsctl", "--no-wait", "init")
    run("ovs-vswitchd", "--disable-system", *as_daemon)


def _switch(number: int) -> list[str]:
    """The ovs-vsctl commands that make one switch. With fail_mode=secure it keeps its rules while the controller is away."""
    name = f"s{number}"
    commands = [
        f"add-br {name}",
        f'--id=@{name} create controller target="tcp:127.0.0.1:6653" max_backoff=1000 connection_mode=out-of-band',
        f"set bridge {name} datapath_type=netdev protocols=OpenFlow13 fail_mode=secure controller=@{name}",
        f"set bridge {name} other_config:datapath-id={number:016x}",
    ]
    neighbours = [end for link in LINKS if name in link for end in link if end != name]
    for port, peer in enumerate([f"h{number}", *neighbours], start=1):
        commands += [f"add-port {name} {name}-{peer}", f"set interface {name}-{peer} ofport_request={port}"]
    return commands


def _mac(number: int) -> str:
    return f"02:00:00:00:00:{number:02x}"


def _ip(*commands: str) -> None:
    run("ip", "-batch", "-", script="\n".join(commands))
