"""Starts and kills the server and the controller, and calls them over HTTP."""

import json
import os
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path
from typing import IO, Any

from lab import network
from lab.system import EXAMPLE, PATIENCE_SECONDS, REPOSITORY, WORK, LabError, run, wait_until

SERVER = "http://127.0.0.1:8080"
CONTROLLER = "http://127.0.0.1:8081"
DOMAIN = "switches"
SERVER_LOG = WORK / "server.log"


class Services:
    def __init__(self, admission: Path, ttl: int) -> None:
        self._ttl = ttl
        self._admission = admission
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        _generate_stubs()

        # This makes "admission" work at the prompt.
        (WORK / "bin").mkdir()
        (WORK / "bin/admission").symlink_to(admission)
        os.environ["PATH"] = f"{WORK}/bin:{os.environ['PATH']}"
        os.environ["ADMISSION_DOMAIN"] = DOMAIN

    def start_server(self) -> None:
        # A server cannot start without a model, so its default domain gets one that nothing uses. The controller's first plan
        # creates the domain that matters.
        model = REPOSITORY / "examples/one-link.yaml"
        with SERVER_LOG.open("a") as log:
            self._start("server", [self._admission, "serve", "--domain=default", f"--model={model}", "--method=first-fit"], log)
        self._wait_for("server", f"{SERVER}/readyz")

    def start_controller(self, *options: str) -> None:
        self._start("controller", [sys.executable, "-B", "-m", "controller", f"--ttl={self._ttl}", *options], sys.stderr)
        self._wait_for("controller", f"{CONTROLLER}/flows")

    def kill(self, name: str) -> None:
        if name not in self._running:
            raise LabError(f"no {name} is running")
        process = self._running.pop(name)
        process.kill()
        process.wait()

    def wait_for_model(self) -> None:
        def has_every_link() -> bool:
            status = call("GET", f"{SERVER}/v1/status?domain={DOMAIN}")
            return len(status.get("pools", [])) == 2 * len(network.LINKS)

        wait_until("the controller has found every link", has_every_link)

    def _start(self, name: str, command: list[str | Path], log: IO[str]) -> None:
        if name in self._running and self._running[name].poll() is None:
            raise LabError(f"the {name} is running already")
        environment = {**os.environ, "PYTHONPATH": f"{EXAMPLE}:{WORK}/stubs"}
        self._running[name] = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
        )

    def _wait_for(self, name: str, url: str) -> None:
        def answers() -> bool:
            if self._running[name].poll() is not None:
                # The controller's log is on the screen already.
                details = SERVER_LOG.read_text() if name == "server" else ""
                raise LabError(f"the {name} has stopped\n{details}".strip())
            try:
                urllib.request.urlopen(url, timeout=PATIENCE_SECONDS).close()
            except OSError:
                return False
            return True

        wait_until(f"the {name} answers", answers)


def call(method: str, url: str, body: object = None) -> Any:
    """Returns the JSON of the answer, whatever its status."""
    data = None if body is None else json.dumps(body).encode()
    try:
        with urllib.request.urlopen(urllib.request.Request(url, data, method=method), timeout=PATIENCE_SECONDS) as answer:
            return json.load(answer)
    except urllib.error.HTTPError as refusal:
        return json.load(refusal)
    except OSError as error:
        raise LabError(f"{url} does not answer: {error}") from error


def _generate_stubs() -> None:
    stubs = WORK / "stubs"
    stubs.mkdir()
    protos = REPOSITORY / "protos"
    outputs = [f"--python_out={stubs}", f"--grpc_python_out={stubs}"]
    run(sys.executable, "-m", "grpc_tools.protoc", f"--proto_path={protos}", *outputs, *protos.glob("admission/v1/*.proto"))
