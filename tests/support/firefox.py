"""A stock Firefox, which Playwright cannot drive, through its own WebDriver BiDi port."""

import json
import os
import re
import subprocess
from contextlib import closing, contextmanager
from itertools import count

import websocket
from server import eventually

_PATIENCE_SECONDS = 60
_PREFERENCES = {
    # It looks up no name and uses no proxy, so it reaches only the addresses that a test gives it.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    # Fewer processes and frames cost less.
    "fission.autostart": False,
    "dom.ipc.processCount": 1,
    "dom.ipc.processPrelaunch.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.newtab.preload": False,
    "extensions.webextensions.remote": False,
    "layout.frame_rate": 10,
    "ui.prefersReducedMotion": 1,
}
_UNTIL = """async (...texts) => {
  for (const end = Date.now() + %d; Date.now() < end; await new Promise((resume) => setTimeout(resume, 100))) {
    const outcome = (%s)(...texts);
    if (outcome) return outcome;
  }
  throw new Error(`Waited in vain for ${texts[0]} in: ${document.body.innerText}`);
}"""
_SHOWS = "(words, within) => document.querySelector(within)?.innerText.includes(words)"
# Gives the control's middle, once a finger would hit it there.
_AIM = """(name) => {
  const within = [...document.querySelectorAll("dialog[open]")].at(-1) ?? document;
  const isIt = (each) => each.checkVisibility() && !each.disabled && (each.ariaLabel ?? each.innerText).includes(name);
  const control = [...within.querySelectorAll("button, input, label")].find(isIt);
  if (!control) return "";
  control.scrollIntoView({ block: "center" });
  const { left, top, width, height } = control.getBoundingClientRect();
  const [x, y] = [left + width / 2, top + height / 2].map(Math.round);
  return control.contains(document.elementFromPoint(x, y)) ? JSON.stringify({ x, y }) : "";
}"""


@contextmanager
def firefox(path, profile):
    profile.mkdir()
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in _PREFERENCES.items())
    (profile / "user.js").write_text("\n".join(lines))
    command = [path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    log, home = profile / "output", {"HOME": str(profile), "MOZ_CRASHREPORTER_DISABLE": "1"}
    with log.open("w") as out, subprocess.Popen(command, stdout=out, stderr=out, env=os.environ | home) as process:
        try:
            address = eventually(lambda: re.search(r"listening on (\S+)\n", log.read_text()), 3 * _PATIENCE_SECONDS)[1]
            options = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"], "timeout": 3 * _PATIENCE_SECONDS}
            with closing(websocket.create_connection(f"{address}/session", **options)) as link:
                yield Firefox(link)
        finally:
            process.terminate()


class Firefox:
    """`faults` holds the uncaught errors of all its pages."""

    def __init__(self, link):
        self._link, self._ids, self._front, self.faults = link, count(1), None, []
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded"])

    def ask(self, method, **parameters):
        self._link.send(json.dumps({"id": next(self._ids), "method": method, "params": parameters}))
        while (answer := json.loads(self._link.recv()))["type"] == "event":
            if answer["params"]["type"] == "javascript" and answer["params"]["level"] == "error":
                self.faults.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def bring_forward(self, context):
        if context != self._front:
            self._front = context
            self.ask("browsingContext.activate", context=context)

    def visit(self, url, viewport):
        """On a new device, with its own storage."""
        device = self.ask("browser.createUserContext")["userContext"]
        context = self.ask("browsingContext.create", type="tab", userContext=device)["context"]
        self.ask("browsingContext.setViewport", context=context, viewport=viewport)
        self.ask("browsingContext.navigate", context=context, url=url, wait="complete")
        self._front = context
        return Page(self, context)


class Page:
    def __init__(self, browser, context):
        self._browser, self._context = browser, context

    def _until(self, check, *texts):
        """Gives what the page's function `check` gives, as soon as that is true."""
        self._browser.bring_forward(self._context)
        arguments = [{"type": "string", "value": each} for each in texts]
        call = {"functionDeclaration": _UNTIL % (1000 * _PATIENCE_SECONDS, check), "arguments": arguments}
        outcome = self._browser.ask("script.callFunction", target={"context": self._context}, awaitPromise=True, **call)
        assert outcome["type"] == "success", outcome["exceptionDetails"]["text"]
        return outcome["result"]["value"]

    def shows(self, words, within="body"):
        self._until(_SHOWS, words, within)

    def close(self):
        self._browser.ask("browsingContext.close", context=self._context)

    def press(self, *names):
        for name in names:
            point = json.loads(self._until(_AIM, name))
            click = [{"type": f"pointer{each}", "button": 0} for each in ("Down", "Up")]
            self._act("pointer", [{"type": "pointerMove", **point}, *click])

    def type(self, field, text):
        self.press(field)
        self._act("key", [{"type": f"key{each}", "value": key} for key in text for each in ("Down", "Up")])

    def _act(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._browser.ask("input.performActions", context=self._context, actions=[source])
