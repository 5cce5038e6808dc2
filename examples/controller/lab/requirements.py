"""Finds what the lab needs and this machine lacks."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

from lab import system
from lab.system import REPOSITORY, LabError

PACKAGES_OF_PROGRAMS = {
    "ovs-vswitchd": "openvswitch-switch",
    "ovs-vsctl": "openvswitch-switch",
    "ovsdb-server": "openvswitch-common",
    "ip": "iproute2",
    "ethtool": "ethtool",
    "mount": "mount",
    "unshare": "util-linux",
}
PACKAGES_OF_MODULES = {"os_ken": "python3-os-ken", "grpc": "python3-grpcio", "grpc_tools": "python3-grpc-tools"}


def find_missing(admission: Path) -> list[str]:
    if sys.platform != "linux":
        return ["Linux"]

    missing = []
    for program, package in PACKAGES_OF_PROGRAMS.items():
        if shutil.which(program) is None:
            missing.append(f"{program} on the PATH (Debian's {package})")
    for module, package in PACKAGES_OF_MODULES.items():
        if importlib.util.find_spec(module) is None:
            missing.append(f"the module {module} for {sys.executable} (Debian's {package})")
    if not (admission.is_file() and os.access(admission, os.X_OK)):
        missing.append(f"the program {admission} (dotnet publish src/AdmissionControl.Cli -c Release -o out)")
    if REPOSITORY.is_relative_to("/run") or admission.is_relative_to("/run"):
        missing.append("the repository and the program to be outside /run, which the lab covers with its own")

    if os.geteuid() != 0:
        missing.append("root, to make namespaces (use sudo)")
    elif not missing:
        missing.extend(_find_missing_rights())
    return missing


def _find_missing_rights() -> list[str]:
    """Root in a container often lacks these."""
    try:
        system.run("unshare", "--net", "--pid", "--fork", "--mount-proc", "ip", "link", "add", "type", "veth")
    except LabError as error:
        return [f"the right to make namespaces and veth devices, as in a privileged container ({error})"]
    if not os.access("/dev/net/tun", os.R_OK | os.W_OK):
        return ["/dev/net/tun, for Open vSwitch"]
    return []
