"""The columns of each kind of table: the field that each fills, how it is read and what it may be called.

Headers are written here without case, accents, spaces or punctuation, in English, German, French and Spanish.
"""

from collections.abc import Callable
from typing import NamedTuple, get_args

from larrey.environment.reading import cells, coordinates, moments
from larrey.ontology.records import Vitals
from larrey.ontology.triage import LIVING, Triage


class Column(NamedTuple):
    read: Callable[[str], object]
    #: Where a table has several, the earliest wins.
    headers: str
    #: Headers that can mean something else too. They count only if most of the cells below can be read.
    maybe: str = ""
    #: As `maybe`, for any header whose words match this expression.
    pattern: str = ""
    #: A field that, if the table has it, makes guessing this one unnecessary.
    unless: str = ""


def _colour_word(cell: str) -> str:
    cells.colour(cell, Triage.YELLOW)
    return cell


def _whole(cell: str) -> object:
    if isinstance(value := cells.capacity(cell), float) and value % 1:
        raise ValueError(f"'{cell}' is not a whole number")
    return value


def _counts(cell: str) -> object:
    if not any(map(str.isdigit, cell)) or not any(map(str.isalpha, cell)):
        raise ValueError(f"'{cell}' does not count resources")
    return cells.counted_terms(cell)


#: What a guessed column's cells must pass, where its reader accepts more.
PROOFS: dict[str, Callable[[str], object]] = {"triage": _colour_word, "beds": _whole, "available": _counts}

