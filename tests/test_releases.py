"""What a release has offered stays. `tests/support/public_names.py` writes each release's list."""

from pathlib import Path

from public_names import public_names

RELEASES = Path(__file__).parent / "releases"


def test_no_public_name_of_a_release_is_gone():
    released = {name for file in RELEASES.glob("*.txt") for name in file.read_text("utf-8").splitlines()}
    assert "api plan(protocol)" in released
    assert sorted(released - public_names()) == []
