"""Writes one table, a header and its rows, in each format that Larrey reads."""

import csv
import gzip
import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import shapefile
import xlwt
import yaml
from odf import opendocument, table, text


def delimited(rows, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return file.getvalue()


def xlsx(rows=None, hidden=(), **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, content in (sheets or {"Sheet1": rows}).items():
        sheet = workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in content:
            sheet.append(row)
    return _saved(workbook)


def xls(rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet1")
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    return _saved(workbook)


def ods(rows):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            typed = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**typed))
            cell.addElement(text.P(text=str(value)))
    document.spreadsheet.addElement(sheet)
    return _saved(document)


def _saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return file.getvalue()


def _records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def _located(rows):
    return [([each.pop("lon"), each.pop("lat")], each) for each in _records(rows)]


def geojson(rows, **members):
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": point}, "properties": fields}
        for point, fields in _located(rows)
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def arcgis(rows):
    features = [{"geometry": {"x": x, "y": y}, "attributes": fields} for (x, y), fields in _located(rows)]
    return json.dumps({"spatialReference": {"wkid": 4326}, "features": features})


def kml(rows):
    def placemark(point, fields):
        data = "".join(f"<Data name={quoteattr(k)}><value>{escape(str(v))}</value></Data>" for k, v in fields.items())
        place = "<Point><coordinates>{},{},0</coordinates></Point>".format(*point)
        return f"<Placemark><ExtendedData>{data}</ExtendedData>{place}</Placemark>"

    placemarks = "".join(placemark(*each) for each in _located(rows))
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{placemarks}</Document></kml>'


def shapefile_parts(rows, name="list", encoding="utf-8", **further):
    """As members for `zipped`. A row with no position has no shape."""
    located, parts = _located(rows), {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, shapeType=shapefile.POINT, encoding=encoding) as writer:
        for key, value in located[0][1].items():
            writer.field(key, *(("C", 40) if isinstance(value, str) else ("N", 18, 6)))
        for point, fields in located:
            writer.null() if None in point else writer.point(*point)
            writer.record(*fields.values())
    contents = {suffix: file.getvalue() for suffix, file in parts.items()} | further
    return {f"{name}_{suffix}": content for suffix, content in contents.items()}


def geopackage(code=4326, shape=lambda x, y: struct.pack("<BI2d", 1, 1, x, y), **layers):
    """`shape` gives a row's well-known binary."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "CREATE TABLE gpkg_contents (table_name, data_type);"
            "CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);"
            "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);"
            f"INSERT INTO gpkg_spatial_ref_sys VALUES (1, 'EPSG', {code}, '')"
        )
        for title, rows in layers.items():
            located = _located(rows)
            database.execute("INSERT INTO gpkg_contents VALUES (?, 'features')", [title])
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 1)", [title])
            database.execute(f"CREATE TABLE [{title}] (geom, {', '.join(f'[{key}]' for key in located[0][1])})")
            for point, fields in located:
                blob = b"GP\0\3" + struct.pack("<i", 1) + bytes(32) + shape(*point)
                database.execute(f"INSERT INTO [{title}] VALUES (?{', ?' * len(fields)})", [blob, *fields.values()])
        database.commit()
        return database.serialize()


#: By the name of the file.
OF_ANY_TABLE = {
    "list.tsv": lambda rows: delimited(rows, "\t"),
    "list.csv.gz": lambda rows: gzip.compress(delimited(rows).encode()),
    "list.zip": lambda rows: zipped(list_csv=delimited(rows), readme_txt="About the list"),
    "list.xlsx": xlsx,
    "list.xls": xls,
    "list.ods": ods,
    "list.json": lambda rows: json.dumps(_records(rows)),
    "list.jsonl": lambda rows: "\n".join(map(json.dumps, _records(rows))),
    "service.json": lambda rows: json.dumps({"count": len(rows) - 1, "result": {"records": _records(rows)}}),
    "frame.json": lambda rows: json.dumps({"columns": rows[0], "data": rows[1:]}),
    "list.yaml": lambda rows: yaml.safe_dump(_records(rows), allow_unicode=True),
}
OF_POSITIONS = {
    "list.geojson": geojson,
    "arcgis.json": arcgis,
    "list.kml": kml,
    "list.kmz": lambda rows: zipped(doc_kml=kml(rows)),
}
