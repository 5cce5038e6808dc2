"""Private network, mount and process namespaces, which leave nothing to clean up.

The lab is the first process of its namespace. When that ends, the kernel ends all the others, and their network and files go with
them. It ends with its parent too, so not even SIGKILL leaves anything behind. No name or port can clash with another run's.
"""

import os
import select
import signal
import sys
from collections.abc import Callable

from lab import system
from lab.system import WORK, libc

CLONE_NEWNS = 0x00020000
CLONE_NEWPID = 0x20000000
CLONE_NEWNET = 0x40000000
PR_SET_PDEATHSIG = 1
STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}


def run(lab: Callable[[], int]) -> int:
    """Calls the function in a child process in new namespaces. Returns its exit status, once all of its processes have ended."""
    signal.pthread_sigmask(signal.SIG_BLOCK, {*STOP_SIGNALS, signal.SIGCHLD})
    parent = os.pidfd_open(os.getpid())
    libc("unshare", CLONE_NEWPID)
    child = os.fork()
    if child == 0:
        _end_with(parent)
        _isolate()
        sys.exit(lab())

    while True:
        received = signal.sigwait({*STOP_SIGNALS, signal.SIGCHLD})
        if received in STOP_SIGNALS:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
            return 128 + received
        # SIGCHLD also comes when the child is only stopped or continued.
        ended, status = os.waitpid(child, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)


def _end_with(parent: int) -> None:
    libc("prctl", PR_SET_PDEATHSIG, signal.SIGKILL)
    already_ended, _, _ = select.select([parent], [], [], 0)
    if already_ended:
        sys.exit(1)

    # Ctrl-C reaches this process too, and is left to the parent: the first process of a namespace ignores what it does not handle.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, set())


def _isolate() -> None:
    libc("unshare", CLONE_NEWNS | CLONE_NEWNET)
    system.run("mount", "--make-rprivate", "/")
    for kind, directory in (("proc", "/proc"), ("sysfs", "/sys"), ("tmpfs", "/run")):
        system.run("mount", "--no-mtab", "--types", kind, "lab", directory)
    system.run("ip", "link", "set", "lo", "up")

    WORK.mkdir()
    os.chdir(WORK)
    # A proxy cannot be reached from here, and the user's own settings are not for the lab's server.
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("ADMISSION_"):
            del os.environ[name]
    for name in ("HOME", "TMPDIR", "OVS_RUNDIR", "OVS_DBDIR", "OVS_LOGDIR", "OVS_SYSCONFDIR"):
        os.environ[name] = str(WORK)
