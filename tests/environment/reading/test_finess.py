"""France's register in the layout of its own extract. All names and numbers are invented."""

import pytest

from larrey.runners import api


def site(number, name, code, kind):
    return f"structureet;{number};019999999;{name};{';' * 14}{code};{kind};1102;;;;"


SITES = [
    "finess;etalab;111;2026-01-05",
    site("019000001", "CH DE VALBRUME", 355, "Centre Hospitalier (C.H.)"),
    site("019000002", '"PHARMACIE ""DU PONT"""', 620, "Pharmacie d'Officine"),
    site("019000003", "CH DE PONTGRIS", 355, "Centre Hospitalier (C.H.)"),
    site("979000004", "CH DE BOIS-CORAIL", 355, "Centre Hospitalier (C.H.)"),
]
POSITIONS = [
    "geolocalisation;019000001;700000.0;6600000.0;1,ATLASANTE,100,IGN,BD_ADRESSE,V2.2,LAMBERT_93;2026-01-01",
    "geolocalisation;019000002;700100.0;6600000.0;1,ATLASANTE,96,BAN,EPSG:2154 RGF93 / Lambert-93;2026-01-01",
    "geolocalisation;979000004;657000.0;1795000.0;2,ATLASANTE,96,BAN,EPSG:5490 RGAF09/UTM Zone 20N;2026-01-01",
]


def test_sites_are_joined_to_their_positions_each_on_its_own_grid(read):
    table = read("hospitals", "\r\n".join([*SITES, *POSITIONS]))

    places = [(each["name"], round(each["lat"], 1), round(each["lon"], 1)) for each in table.records]
    assert places == [("CH DE VALBRUME", 46.5, 3.0), ("CH DE BOIS-CORAIL", 16.2, -61.5)]
    assert [why for _, why in table.left_out] == ["without a position", "not listed as a hospital"]


def test_the_extract_without_positions_is_refused_with_a_word_on_the_other(read):
    with pytest.raises(api.InputError, match="géolocalisés"):
        read("hospitals", "\n".join(SITES))
