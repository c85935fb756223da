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
#: It looks up no name and uses no proxy, so it reaches only the addresses that a test gives it.
_PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0}
_TEXT = "(selector) => [...document.querySelectorAll(selector)].map((each) => each.innerText).join(' ')"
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
            address = eventually(lambda: re.search(r"listening on (\S+)\n", log.read_text()), _PATIENCE_SECONDS)[1]
            options = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"], "timeout": _PATIENCE_SECONDS}
            with closing(websocket.create_connection(f"{address}/session", **options)) as link:
                yield Firefox(link)
        finally:
            process.terminate()


class Firefox:
    """`faults` holds the uncaught errors of all its pages."""

    def __init__(self, link):
        self._link, self._ids, self.faults = link, count(1), []
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded"])

    def ask(self, method, **parameters):
        self._link.send(json.dumps({"id": next(self._ids), "method": method, "params": parameters}))
        while (answer := json.loads(self._link.recv()))["type"] == "event":
            if answer["params"]["type"] == "javascript" and answer["params"]["level"] == "error":
                self.faults.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def visit(self, url, viewport):
        """On a new device, with its own storage."""
        device = self.ask("browser.createUserContext")["userContext"]
        context = self.ask("browsingContext.create", type="window", userContext=device)["context"]
        self.ask("browsingContext.setViewport", context=context, viewport=viewport)
        self.ask("browsingContext.navigate", context=context, url=url, wait="complete")
        return Page(self, context)


class Page:
    def __init__(self, browser, context):
        self._browser, self._context = browser, context

    def run(self, function, *texts):
        arguments = [{"type": "string", "value": each} for each in texts]
        call = {"functionDeclaration": function, "arguments": arguments, "awaitPromise": True}
        outcome = self._browser.ask("script.callFunction", target={"context": self._context}, **call)
        assert outcome["type"] == "success", outcome
        return outcome["result"].get("value")

    def shows(self, words, within="body"):
        try:
            eventually(lambda: words in self.run(_TEXT, within), _PATIENCE_SECONDS)
        except AssertionError:
            raise AssertionError(f"no '{words}' in: {self.run(_TEXT, within)}") from None

    def press(self, *names):
        for name in names:
            point = json.loads(eventually(lambda name=name: self.run(_AIM, name), _PATIENCE_SECONDS))
            click = [{"type": f"pointer{each}", "button": 0} for each in ("Down", "Up")]
            self._act("pointer", [{"type": "pointerMove", **point}, *click])

    def type(self, field, text):
        self.press(field)
        self._act("key", [{"type": f"key{each}", "value": key} for key in text for each in ("Down", "Up")])

    def _act(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._browser.ask("input.performActions", context=self._context, actions=[source])
