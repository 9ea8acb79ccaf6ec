"""Drive the system's Firefox by WebDriver BiDi. Playwright needs a patched build of its own."""

import json
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import websocket

from .browser import PATIENCE

_QUIET = {
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "toolkit.telemetry.enabled": False,
}


class Tab:
    """The one tab of a Firefox. Its `errors` are the scripts' uncaught exceptions."""

    def __init__(self, socket: websocket.WebSocket) -> None:
        self._socket = socket
        self.errors: list[str] = []
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._context = self._send("browsingContext.create", type="tab")["context"]

    def _send(self, method: str, **params: Any) -> Any:
        self._socket.send(json.dumps({"id": 0, "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv()))["type"] == "event":
            if reply["params"]["type"] == "javascript":
                self.errors.append(reply["params"]["text"])
        if reply["type"] == "error":
            raise RuntimeError(f"{method}: {reply['message']}")
        return reply["result"]

    def open(self, address: str, width: int) -> None:
        """Load a page in a window of this width."""
        size = {"width": width, "height": 900}
        self._send("browsingContext.setViewport", context=self._context, viewport=size)
        self._send("browsingContext.navigate", context=self._context, url=address, wait="complete")

    def evaluate(self, expression: str) -> Any:
        """Return the awaited value of JavaScript, as JSON carries it."""
        done = self._send(
            "script.evaluate",
            expression=f"(async () => JSON.stringify(await ({expression}) ?? null))()",
            target={"context": self._context},
            awaitPromise=True,
        )
        if done["type"] == "exception":
            raise RuntimeError(done["exceptionDetails"]["text"])
        return json.loads(done["result"]["value"])

    def until(self, condition: str) -> None:
        """Wait for JavaScript to be true."""
        deadline = time.monotonic() + PATIENCE / 1000
        while not self.evaluate(f"Boolean({condition})"):
            if time.monotonic() > deadline:
                raise TimeoutError(condition)
            time.sleep(0.05)

    def press(self, key: str) -> None:
        """Press a key, which is named by WebDriver's code for it."""
        strokes = [{"type": kind, "value": key} for kind in ("keyDown", "keyUp")]
        keyboard = {"type": "key", "id": "keyboard", "actions": strokes}
        self._send("input.performActions", context=self._context, actions=[keyboard])


@contextmanager
def firefox(profile: Path) -> Iterator[Tab]:
    """Yield a tab of a Firefox that looks up no host, with its profile in an empty folder."""
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        raise FileNotFoundError("No Firefox: install firefox-esr or firefox.")
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in _QUIET.items())
    (profile / "user.js").write_text("".join(lines))
    command = [path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    log, server = profile / "firefox.log", profile / "WebDriverBiDiServer.json"
    with log.open("w") as stream:
        process = subprocess.Popen(command, stdout=stream, stderr=stream)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not (server.exists() and server.read_text().rstrip().endswith("}")):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Firefox did not start:\n{log.read_text()}")
            time.sleep(0.1)
        address = "ws://{ws_host}:{ws_port}/session".format(**json.loads(server.read_text()))
        options = {"suppress_origin": True, "http_no_proxy": ["*"]}
        with closing(websocket.create_connection(address, PATIENCE / 1000, **options)) as socket:
            yield Tab(socket)
    finally:
        process.terminate()
        process.wait(PATIENCE / 1000)
