"""The columns of each kind of table: the field that each fills, how it is read and what it may be called."""

from larrey.environment.reading import cells, coordinates, moments
from larrey.environment.reading.column import (
    CLOSED_ON,
    ID,
    KEY_PATTERN,
    LAT,
    LOCATED,
    LON,
    NAME,
    NAME_PATTERN,
    SERIAL,
    SITE,
    STATUS,
    Column,
)
from larrey.environment.reading.hospital_columns import HOSPITALS
from larrey.environment.reading.patient_columns import EXAMINED, PATIENTS


def _counts(cell: str) -> object:
    if not any(map(str.isdigit, cell)) or not any(map(str.isalpha, cell)):
        raise ValueError(f"'{cell}' does not count resources")
    return cells.counted_terms(cell)


COLUMNS: dict[str, dict[str, Column]] = {
    "vitals": EXAMINED,
    "patients": PATIENTS,
    "hospitals": HOSPITALS,
    "vehicles": {
        "id": Column(
            str,
            f"id vehicleid unitid callsign unit vehicle number no nr {ID}",
            f"funkrufname rufname indicatif indicativo kennzeichen matricula fahrzeug vehicule vehiculo {SERIAL}",
        ),
        "name": Column(str, f"name {NAME}"),
        **LOCATED,
        "type": Column(str, "type vehicletype unittype kind typ fahrzeugtyp tipo", "art fahrzeugart class level"),
        "at": Column(
            str,
            "at depot station base",
            "stationname stationid homebase wache rettungswache standort caserne centre centresecours estacion "
            "location",
            unless="lat position",
        ),
        "rate": Column(cells.number, "rate costperkm", "kostenprokm coutparkm costeporkm costoporkm"),
        "seats": Column(
            cells.count,
            "seats",
            "places plazas totalseats maxseats seatcount seatcapacity patientseats patientcapacity seatingcapacity "
            "maxpatients",
        ),
        "sitting": Column(
            cells.count,
            "sitting",
            "seated ambulatory sitzplatze sitzplaetze sitzend placesassises sieges asientos plazassentadas",
            r"^((max|total) )?(sitting|seated|ambulatory) (places|spaces|positions|capacity|patients)$",
            unless="seats",
        ),
        "stretchers": Column(
            cells.stretchers,
            "stretchers",
            "stretcher maxstretchers totalstretchers litters litter cots gurneys trolleys lying trage tragen "
            "krankentragen tragenplatze liegeplatze liegeplaetze liegend brancards brancard civieres placescouchees "
            "placesallongees camillas camilla",
            r"^((max|total|patient) )?(stretcher|litter|lying) (places|spaces|positions|berths|capacity|patients)$",
        ),
        "offers": Column(cells.terms, "offers equipment"),
        "status": STATUS._replace(maybe=f"{STATUS.maybe} availability verfugbarkeit disponibilite disponibilidad"),
        "in_service": Column(cells.flag, "", "inservice available active einsatzbereit verfugbar disponible operativo"),
    },
    "depots": {
        "id": Column(str, f"id depotid stationid facilityid objectid index depot station {ID}", SERIAL, KEY_PATTERN),
        "name": Column(
            str,
            f"name depotname stationname facilityname {NAME}",
            "wache rettungswache feuerwache caserne centre estacion parque base firehouse firehall firestation "
            "facility quartel caserma kazerne title",
            NAME_PATTERN,
        ),
        **LOCATED,
        "stock": Column(cells.counted_terms, "stock bestand existencias inventory inventaire inventario"),
        "available": Column(cells.counted_terms, "", "available", proof=_counts),
        "units": Column(
            cells.capacity,
            "units capacity quantity vehicles",
            "qty anzahl menge fahrzeuge kapazitat quantite vehicules capacite cantidad unidades vehiculos capacidad",
        ),
        "resource": Column(str, "resource ressource recurso", "item material artikel"),
        "carriers": Column(cells.count, "carriers"),
        "per_carrier": Column(cells.count, "percarrier"),
        "status": STATUS,
        "remark": Column(str, "note notes remark remarks comment comments bemerkung remarque observaciones"),
        "closed_on": CLOSED_ON,
        "duplicate_of": Column(str, "duplicateof"),
    },
    "requests": {
        "site": Column(str, "site siteid scene", SITE),
        "name": Column(str, "name"),
        "resource": Column(str, "resource ressource recurso", "item type material mittel einsatzmittel moyen medio"),
        "quantity": Column(cells.count, "quantity menge quantite cantidad", "qty units count amount anzahl nombre"),
        "priority": Column(
            cells.priority, "priority prioritat prioritaet priorite prioridad prio", "urgency dringlichkeit"
        ),
    },
    "calls": {
        **LOCATED,
        "time": Column(
            moments.some_moment,
            "",
            "datetime timestamp date datum fecha time zeit zeitpunkt heure hora",
            r"date|time|received|zeit|datum|heure|fecha",
        ),
        "time_of_day": Column(moments.time_of_day, "", "time uhrzeit zeit heure hora"),
    },
    "spots": LOCATED,
    "pairs": {
        f"{end}_{axis}": Column(coordinates.degrees, " ".join(end + header for header in headers.split()))
        for end in ("from", "to")
        for axis, headers in (("lat", LAT), ("lon", LON))
    },
}

#: What each table must have: for each entry, one of its fields, or of its groups of fields.
REQUIRED = {
    "patients": (
        "id name first_name last_name lat position",
        "lat position site",
        "lon position site",
        "triage vitals",
    ),
    "vehicles": ("lat position at", "lon position at", "type"),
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
    "patients": "patient patients pat casualty casualties victim victims patienten verletzte victime victimes "
    "paciente pacientes victima victimas",
    "vehicles": "vehicle vehicles unit ambulance ambulances fleet fahrzeug fahrzeuge vehicule vehicules "
    "vehiculo vehiculos",
    "hospitals": "hospital hospitals facility fac provider hosp krankenhaus krankenhauser klinik kliniken hopital "
    "hopitaux etablissement hospitales centro krankenhauses organisation organization",
    "depots": "depot depots station stations facility firehouse wache wachen caserne casernes estacion estaciones",
    "requests": "request requests requested anforderungen demandes solicitudes",
    "calls": "call calls incident incidents einsatz einsatze appel appels llamada llamadas",
    "sites": "sites",
    "responders": "responders",
    "routes": "routes",
    "trips": "trips transfers",
    "closures": "closures changes pins dispatched dispatches",
}
