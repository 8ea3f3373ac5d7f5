"""Drives a headless Chromium through its DevTools protocol, over two pipes."""

import base64
import json
import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update
    --remote-debugging-pipe""".split()
KEY_CODES = {"Tab": 9, "Enter": 13}


class Tab:
    def __init__(self, process):
        self._process, self._unread, self._count = process, b"", 0
        self._session, self._events = {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")
        self.call("Network.enable")
        self.call("Runtime.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def call(self, method, **params):
        self._count += 1
        request = {"id": self._count, "method": method, "params": params}
        self._process.stdin.write(json.dumps(request | self._session).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self._receive()).get("id") != self._count:
            pass
        assert "error" not in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read1()
            assert more, "Chromium has stopped"
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        self._events.append(message)
        return message

    def events(self, method):
        """Those since the page was opened."""
        return [e["params"] for e in self._events if e.get("method") == method]

    def open(self, url, width=1024, scheme="light"):
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1}
        self.call("Emulation.setDeviceMetricsOverride", mobile=False, **screen)
        feature = {"name": "prefers-color-scheme", "value": scheme}
        self.call("Emulation.setEmulatedMedia", features=[feature])
        # By way of another page, or a change of the fragment alone would load nothing.
        for address in ("about:blank", url):
            self._events.clear()
            self.call("Page.navigate", url=address)
            while not self.events("Page.loadEventFired"):
                self._receive()

    def value(self, code):
        """Of JavaScript, once the page has dealt with what came before."""
        for expression in ("new Promise((go) => setTimeout(go))", f"{{{code}}}"):
            answer = self.call(
                "Runtime.evaluate",
                expression=expression,
                awaitPromise=True,
                returnByValue=True,
            )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, code="e.textContent"):
        """`code` for each element e that a reader can see."""
        found = f"[...document.querySelectorAll({selector!r})]"
        return self.value(f"{found}.filter(e => e.checkVisibility()).map(e => {code})")

    def click(self, selector):
        x, y = self.value(
            f"const e = document.querySelector({selector!r});"
            "e.scrollIntoView({block: 'center'}); const box = e.getClientRects()[0];"
            "[box.x + box.width / 2, box.y + box.height / 2]"
        )
        for kind in ("mousePressed", "mouseReleased"):
            mouse = {"x": x, "y": y, "button": "left", "clickCount": 1}
            self.call("Input.dispatchMouseEvent", type=kind, **mouse)
        self.value("new Promise(requestAnimationFrame)")

    def press(self, key):
        codes = {"key": key, "windowsVirtualKeyCode": KEY_CODES[key]}
        text = "\r" if key == "Enter" else ""
        self.call("Input.dispatchKeyEvent", type="keyDown", text=text, **codes)
        self.call("Input.dispatchKeyEvent", type="keyUp", **codes)

    def fill(self, id, text):
        self.value(
            f"const e = document.getElementById({id!r}); e.value = {text!r};"
            "e.dispatchEvent(new Event('input', {bubbles: true}))"
        )

    def clipboard(self):
        self.call("Browser.grantPermissions", permissions=["clipboardReadWrite"])
        return self.value("navigator.clipboard.readText()")

    def pdf(self):
        return base64.b64decode(self.call("Page.printToPDF")["data"])


@contextmanager
def chromium(profile):
    # On Ubuntu only Chrome's own package has the right to set up its sandbox.
    names = ("google-chrome", "chromium", "chromium-browser")
    browser = next(filter(None, map(shutil.which, names)), None)
    if os.name != "posix":
        pytest.skip("needs a POSIX shell for Chromium's pipes")
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    command = [browser, *FLAGS, f"--user-data-dir={profile}"]
    if os.geteuid() == 0:
        command.append("--no-sandbox")
    # Chromium reads from descriptor 3 and writes to 4.
    shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*shell, *command], **pipes) as process:
        try:
            yield Tab(process)
        finally:
            process.terminate()
