"""The field app, as a responder's fingers use it."""

from pathlib import Path

from browser import PHONE
from playwright.sync_api import expect

#: A script that gives the page Web NFC, which Chromium has only on Android.
NFC = (Path(__file__).parent / "nfc.js").read_text()
# The mark is in the storage, so that it holds for a page that is being left, for the next one, and in every tab.
_FAIL_WHILE_MARKED = """{
  const send = fetch;
  window.fetch = (...parts) =>
    localStorage.getItem("offline") ? Promise.reject(new TypeError("Failed to fetch")) : send(...parts);
}"""


class Phone:
    AT_THE_SITE = PHONE | {
        "geolocation": {"latitude": 50.0002, "longitude": 10.0001, "accuracy": 7},
        "permissions": ["geolocation", "camera"],
        # The worker fetches every file once more, which only a start without a connection needs.
        "service_workers": "block",
    }

    def __init__(self, page):
        self.page = page
        self.screen, self.dialog = page.locator("main > section:visible"), page.get_by_role("dialog")
        self.number = page.get_by_role("textbox", name="Tag number")
        self.connection = page.get_by_role("status", name="Connection")
        self.toast, self.notices = page.get_by_role("status", name="Last action"), page.locator(".notices")

    def live(self):
        expect(self.connection).to_have_text("Live")
        return self

    def tab(self, name):
        return self.page.get_by_role("navigation").get_by_role("button", name=name)

    def tap(self, *names):
        for name in names:
            self.page.locator("main, dialog").last.get_by_role("button", name=name).tap()

    def triage(self, tag, colour):
        self.number.fill(tag)
        self.tap(colour)
        expect(self.toast).to_contain_text(tag)

    def scan_into_vehicle(self, *tags):
        """As a scanner that types would."""
        number = self.dialog.get_by_role("textbox", name="Tag number")
        for tag in tags:
            number.fill(tag)
            number.press("Enter")

    def open_tag(self, tag):
        self.tab("Tag").tap()
        self.number.fill(tag)
        self.number.press("Enter")
        expect(self.screen.get_by_role("heading", name=tag)).to_be_visible()

    def installed(self):
        self.page.evaluate("navigator.serviceWorker.ready")
        return self

    def lose_connection(self):
        """Chromium's offline mode and Playwright's routes both lapse during a reload, so `fetch` itself fails too."""
        self.page.context.add_init_script(_FAIL_WHILE_MARKED)
        self.page.evaluate(_FAIL_WHILE_MARKED)
        self.page.evaluate("localStorage.setItem('offline', 'yes')")
        self.page.context.set_offline(True)
        expect(self.connection).to_have_text("Offline")

    def regain_connection(self):
        self.page.evaluate("localStorage.removeItem('offline')")
        self.page.context.set_offline(False)
        self.live().has_sent_all()

    def has_sent_all(self):
        expect(self.tab("Outbox")).to_have_accessible_name("Outbox")
