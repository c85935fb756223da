"""The console, as a commander finds things on it: by their roles and their words."""

import re

from playwright.sync_api import expect

_PATIENTS_TAG = re.compile(r"(Red|Yellow|Green) \S+")


class Console:
    def __init__(self, page):
        self.page = page
        self.main, self.dialog = page.get_by_role("main"), page.get_by_role("dialog")
        self.overview = page.get_by_role("complementary", name="Overview")
        self.details = page.get_by_role("complementary", name="Details")
        self.decisions = page.get_by_role("region", name="Needs a decision")
        self.outcome = page.get_by_role("status", name="Outcome")
        self.connection = page.get_by_role("status", name="Connection")

    @classmethod
    def of(cls, incident, visit, token=None, **options):
        server = incident.server
        console = cls(visit(server, "/", f"{token or server.token}&incident={incident.id}", **options))
        expect(console.connection).to_have_text("Live")
        return console

    def show(self, view):
        self.page.get_by_role("navigation").get_by_role("button", name=view).click()

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def press(self, name, within=None):
        button = self.button(name, within)
        # Alerts that come with time show a patient's tag once more, and every one of those opens the same details.
        (button.first if _PATIENTS_TAG.fullmatch(name) else button).click()

    def row(self, table, words):
        return self.page.get_by_role("table", name=table, exact=True).get_by_role("row").filter(has_text=words)

    def fill(self, fields):
        """By label. A list is chosen from, and a path is uploaded."""
        for label, value in fields.items():
            control = self.dialog.get_by_label(label, exact=True)
            kind = control.evaluate("control => control.type")
            {"select-one": control.select_option, "file": control.set_input_files}.get(kind, control.fill)(str(value))

    def confirm(self, name, fields=None):
        self.fill(fields or {})
        self.press(name, self.dialog)
        expect(self.dialog).to_have_count(0)

    def point_at(self, between, share=0.5):
        """Clicks the map on the line from one place's symbol to another's."""
        one, other = (self.button(name, self.main).bounding_box() for name in between)
        x, y = (one[axis] + share * (other[axis] - one[axis]) + one["width"] / 2 for axis in "xy")
        self.page.mouse.click(x, y)
