"""Headless Chromium, driven through the WebDriver protocol. It is for use in the sandbox."""

import base64
import json
import os
import re
import subprocess
import urllib.request
from pathlib import Path
from typing import Any

TAB, ENTER, ESCAPE = "\ue004", "\ue007", "\ue00c"
ARGUMENTS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync",
             "--window-size=1200,900", *(["--no-sandbox"] if os.geteuid() == 0 else [])]


class Browser:
    def __init__(self) -> None:
        self.driver = subprocess.Popen(["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True)
        assert self.driver.stdout
        port = next(found[1] for line in self.driver.stdout
                    if (found := re.search(r"successfully on port (\d+)", line)))
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.address = f"http://127.0.0.1:{port}/session"
        options = {"goog:chromeOptions": {"args": ARGUMENTS}, "goog:loggingPrefs": {"browser": "ALL"}}
        self.address += "/" + self.ask("", {"capabilities": {"alwaysMatch": options}})["sessionId"]

    def ask(self, path: str, body: Any = None, method: str | None = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        with self.opener.open(urllib.request.Request(self.address + path, data, method=method),
                              timeout=300) as reply:
            return json.load(reply)["value"]

    def close(self) -> None:
        try:
            self.ask("", method="DELETE")
        finally:
            self.driver.terminate()
            self.driver.communicate()

    def open(self, page: Path) -> None:
        self.ask("/url", {"url": page.as_uri()})

    def evaluate(self, expression: str) -> Any:
        return self.ask("/execute/sync", {"script": f"return {expression}", "args": []})

    def texts(self, selector: str) -> list[str]:
        return list(self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map((e) => e.textContent)"))

    def press(self, keys: str) -> None:
        presses = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.ask("/actions", {"actions": [{"type": "key", "id": "keys", "actions": presses}]})

    def prefer(self, scheme: str) -> None:
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.ask("/goog/cdp/execute",
                 {"cmd": "Emulation.setEmulatedMedia", "params": {"features": features}})

    def complaints(self) -> list[str]:
        """What the console has shown since the last call, such as errors and refused requests."""
        return [entry["message"] for entry in self.ask("/se/log", {"type": "browser"})
                if not entry["message"].startswith("chrome://")]

    def screenshot(self) -> bytes:
        return base64.b64decode(self.ask("/screenshot"))
