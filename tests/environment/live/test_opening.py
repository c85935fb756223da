from cases import patient, scenario

from larrey.environment.live import opening
from larrey.environment.live.reports import Tagging
from larrey.environment.reading.loader import load_world


def test_patients_who_are_known_by_name_never_get_a_tag_that_is_in_use(monkeypatch):
    draws = iter(["aa", "bb", "bb", "cc"])
    monkeypatch.setattr(opening.secrets, "token_hex", lambda _: next(draws))
    world = load_world(scenario(patients=[patient("T-aa"), patient("Ann", name="Ann"), patient("Bo", name="Bo")]))

    tags = {each.patient: each.name for each in opening.reports_of(world, 0) if isinstance(each, Tagging)}

    assert tags == {"T-aa": None, "T-bb": "Ann", "T-cc": "Bo"}
