"""The columns of a list of hospitals, of a register, and of a report of free beds."""

from larrey.environment.reading import cells
from larrey.environment.reading.column import ID, KEY_PATTERN, LOCATED, NAME, NAME_PATTERN, SERIAL, STATUS, Column
from larrey.ontology.triage import LIVING

#: Beds that are not the hospital's whole, and figures that are no count of beds.
_PART = r"icu|uci|intensiv\w*|reanimation|pa?ediatri\w*|psych\w*|covid|burns?|percent\w*|pct|rate|ratio|per|taux"
_TAKEN = "occupied|used|census|belegte?|occupes|ocupadas"


def _beds(*kinds: str, but: str = _PART) -> str:
    """The pattern of a header that speaks of beds of one of these kinds, in any order of words."""
    return rf"^(?!.*\b({but})\b)(?=.*\b(beds?|\w*betten\w*|lits|camas)\b).*\b({'|'.join(kinds)})"


def _whole(cell: str) -> object:
    if isinstance(value := cells.beds(cell), float) and value % 1:
        raise ValueError(f"'{cell}' is not a whole number")
    return value


def _level(cell: str) -> None:
    if cells.is_yes(cell) or cell == "0":
        raise ValueError(f"'{cell}' is no level")


_BEDS_BY_COLOUR = {
    f"beds.{colour}": Column(
        cells.beds,
        f"beds{colour} {colour}beds {colour} freebeds{colour}",
        " ".join(f"{word} betten{word} lits{word} camas{word}" for word in words.split()),
    )
    for colour, words in zip(
        LIVING,
        (
            "immediate p1 t1 ski sk1 rot rouge rouges rojo rojas",
            "urgent delayed p2 t2 skii sk2 gelb jaune jaunes amarillo amarillas",
            "minor p3 t3 skiii sk3 grun gruen vert verts verde verdes delayed",
        ),
        strict=True,
    )
}
#: Columns of yes and no. Several may speak of one service, and each speaks of the first that it matches.
_SERVICES = {
    "offers.PaediatricCare": r"\b(pa?ediatri\w*|peds|kinder\w*)\b",
    "offers.BurnUnit": r"\b(burns?|verbrennung\w*|\w*brandverletzte\w*|brules|quemados)\b",
    "offers.Neurosurgery": r"\b(neurosurg|neurochirurg|neurocirug)",
    "offers.Obstetrics": r"\b(obstetri|maternit|geburtshilfe)",
    "offers.IntensiveCare": r"\b(icu|uci|intensive care|intensivstation|reanimation)\b",
    "offers.EmergencyCare": r"\b(minor trauma|adult medical)\b",
    "offers.TraumaCentre": r"\b(major trauma|trauma ?(cent|zent)\w*)\b",
}

HOSPITALS = {
    "id": Column(
        str,
        f"id hospitalid facilityid objectid {ID}",
        f"providerid filenumber ccn ik iknummer finess nofinesset codcnh {SERIAL}",
        KEY_PATTERN,
    ),
    "name": Column(
        str,
        f"name hospitalname facilityname hospital {NAME}",
        "krankenhaus krankenhausname klinik klinikname spital einrichtung hopital etablissement raisonsociale "
        "rs centro facility provider title",
        NAME_PATTERN,
    ),
    **LOCATED,
    "beds": Column(
        cells.beds,
        "freebeds availablebeds bedsfree bedsavailable freiebetten bettenfrei verfugbarebetten litsdisponibles "
        "litslibres camasdisponibles camaslibres",
        "vacantbeds openbeds available free vacant frei davonfrei verfugbar disponibles libres availablecapacity",
        _beds("avail", "free", "vacant", "empty", "unoccupied", "frei", "verfugbar", "disponible", "libre"),
        proof=_whole,
    ),
    "unlabelled_beds": Column(
        cells.beds, "beds betten lits camas capacity", "bed bettenzahl kapazitat capacite capacidad ncamas"
    ),
    "licensed_beds": Column(
        cells.capacity,
        "licensedbeds totalbeds staffedbeds",
        "bedstotal planbetten bettengesamt gesamtbetten litsinstalles totallits camasinstaladas totalcamas",
        _beds(
            "licen[sc]ed",
            "staffed",
            "total",
            "certified",
            "(ins)?gesamt",
            "aufgestellt",
            "instal",
            but=f"{_PART}|{_TAKEN}",
        ),
    ),
    "occupied_beds": Column(cells.count, "", "occupied belegt davonbelegt occupes ocupadas", _beds(_TAKEN)),
    **_BEDS_BY_COLOUR,
    "beds_assumed": Column(cells.flag, "bedsassumed"),
    "comfortable": Column(cells.count, "comfortable"),
    "offers": Column(cells.terms, "offers services"),
    "type": Column(
        str,
        "type hospitaltype facilitytype",
        "typ art tipo category kategorie categorie categoria clase subtype libcategetab finalidadasistencial",
        r"\b(license|licence|care) (type|category)\b",
        repeats=True,
    ),
    "status": STATUS,
    "diverting": Column(cells.presence, "", "diversion ondiversion divert diverting abgemeldet", proof=cells.flag),
    "description": Column(str, "description beschreibung descripcion"),
    "emergency": Column(
        cells.presence,
        "",
        "emergency emergencydepartment emergencyservices emergencyroom ed er ae notaufnahme notfallversorgung "
        "urgences serviceurgences urgencias emergencias",
        proof=cells.flag,
    ),
    "trauma": Column(
        str,
        "trauma traumalevel",
        "traumacenterlevel traumacentrelevel traumadesignation traumacenter traumacentre",
        proof=_level,
    ),
    "helipad": Column(
        cells.presence, "helipad", "heliport landeplatz hubschrauberlandeplatz helistation helisurface helipuerto"
    ),
    **{
        field: Column(cells.presence, "", pattern=pattern, proof=cells.flag, repeats=True)
        for field, pattern in _SERVICES.items()
    },
    "industry": Column(
        str,
        "naicsdesc naicscode owner sector",
        "ownership ownershiptype trager traeger secteur titularidad dependenciafuncional",
    ),
    "duplicate_of": Column(str, "duplicateof"),
}