_LAT = "lat latitude breite breitengrad latitud y"
_LON = "lon longitude lng long lange laenge langengrad laengengrad longitud x"
_ID = "identifier identifiant identificador kennung"
_SERIAL = "code codigo ref reference nr no number num nummer numero lfdnr objectid fid gid featureid index"
_NAME = "bezeichnung nom nombre"
_STATUS = Column(str, "status", "statut estado etat zustand betriebsstatus operatingstatus")
_LOCATED = {
    "lat": Column(
        coordinates.coordinate, _LAT, "northing hochwert nordwert north nord n utmy", r"\b(lat|latitude|latitud|y)\b"
    ),
    "lon": Column(
        coordinates.coordinate,
        _LON,
        "easting rechtswert ostwert east ost e utmx",
        r"\b(lon|lng|longitude|longitud|x)\b|\blong$",
    ),
    "position": Column(
        coordinates.pair,
        "geometry wkt",
        "position coordinates coords latlon latlng latlong lonlat lnglat longlat latitudelongitude longitudelatitude "
        "gps geom thegeom shape point geopoint geopoint2d geolocation georeference location koordinaten standort "
        "coordonnees geometrie localisation coordenadas ubicacion posicion xy",
        r"\b(coordinates|coordonnees|coordenadas|koordinaten|location|wkt|geom|point)\b",
    ),
}
_ALSO_CALLED = {
    "walks": ("walking canwalk ambulatory", "gehfahig gehfaehig marche camina deambula"),
    "breathing": ("", "atmung atmet respire respira"),
    "respiratory_rate": (
        "rr resprate respirations breathingrate",
        "af atemfrequenz fr frequencerespiratoire frecuenciarespiratoria",
    ),
    "heart_rate": ("hr pulse pulserate", "hf puls herzfrequenz fc pouls frequencecardiaque pulso frecuenciacardiaca"),
    "capillary_refill": ("crt caprefill capillaryrefilltime", "rekap rekapzeit trc rellenocapilar"),
    "systolic_bp": ("sbp systolic systolicbloodpressure", "systolisch rrsys pas tas systolique sistolica"),
    "gcs": ("glasgowcomascale", "glasgow"),
    "radial_pulse": ("peripheralpulse", "radialispuls poulsradial pulsoradial"),
    "obeys_commands": ("followscommands obeys", "befolgtaufforderungen obeit obedece"),
    "catastrophic_bleeding": ("severebleeding uncontrolledbleeding", "kritischeblutung hemorragie hemorragia"),
    "minor_injuries_only": ("minorinjuries", ""),
    "survivable": ("likelytosurvive", ""),
    "penetrating_injury": ("penetrating", ""),
}
_EXAMINED = {
    "id": Column(
        str,
        f"id patientid tagid tag triagetag casualtyid patient number no nr {_ID}",
        f"tagnumber tagno anhangekarte fiche tarjeta etiqueta casualty victim victime paciente {_SERIAL}",
    ),
    "name": Column(str, f"name patientname fullname {_NAME} nomcomplet nombrecompleto"),
    "first_name": Column(str, "firstname givenname forename vorname prenom"),
    "last_name": Column(str, "lastname surname familyname nachname familienname nomdefamille apellido apellidos"),
    "triage": Column(
        str,
        "triage triagecolour triagecolor triagecategory colour color category priority "
        "sichtung sichtungskategorie sk triaje",
        "farbe kategorie prioritat couleur categorie priorite tri categoria prioridad clasificacion cat prio "
        "classification severity acuity status tag start folder",
        r"\b(triage|triaje|sichtung|colou?r)\b",
    ),
    "age": Column(cells.age, "age ageyears alter edad", "years yrs estimatedage approxage jahre anos"),
    "age_months": Column(cells.number, "agemonths ageinmonths altermonate alterinmonaten agemois edadmeses"),
    **{
        f"vitals.{name}": Column(
            cells.flag if bool in get_args(field.annotation) else cells.number,
            f"{name.replace('_', '')} {_ALSO_CALLED.get(name, ('', ''))[0]}",
            _ALSO_CALLED.get(name, ("", ""))[1],
        )
        for name, field in Vitals.model_fields.items()
    },
}
_SITE = "einsatzstelle schadensort einsatzort ort lieu chantier lugar sitio escena location sitename"
_BEDS_BY_COLOUR = {
    f"beds.{colour}": Column(
        cells.capacity,
        f"beds{colour} {colour}beds {colour} freebeds{colour}",
        " ".join(f"{word} betten{word} lits{word} camas{word}" for word in words.split()),
    )
    for colour, words in zip(
        LIVING,
        (
            "immediate p1 t1 ski sk1 rot rouge rouges rojo rojas",
            "p2 t2 skii sk2 gelb jaune jaunes amarillo amarillas",
            "minor p3 t3 skiii sk3 grun gruen vert verts verde verdes",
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

COLUMNS: dict[str, dict[str, Column]] = {
    "vitals": _EXAMINED,
    "patients": {
        **_EXAMINED,
        **_LOCATED,
        "site": Column(str, "site siteid scene", _SITE, unless="lat position"),
        "injuries": Column(cells.terms, "injuries injury verletzung verletzungen blessure blessures lesion lesiones"),
        "trapped": Column(cells.flag, "trapped", "entrapped eingeklemmt verschuttet incarcere coince atrapado"),
        "needs": Column(cells.terms, "needs"),
        "prefers": Column(cells.weighted_terms, "prefers"),
        "found": Column(
            moments.minutes_or_moment,
            "found",
            "foundat timefound foundtime gefunden fundzeit trouve heuredecouverte encontrado horahallazgo",
        ),
        "max_minutes": Column(cells.number, "maxminutes"),
        "max_cost": Column(cells.number, "maxcost"),
    },
    "vehicles": {
        "id": Column(
            str,
            f"id vehicleid unitid callsign unit vehicle number no nr {_ID}",
            f"funkrufname rufname indicatif indicativo kennzeichen matricula fahrzeug vehicule vehiculo {_SERIAL}",
        ),
        "name": Column(str, f"name {_NAME}"),
        **_LOCATED,
        "type": Column(str, "type vehicletype unittype kind typ fahrzeugtyp tipo", "art fahrzeugart class level"),
        "at": Column(
            str,
            "at depot station base",
            "stationname stationid wache rettungswache standort caserne estacion location",
            unless="lat position",
        ),
        "rate": Column(cells.number, "rate costperkm", "kostenprokm coutparkm costeporkm costoporkm"),
        "seats": Column(cells.count, "seats", "sitzplatze places plazas asientos"),
        "offers": Column(cells.terms, "offers equipment"),
        "status": _STATUS,
    },
    "hospitals": {
        "id": Column(
            str,
            f"id hospitalid facilityid objectid {_ID}",
            f"providerid filenumber ccn ik iknummer finess nofinesset codcnh {_SERIAL}",
        ),
        "name": Column(
            str,
            f"name hospitalname facilityname hospital {_NAME}",
            "krankenhaus krankenhausname klinik klinikname spital einrichtung hopital etablissement raisonsociale "
            "centro facility provider title",
        ),
        **_LOCATED,
        "beds": Column(
            cells.capacity,
            "freebeds availablebeds bedsfree bedsavailable freiebetten bettenfrei verfugbarebetten litsdisponibles "
            "litslibres camasdisponibles camaslibres",
            "vacantbeds openbeds available free vacant frei verfugbar disponibles libres availablecapacity",
        ),
        "unlabelled_beds": Column(
            cells.capacity, "beds betten lits camas capacity", "bed bettenzahl kapazitat capacite capacidad ncamas"
        ),
        "licensed_beds": Column(
            cells.capacity,
            "licensedbeds totalbeds staffedbeds",
            "bedstotal planbetten bettengesamt gesamtbetten litsinstalles totallits camasinstaladas totalcamas",
            r"\b(licensed|staffed|total|certified)\b.*\bbeds?\b",
        ),
        **_BEDS_BY_COLOUR,
        "beds_assumed": Column(cells.flag, "bedsassumed"),
        "comfortable": Column(cells.count, "comfortable"),
        "offers": Column(cells.terms, "offers services"),
        "type": Column(str, "type hospitaltype facilitytype", "typ art tipo category kategorie categorie categoria"),
        "status": _STATUS,
        "description": Column(str, "description beschreibung descripcion"),
        "emergency": Column(
            cells.flag,
            "",
            "emergency emergencydepartment emergencyservices emergencyroom ed er ae notaufnahme notfallversorgung "
            "urgences serviceurgences urgencias emergencias",
        ),
        "trauma": Column(str, "trauma traumalevel", "traumacenterlevel traumacentrelevel traumadesignation"),
        "helipad": Column(
            cells.flag, "helipad", "heliport landeplatz hubschrauberlandeplatz helistation helisurface helipuerto"
        ),
        **{field: Column(cells.flag, "", pattern=pattern) for field, pattern in _SERVICES.items()},
        "industry": Column(str, "naicsdesc naicscode owner sector", "ownership trager traeger secteur titularidad"),
        "duplicate_of": Column(str, "duplicateof"),
    },
    "depots": {
        "id": Column(str, f"id depotid stationid facilityid objectid index depot station {_ID}", _SERIAL),
        "name": Column(
            str,
            f"name depotname stationname facilityname {_NAME}",
            "wache rettungswache feuerwache caserne centre estacion parque base firehouse facility title",
        ),
        **_LOCATED,
        "stock": Column(cells.counted_terms, "stock bestand existencias inventory inventaire inventario"),
        "available": Column(cells.counted_terms, "", "available"),
        "units": Column(
            cells.capacity,
            "units capacity quantity vehicles",
            "qty anzahl menge fahrzeuge kapazitat quantite vehicules capacite cantidad unidades vehiculos capacidad",
        ),
        "resource": Column(str, "resource ressource recurso", "item material artikel"),
        "carriers": Column(cells.count, "carriers"),
        "per_carrier": Column(cells.count, "percarrier"),
        "status": _STATUS,
        "remark": Column(str, "note notes remark remarks comment comments bemerkung remarque observaciones"),
        "duplicate_of": Column(str, "duplicateof"),
    },
    "requests": {
        "site": Column(str, "site siteid scene", _SITE),
        "name": Column(str, "name"),
        "resource": Column(str, "resource ressource recurso", "item type material mittel einsatzmittel moyen medio"),
        "quantity": Column(cells.count, "quantity menge quantite cantidad", "qty units count amount anzahl nombre"),
        "priority": Column(cells.count, "priority prioritat prioritaet priorite prioridad prio"),
    },
    "calls": {
        **_LOCATED,
        "time": Column(
            moments.some_moment,
            "",
            "datetime timestamp date datum fecha time zeit zeitpunkt heure hora",
            r"date|time|received|zeit|datum|heure|fecha",
        ),
        "time_of_day": Column(moments.time_of_day, "", "time uhrzeit zeit heure hora"),
    },
    "spots": _LOCATED,
    "pairs": {
        f"{end}_{axis}": Column(coordinates.degrees, " ".join(end + header for header in headers.split()))
        for end in ("from", "to")
        for axis, headers in (("lat", _LAT), ("lon", _LON))
    },
}

#: What each table must have: for each entry, a field that begins with one of its words.
REQUIRED = {
    "patients": ("id name first_name last_name", "lat position site", "lon position site", "triage vitals"),
    "vehicles": ("id name", "lat position at", "lon position at", "type"),
    "hospitals": ("id name",),
    "depots": ("id name", "lat position", "lon position"),
    "requests": ("site", "resource", "quantity"),
    "vitals": ("id name first_name last_name", "vitals"),
    "calls": ("lat position", "lon position"),
    "spots": ("lat position", "lon position"),
    "pairs": tuple(COLUMNS["pairs"]),
}

#: What each kind of record is called: in a header such as "Hospital name", and in the title of a sheet or layer.
NOUNS = {
    "patients": "patient patients casualty casualties victim victims patienten verletzte victime victimes "
    "paciente pacientes victima victimas",
    "vehicles": "vehicle vehicles unit ambulance ambulances fleet fahrzeug fahrzeuge vehicule vehicules "
    "vehiculo vehiculos",
    "hospitals": "hospital hospitals facility fac provider hosp krankenhaus krankenhauser klinik kliniken hopital "
    "hopitaux etablissement hospitales centro",
    "depots": "depot depots station stations facility firehouse wache wachen caserne casernes estacion estaciones",
    "requests": "request requests requested anforderungen demandes solicitudes",
    "calls": "call calls incident incidents einsatz einsatze appel appels llamada llamadas",
    "sites": "sites",
    "responders": "responders",
    "routes": "routes",
    "closures": "closures changes pins dispatched dispatches",
}
