"""The columns of a list of hospitals, of a register, and of a report of free beds."""

import re
from collections.abc import Callable
from functools import partial

from larrey.environment.reading import cells
from larrey.environment.reading.column import (
    CLOSED_ON,
    ID,
    KEY_PATTERN,
    LOCATED,
    NAME,
    NAME_PATTERN,
    SERIAL,
    STATUS,
    Column,
)
from larrey.environment.reading.hospital_words import core_vocabulary
from larrey.ontology.triage import LIVING

#: Beds that are not the hospital's whole, and figures that are no count of beds.
_PART = (
    r"icu|uci|intensiv\w*|reanimation|pa?ediatri\w*|psych\w*|covid|burns?|percent\w*|pct|rate|ratio|per|taux|uti|sus"
)
_TAKEN = "occupied|used|census|belegte?|occupes|ocupadas|ocupados|occupati|bezet\\w*"
_BEDS = r"beds?|\w*betten\w*|lits|camas|leitos|letto|letti|\w*bedden"
_TEAMS = "teams equipes equipos bays"
#: What the teams for each colour are called.
_TEAM_KINDS = {
    "red": "red immediate p1 t1 priority1 ski sk1 rot rote rouge rouges rojo rojos",
    "yellow": "yellow urgent delayed majors p2 t2 priority2 skii sk2 gelb gelbe jaune jaunes amarillo amarillos",
    "green": "green minor minors p3 t3 priority3 skiii sk3 grun grune gruen vert vertes verde verdes",
}


def _beds(*kinds: str, but: str = _PART) -> str:
    """The pattern of a header that speaks of beds of one of these kinds, in any order of words."""
    return rf"^(?!.*\b({but})\b)(?=.*\b({_BEDS})\b).*\b({'|'.join(kinds)})"


def _any_of(words: str) -> str:
    """The pattern of one of these words, in which "sk ii" or "p 1" may stand apart."""
    return rf"\b({'|'.join(' ?'.join(word) for word in words.split())})\b"


def _teams(colour: str, maybe: str = "", kinds: str = "") -> Column:
    """Only the plural counts, since a "trauma team" of 1 or 0 says yes or no."""
    own, others = _TEAM_KINDS[colour], " ".join(words for each, words in _TEAM_KINDS.items() if each != colour)
    joined = (f"{teams}{kind} {kind}{teams}" for teams in _TEAMS.split() for kind in own.split())
    return Column(
        cells.teams,
        f"teams{colour} {colour}teams",
        " ".join([*joined, maybe]),
        rf"^(?=.*{_any_of(_TEAMS)}).*{_any_of(f'{own} {kinds}')}",
        proof=partial(_whole, read=cells.teams),
        never=rf"\b({_PART}|{_TAKEN}|busy|in use|unavailable|non|beds?)\b|{_any_of(others)}",
    )


def _whole(cell: str, read: Callable[[str], object] = cells.beds) -> object:
    if isinstance(value := read(cell), float) and value % 1:
        raise ValueError(f"'{cell}' is not a whole number")
    return value


def _level(cell: str) -> None:
    if cells.is_yes(cell) or cell == "0":
        raise ValueError(f"'{cell}' is no level")


def _type(cell: str) -> None:
    if not core_vocabulary().in_type(cell):
        raise ValueError(f"'{cell}' is no known kind of hospital")


def _answer(cell: str) -> None:
    """Such a column may hold the department's telephone number."""
    if core_vocabulary().has_emergency_department(cell) is None or re.search(r"\d{3}", cell):
        raise ValueError(f"'{cell}' is neither yes nor no")


def _code(cell: str) -> str:
    return re.sub(r"\.0$", "", cell)


