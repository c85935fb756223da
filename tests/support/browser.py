"""Real Chromium, with pages that note whatever no page of Larrey's may ever do."""

from contextlib import contextmanager

import clock
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1440, "height": 900}}
#: A name that would run a script if a page took it for markup.
MARKUP = "<img src=x onerror=alert(1)>"

_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
# The headless shell has nobody to ask for the camera, so it grants it to all, and a script refuses it where it should.
_CAMERA = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
_PATIENCE_MS = 20_000
_VIOLATION = "Content security policy violated:"
_WATCH_POLICY = f"""addEventListener("securitypolicyviolation", (event) =>
  console.error("{_VIOLATION}", event.violatedDirective, event.blockedURI, event.sourceFile, event.lineNumber))"""
_REFUSE_CAMERA = """navigator.mediaDevices &&
  (navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("Refused", "NotAllowedError")))"""
_SET_CLOCK = """(lead) => {
  globalThis.Date = class extends Date {
    constructor(...parts) {
      super(...(parts.length ? parts : [Date.now()]));
    }
    static now() {
      return super.now() + lead;
    }
  };
}"""
# A page hears of a new colour scheme only with the next frame.
_RUN_AXE = """async (within) => {
  await new Promise(requestAnimationFrame);
  return (await axe.run(within, { resultTypes: ["violations"] })).violations;
}"""


@contextmanager
def chromium(path, film=None):
    """Playwright keeps an event loop running in this thread, so `asyncio.run` fails until this is left.

    The camera plays the file `film`, as it is when the camera is started.
    """
    camera = [*_CAMERA, f"--use-file-for-fake-video-capture={film}"] if film else []
    expect.set_options(timeout=_PATIENCE_MS)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=[*_FLAGS, *camera]) as browser,
    ):
        yield browser


class Devices:
    """Each device has its own storage and network. `faults` holds what went wrong on any page of any of them."""

    def __init__(self, browser):
        self._browser, self._contexts, self.faults = browser, [], []

    def visit(self, server, path, token=None, scripts=(), **options):
        """Opens a page on a new device. `scripts` run before the page's own; `options` are Playwright's."""
        context = self._browser.new_context(base_url=server.url, **(DESKTOP | options))
        self._contexts.append(context)
        context.set_default_timeout(_PATIENCE_MS)
        set_clock = f"({_SET_CLOCK})({clock.lead().total_seconds() * 1000:.0f})"
        refusals = [] if "camera" in options.get("permissions", ()) else [_REFUSE_CAMERA]
        for script in (_WATCH_POLICY, set_clock, *refusals, *scripts):
            context.add_init_script(script)
        context.on("weberror", lambda error: self.faults.append(f"uncaught: {error.error.stack or error.error}"))
        context.on("console", self._hear)
        context.on("request", lambda request: self._check_origin(request.url, server.url))
        page = context.new_page()
        page.goto(f"{path}#token={token}" if token else path)
        return page

    def close(self):
        for context in self._contexts:
            context.close()

    def _hear(self, message):
        if message.text.startswith(_VIOLATION):
            self.faults.append(message.text)

    def _check_origin(self, url, origin):
        if not url.startswith((f"{origin}/", f"blob:{origin}/", "data:")):
            self.faults.append(f"a request left the server's origin: {url}")


def serious_barriers(page, within="html"):
    """What axe finds serious or critical on the page as it stands, in light and in dark."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    barriers = []
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        barriers += [
            f"{scheme}, {violation['id']}: {node['html']} {node['failureSummary']}"
            for violation in page.evaluate(_RUN_AXE, within)
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
    return barriers
