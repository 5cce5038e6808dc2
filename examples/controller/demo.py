#!/usr/bin/python3 -Bu
"""Runs the example controller, an AdmissionControl server and five Open vSwitch switches, and sends packets through them.

Everything is in private namespaces, and goes when this command ends. docs/guides/switches.md walks through it.
"""

import argparse
import os
import sys
from pathlib import Path

from lab import network, prompt, requirements, sandbox, story
from lab.commands import Commands
from lab.services import Services
from lab.system import REPOSITORY, LabError

CANNOT_RUN_HERE = 3


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prompt", action="store_true", help="take your commands, in place of the story")
    parser.add_argument("--ttl", type=int, default=60, metavar="SECONDS", help="the TTL of the controller's leases; default: 60")
    parser.add_argument("--admission", type=Path, default=REPOSITORY / "out/admission", metavar="FILE", help="default: out/admission")
    parser.add_argument("--check", action="store_true", help=f"only list what this machine lacks; if anything, exit with {CANNOT_RUN_HERE}")
    options = parser.parse_args()
    admission = options.admission.resolve()
    os.environ["PATH"] = f"{os.environ.get('PATH', os.defpath)}:/usr/sbin:/sbin"

    missing = requirements.find_missing(admission)
    for requirement in missing:
        print(f"needs {requirement}", file=sys.stderr)
    if missing:
        return CANNOT_RUN_HERE
    if options.check:
        return 0
    return sandbox.run(lambda: run_lab(admission, options.ttl, options.prompt))


def run_lab(admission: Path, ttl: int, interactive: bool) -> int:
    try:
        print(f"Starting the switches, the hosts, the server and the controller.\n{network.PICTURE}")
        services = Services(admission, ttl)
        services.start_server()
        network.build()
        services.start_controller()
        services.wait_for_model()

        commands = Commands(services)
        if interactive:
            prompt.run(commands)
        else:
            story.tell(commands)
    except LabError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