_BEDS_BY_COLOUR = {
    f"beds.{colour}": Column(
        cells.beds,
        f"beds{colour} {colour}beds {colour} freebeds{colour}",
        " ".join(f"{word} betten{word} lits{word} camas{word}" for word in words.split()),
        never=rf"\b({_TAKEN})\b|{_any_of(_TEAMS)}",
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
        f"providerid filenumber ccn ik iknummer finess nofinesset codcnh cnes cocnes odscode organisationcode "
        f"clues {SERIAL}",
        KEY_PATTERN,
    ),
    "name": Column(
        str,
        f"name hospitalname facilityname hospital {NAME} sitename",
        "krankenhaus krankenhausname klinik klinikname spital einrichtung hopital etablissement raisonsociale "
        "rs centro facility provider title nofantasia nomefantasia denominazionestruttura ospedale ziekenhuis",
        NAME_PATTERN,
    ),
    **LOCATED,
    "beds": Column(
        cells.beds,
        "freebeds availablebeds bedsfree bedsavailable freiebetten bettenfrei verfugbarebetten litsdisponibles "
        "litslibres camasdisponibles camaslibres leitoslivres leitosdisponiveis postilettoliberi "
        "postilettodisponibili vrijebedden beschikbarebedden",
        "vacantbeds openbeds available free vacant frei davonfrei verfugbar disponibles libres availablecapacity",
        _beds("avail|free|vacant|empty|unoccupied|frei|verfugbar|disponi|libre|liber|livre|vrij"),
        proof=_whole,
    ),
    "unlabelled_beds": Column(
        cells.beds,
        "beds betten lits camas leitos postiletto bedden capacity",
        "bed bettenzahl kapazitat capacite capacidad ncamas letti capacidade capaciteit nbeds numbeds bedcount "
        "bedcapacity bedscapacity bedsize capacidadcamas capacitelits bettenkapazitat bettenanzahl",
        never=rf"^\w+ ({_PART}|{_TAKEN})$",
    ),
    "licensed_beds": Column(
        cells.capacity,
        "licensedbeds totalbeds staffedbeds",
        "bedstotal planbetten bettengesamt gesamtbetten litsinstalles totallits camasinstaladas totalcamas "
        "bedslicensed bedsstaffed capbeds bedcap capacitybeds totalcapacity totalecap totbeds leitosexistentes "
        "qtexist postilettototali totalepostiletto erkendebedden",
        _beds(
            r"licen[sc]ed|staffed|total|certified|approved|authori[sz]ed|cap\b",
            "(ins)?gesamt|aufgestellt|systemisiert|instal|autori[sz]|funcion|dotacion|existente|totaal",
            but=f"{_PART}|{_TAKEN}",
        ),
    ),
    "occupied_beds": Column(
        cells.count, "", "occupied belegt davonbelegt occupes ocupadas bedsoccupied bettenbelegt", _beds(_TAKEN)
    ),
    **_BEDS_BY_COLOUR,
    "beds_assumed": Column(cells.flag, "bedsassumed"),
    "comfortable": Column(cells.count, "comfortable"),
    "offers": Column(cells.terms, "offers services"),
    "type": Column(
        str,
        "type hospitaltype facilitytype typ art tipo tipologia soort category kategorie categorie categoria clase "
        "subtype libcategetab finalidadasistencial facilitycategory typeoffacility typeofhospital sitetype "
        "krankenhaustyp krankenhausart typeetablissement typedetablissement tipocentro tipodecentro "
        "tipoestablecimiento tipodeestablecimiento tipounidade tipodeunidade dstipounidade tipostruttura",
        "licensetype licencetype licensecategory licencecategory caretype carecategory",
        repeats=True,
    ),
    # Such headers may mean anything, so their cells must show a kind of hospital.
    "other_type": Column(
        str,
        "",
        "amenity healthcare kind class classification versorgungsstufe versorgungsbereich finalidad nature",
        r"\b(\w*typ|(sub)?type|tipo|tipologia|typolog\w+|\w*[ck]ategor(y|ie|ia)|art|clase|soort)\b",
        proof=_type,
        repeats=True,
        never=r"\b(street|voie|via|vialidad|logradouro|owner\w*|geom\w*|osm|address|operator|beds?|trauma)\b",
    ),
    "code.finess": Column(_code, "categetab"),
    "code.cnes": Column(_code, "tpunidade tpunid cotipounidade codigotipounidade"),
    "speciality": Column(
        str,
        "",
        "speciality specialty healthcarespeciality fachrichtung specialite especialidad especialidade tipoespec "
        "specialita specialisme",
    ),
    "status": STATUS._replace(
        headers=f"{STATUS.headers} {STATUS.maybe} stato",
        maybe="situacao situacion estatus",
        pattern=r"^(operat\w+|functional\w*|facility|hospital|organi[sz]ation|site|open) status$|^esta(do|tus) (de )?"
        r"(opera|funcion)",
    ),
    "is_open": Column(str, "", "active isactive isopen operational functional inservice", proof=cells.flag),
    "closed_on": CLOSED_ON,
    "diverting": Column(cells.presence, "", "diversion ondiversion divert diverting abgemeldet", proof=cells.flag),
    "description": Column(str, "description beschreibung descripcion descricao descrizione omschrijving", "rslongue"),
    "site_name": Column(str, "", "sitename standortname standortbezeichnung nomsite locatienaam naamlocatie"),
    "emergency": Column(
        str,
        "",
        "emergency emergencydepartment emergencyservices emergencyroom ed er ae aande notaufnahme notfallversorgung "
        "notfall notfallstufe notfallstation urgences urgence serviceurgences sau urgencias urgencia emergencias "
        "emergencia urgemerg prontosocorro prontosoccorso dea spoed seh hased haser",
        r"^((has|with|cap|is) )?(24 ?h\w* )?(emergenc(y|ias?)|urgenc(es|ias?))( (dept|dep\w+|care|service|unit))?"
        r"( (24 ?h?|flag|available|yn|y n))?$",
        proof=_answer,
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
    "teams.red": _teams(
        "red",
        "traumateams resusbays resusrooms resuscitationrooms traumarooms shockrooms schockraume schockraeume "
        "freieschockraume schockraumefrei schockraumteams schockraumplatze sallesdechocage boxesreanimacion",
        "trauma resus resuscitation",
    ),
    "teams.yellow": _teams("yellow"),
    # Known only so that "Green" under "Teams", in a header of two rows, is not taken for beds.
    "green_teams": _teams("green")._replace(read=str),
    "industry": Column(
        str,
        "naicsdesc naicscode owner sector",
        "ownership ownershiptype trager traeger secteur titularidad dependenciafuncional",
    ),
    "duplicate_of": Column(str, "duplicateof"),
    "takes_nobody": Column(cells.flag, "takesnobody"),
    "department_open": Column(cells.flag, "departmentopen"),
    "services_lacking": Column(cells.terms, "serviceslacking"),
    "status_warning": Column(str, "statuswarning"),
    "teams_assumed": Column(cells.terms, "teamsassumed"),
}
