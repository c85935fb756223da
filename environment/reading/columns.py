"""The columns of each kind of table: the field that each fills, how it is read and what it may be called."""

from collections.abc import Callable
from typing import NamedTuple, get_args

from larrey.environment.reading import cells
from larrey.ontology.records import Vitals
from larrey.ontology.triage import LIVING


class Column(NamedTuple):
    read: Callable[[str], object]
    #: Headers without case, spaces or punctuation. Where a table has several, the earliest wins.
    headers: str


_LOCATED = {
    "lat": Column(cells.number, "lat latitude breite breitengrad latitud y"),
    "lon": Column(cells.number, "lon longitude lng long lange langengrad longitud x"),
}
_ALSO_CALLED = {
    "walks": "walking canwalk ambulatory",
    "respiratory_rate": "rr resprate respirations breathingrate",
    "heart_rate": "hr pulse pulserate",
    "capillary_refill": "crt caprefill capillaryrefilltime",
    "systolic_bp": "sbp systolic systolicbloodpressure",
    "gcs": "glasgowcomascale",
    "radial_pulse": "peripheralpulse",
    "obeys_commands": "followscommands obeys",
    "catastrophic_bleeding": "severebleeding uncontrolledbleeding",
    "minor_injuries_only": "minorinjuries",
    "survivable": "likelytosurvive",
    "penetrating_injury": "penetrating",
}
_EXAMINED = {
    "id": Column(str, "id patientid tagid tag triagetag casualtyid patient number no nr"),
    "name": Column(str, "name patientname"),
    "triage": Column(str, "triage triagecolour triagecolor triagecategory colour color category priority"),
    "age": Column(cells.number, "age ageyears alter edad"),
    **{
        f"vitals.{name}": Column(
            cells.flag if bool in get_args(field.annotation) else cells.number,
            f"{name.replace('_', '')} {_ALSO_CALLED.get(name, '')}",
        )
        for name, field in Vitals.model_fields.items()
    },
}
_BEDS_BY_COLOUR = {f"beds.{colour}": Column(cells.count, f"beds{colour} {colour}beds {colour}") for colour in LIVING}

COLUMNS: dict[str, dict[str, Column]] = {
    "vitals": _EXAMINED,
    "patients": {
        **_EXAMINED,
        **_LOCATED,
        "site": Column(str, "site siteid scene"),
        "injuries": Column(cells.terms, "injuries injury"),
        "trapped": Column(cells.flag, "trapped"),
        "needs": Column(cells.terms, "needs"),
        "prefers": Column(cells.weighted_terms, "prefers"),
        "found": Column(cells.number, "found"),
        "max_minutes": Column(cells.number, "maxminutes"),
        "max_cost": Column(cells.number, "maxcost"),
    },
    "vehicles": {
        "id": Column(str, "id vehicleid unitid callsign unit vehicle number no nr"),
        "name": Column(str, "name"),
        **_LOCATED,
        "type": Column(str, "type vehicletype unittype kind typ"),
        "at": Column(str, "at depot station base"),
        "rate": Column(cells.number, "rate costperkm"),
        "seats": Column(cells.count, "seats"),
        "offers": Column(cells.terms, "offers equipment"),
    },
    "hospitals": {
        "id": Column(str, "id hospitalid facilityid objectid"),
        "name": Column(str, "name hospitalname facilityname hospital"),
        **_LOCATED,
        "beds": Column(cells.count, "freebeds availablebeds bedsfree bedsavailable"),
        "unlabelled_beds": Column(cells.count, "beds betten lits camas capacity"),
        "licensed_beds": Column(cells.count, "licensedbeds totalbeds staffedbeds"),
        **_BEDS_BY_COLOUR,
        "comfortable": Column(cells.count, "comfortable"),
        "offers": Column(cells.terms, "offers services"),
        "type": Column(str, "type hospitaltype facilitytype"),
        "status": Column(str, "status"),
        "trauma": Column(str, "trauma traumalevel"),
        "helipad": Column(cells.flag, "helipad"),
        "industry": Column(str, "naicsdesc naicscode owner sector"),
    },
    "depots": {
        "id": Column(str, "id depotid stationid facilityid objectid index depot station"),
        "name": Column(str, "name depotname stationname facilityname"),
        **_LOCATED,
        "stock": Column(cells.counted_terms, "stock"),
        "units": Column(cells.count, "units capacity quantity vehicles"),
        "resource": Column(str, "resource"),
        "carriers": Column(cells.count, "carriers"),
        "per_carrier": Column(cells.count, "percarrier"),
        "status": Column(str, "status"),
        "remark": Column(str, "note notes remark remarks comment comments"),
    },
    "calls": _LOCATED,
    "pairs": {
        f"{end}_{axis}": Column(cells.number, " ".join(end + header for header in column.headers.split()))
        for end in ("from", "to")
        for axis, column in _LOCATED.items()
    },
}

#: What each table must have: for each entry, a field that begins with one of its words.
REQUIRED = {
    "patients": ("id name", "lat site", "lon site", "triage vitals"),
    "vehicles": ("id name", "lat at", "lon at", "type"),
    "hospitals": ("id name", "lat", "lon", "beds unlabelled_beds licensed_beds"),
    "depots": ("id name", "lat", "lon"),
    "vitals": ("id name", "vitals"),
    "calls": ("lat", "lon"),
    "pairs": tuple(COLUMNS["pairs"]),
}
