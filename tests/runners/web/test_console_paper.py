import subprocess

import numpy as np
import pytest
import zxingcpp
from browser import MARKUP, serious_barriers
from console_page import Console
from PIL import Image
from playwright.sync_api import expect
from server import scenario

# The console follows the server's clock only to within two seconds.
SET_CLOCK_BACK = """async () => {
  const { stream } = (await import("/static/console/state.js")).state;
  const earlier = stream.now() - 2000;
  stream.now = () => earlier;
}"""


@pytest.fixture
def incident(open_incident):
    plan = scenario(["red", "yellow", *["green"] * 68], beds=50)
    plan["patients"][0]["name"] = MARKUP
    return open_incident(plan, name="Bus crash")


@pytest.fixture
def console(incident, visit):
    """In the dark, which must not reach the paper."""
    console = Console.of(incident, visit, color_scheme="dark")
    console.show("files")
    return console


@pytest.fixture
def printed(console, program, tmp_path):
    """Prints what is shown, and gives the text and the picture of each page."""

    def pages(paper="A4", dots=20):
        expect(console.button("Print")).to_be_visible()
        console.page.pdf(path=(pdf := tmp_path / "sheets.pdf"), format=paper)
        for old in tmp_path.glob("*.pgm"):
            old.unlink()
        subprocess.run([program("pdftoppm"), "-gray", "-r", str(dots), pdf, tmp_path / "page"], check=True)
        pictures = [np.array(Image.open(each)) for each in sorted(tmp_path.glob("*.pgm"))]
        assert all(np.median(each) == 255 for each in pictures)
        text = subprocess.check_output([program("pdftotext"), "-layout", pdf, "-"], text=True)
        return [" ".join(each.split()) for each in text.split("\f")[:-1]], pictures

    return pages


def test_orders_the_casualty_list_and_the_report_print_whole(console, incident, printed):
    vehicle, _ = incident.orders()["P1"]
    console.press("Order sheets")
    console.confirm("Show")
    pages, _ = printed()
    assert f"Order for {vehicle}" in pages[0]
    assert MARKUP in pages[0]
    assert "Order for" in pages[1]
    assert "Expected at near" in pages[2]

    console.press("Back to the console")
    console.press("Casualty list")
    pages, _ = printed()
    assert len(pages) > 1
    for number, page in enumerate(pages, start=1):
        assert "Tag Category" in page
        assert page.replace(" ", "").endswith(f"{number}/{len(pages)}")
    assert {f"P{n + 1}" for n in range(70)} <= set(" ".join(pages).split())

    console.page.keyboard.press("Escape")
    incident.do("pin", patient="P2", hospital="far")
    for stage in ("loaded", "arrived"):
        incident.do("progress", patient="P1", stage=stage)
    expect(console.button("1 red arrived")).to_be_visible()
    console.press("After-action report")
    expect(console.main).to_contain_text("P2 overridden: far")
    assert serious_barriers(console.page) == []
    [page], _ = printed()
    assert all(words in page for words in ("Bus crash", "Red 1 1", "Green 68 0", "P2 overridden: far"))


def test_the_report_has_the_latest_decision_though_the_consoles_clock_is_behind(console, incident):
    console.page.evaluate(SET_CLOCK_BACK)
    incident.do("pin", patient="P2", hospital="far")
    console.press("After-action report")
    expect(console.row("Decisions", "P2")).to_contain_text("P2 overridden: far")


def test_every_printed_tag_can_be_scanned_and_has_its_colour(console, incident, printed):
    console.press("QR tags")
    console.confirm("Show", {"Prefix": "X-", "First number": 7, "How many": 24, "Colour": "red"})
    tags = [f"X-{number:04}" for number in range(7, 31)]
    for paper in ("A4", "Letter"):
        _, pictures = printed(paper, dots=100)
        scanned = [sorted(code.text for code in zxingcpp.read_barcodes(each)) for each in pictures]
        assert scanned == [tags[:12], tags[12:]]
    assert incident.get(unit="A1")["tag_stock"] == {"X-0007": {"triage": "red", "tags": tags}}


def test_an_export_is_saved_with_or_without_personal_data(console):
    for is_personal in (True, False):
        console.press("Export")
        console.dialog.get_by_role("checkbox").set_checked(is_personal)
        with console.page.expect_download() as saved:
            console.confirm("Save the file", {"Format": "csv/patients"})
        content = saved.value.path().read_text()
        assert saved.value.suggested_filename.endswith("-patients.csv")
        assert ("P70" in content, MARKUP in content) == (True, is_personal)
