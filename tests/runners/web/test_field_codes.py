"""The app's own reader of codes, against ZXing as the writer."""

import base64
import random
import string

import numpy as np
import pytest
from browser import Devices
from photographs import photograph, printed

READ = """async ([width, height, encoded]) => {
  const { readCodes } = await import("/static/field/codes/read.js");
  const [text, pixels] = [atob(encoded), new Uint8Array(width * height)];
  for (let n = 0; n < pixels.length; n++) pixels[n] = text.charCodeAt(n);
  return readCodes({ width, height, pixels });
}"""


@pytest.fixture(scope="module")
def read(browser, server):
    page = Devices(browser).visit(server, "/field")
    return lambda frame: page.evaluate(READ, [*frame.shape[::-1], base64.b64encode(frame.tobytes()).decode()])


def scan(sheet):
    """As a flat-bed scanner would see it."""
    return (255 * sheet.repeat(3, 0).repeat(3, 1)).astype(np.uint8)


@pytest.mark.parametrize("level", "LMQH")
def test_qr_codes_of_the_first_ten_sizes_are_read(read, level):
    for version in range(1, 11):
        text = "".join(random.Random(version).choices(string.ascii_lowercase, k=7 * version))
        sheet = printed(text, ec_level=level, version=version)
        assert len(sheet) == 17 + 4 * version + 8
        assert read(scan(sheet)) == [text]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("QRCode", "00123456789"),
        ("QRCode", "TAG-0042/A $%*+.:"),
        ("QRCode", "Zürich"),
        ("QRCode", "Łódź 12345678901234 ABCDEFGHIJ"),
        ("Code128", "".join(map(chr, range(32, 80)))),
        ("Code128", "".join(map(chr, range(80, 127)))),
        ("Code128", "9596979899a\tb\t\t\t001122"),
        ("Code39", string.digits + string.ascii_uppercase + "-. $/+%"),
    ],
)
def test_every_way_of_writing_characters_is_read(read, kind, text):
    assert read(scan(printed(text, kind))) == [text]


def test_a_stained_code_is_mended_and_a_ruined_one_gives_nothing(read):
    sheet = printed("A-1042", ec_level="H")
    sheet[15:19, 15:19] = 0
    assert read(scan(sheet)) == ["A-1042"]
    sheet[13:25, 13:25] = 0
    assert read(scan(sheet)) == []


def test_two_codes_in_view_are_both_found(read):
    assert sorted(read(photograph(np.hstack([printed("A-1"), printed("A-2")]), turn=0.3))) == ["A-1", "A-2"]


@pytest.mark.parametrize(("kind", "widths"), [("QRCode", (120, 380)), ("Code128", (330, 430)), ("Code39", (330, 430))])
def test_most_poor_photographs_are_read_and_none_is_misread(read, kind, widths):
    chance, outcomes = random.Random(0), []
    for seed in range(10):
        text = "".join(chance.choices(string.ascii_uppercase + string.digits, k=7))
        pose = {"width": chance.uniform(*widths), "turn": chance.uniform(0, 7), "tilt": chance.uniform(0, 0.4)}
        found = read(photograph(printed(text, kind), seed, blur=chance.uniform(0.6, 1.2), **pose))
        assert found in ([], [text])
        outcomes += found
    assert len(outcomes) >= 9
