"""What a column is, and those that several kinds of table have.

Headers are written without case, accents, spaces or punctuation, in English, German, French and Spanish, and
the most usual ones in Portuguese, Italian and Dutch.
"""

from collections.abc import Callable
from typing import NamedTuple

from larrey.environment.reading import cells, coordinates, moments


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
    #: What the cells of a guessed column must pass, where `read` accepts more.
    proof: Callable[[str], object] | None = None
    #: If no header names the field, a column is taken whose cells mostly match this expression.
    looks: str = ""
    #: Fields or groups of fields that, if the table has one, make that search unnecessary.
    looks_unless: str = ""
    #: Whether every column that claims the field is read, and not only the best.
    repeats: bool = False
    #: No header is taken whose words, with those in brackets, match this expression.
    never: str = ""


LAT = "lat latitude breite breitengrad latitud latitudine breedtegraad y"
LON = "lon longitude lng long lange laenge langengrad laengengrad longitud longitudine lengtegraad x"
ID = "identifier identifiant identificador identificativo kennung"
SERIAL = (
    "identification identificacion identificacao identificatie code codigo codice ref reference nr no number num "
    "nummer numero lfdnr objectid fid gid featureid index"
)
NAME = "bezeichnung nom nombre nome naam denominazione denominacion designacao"
SITE = "einsatzstelle schadensort einsatzort einsatzabschnitt ort lieu chantier lugar sitio escena location sitename"
KEY_PATTERN = r"\b(id|pk|uid|uuid|guid)$"
NAME_PATTERN = r"^(?!.*\b(city|county|state|street|town|region|district|owner|contact|file)\b).*\bname$"
#: Not "status" in any header, since a register's "validation status" or "case status" may say closed.
STATUS = Column(
    str,
    "status",
    "statut estado etat zustand betriebsstatus operatingstatus operationalstatus licensestatus licencestatus",
)
_ON_AXIS = r"^(point|geo|gps|pos|[ck]oord[a-z]*){0}$|^{0}(wgs|utm|pos|[ck]oord)"
CLOSED_ON = Column(
    moments.some_moment,
    "",
    "closedon closedate closeddate dateclosed closuredate enddate validto validuntil gultigbis datefin datefermeture "
    "fechabaja fechacierre datafim datafine datachiusura einddatum",
)


def _parts(axis: str, headers: str) -> dict[str, Column]:
    """For degrees that are spread over several columns."""
    named = f"^({'|'.join(word for word in headers.split() if word not in 'xy')}) ?"
    return {
        f"{axis}_minutes": Column(cells.number, "", pattern=named + r"(m|mins?|minut\w+)$"),
        f"{axis}_seconds": Column(cells.number, "", pattern=named + r"(s|se[ck]s?|se[ckg][ou]nd\w*)$"),
        f"{axis}_side": Column(
            coordinates.side, "ns" if axis == "lat" else "ew", pattern=named + r"(dir\w*|hem\w*|ref|n ?s|e ?w)$"
        ),
    }


LOCATED = {
    **_parts("lat", LAT),
    **_parts("lon", LON),
    "lat": Column(
        coordinates.coordinate,
        LAT,
        "northing hochwert nordwert north nord n utmy latd ycoord coordy coordyet",
        r"\blat\b|latitud|^y\b|\by$|" + _ON_AXIS.format("y"),
    ),
    "lon": Column(
        coordinates.coordinate,
        LON,
        "easting rechtswert ostwert east ost e utmx lond longd xcoord coordx coordxet",
        r"\b(lon|lng)\b|longitud|^x\b|\b(long|x)$|" + _ON_AXIS.format("x"),
    ),
    "position": Column(
        coordinates.pair_or_address,
        "geometry wkt",
        "position coordinates coords latlon latlng latlong lonlat lnglat longlat latitudelongitude longitudelatitude "
        "gps geom thegeom shape point geopoint geopoint2d geolocation georeference location koordinaten standort "
        "coordonnees geometrie localisation coordenadas ubicacion posicion xy geometria coordinaten",
        r"\b(coordinates|coordonnees|coordenadas|koordinaten|location|wkt|geom|point)\b",
        proof=coordinates.pair,
        looks=r"(?i)(POINT|POLYGON) ?Z?M? ?\(|^\(?-?\d+\.\d{3,}[,; ]+-?\d+\.\d{3,}\)?$",
        looks_unless="lat lon site at",
    ),
}
