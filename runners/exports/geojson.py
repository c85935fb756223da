"""GeoJSON: one collection, in which each feature names its layer."""

import json
from collections.abc import Iterator
from typing import Any

from larrey.runners.exports.contents import COLOURS, Contents
from larrey.runners.exports.layers import layers, route_fields, spelled


def as_geojson(contents: Contents) -> bytes:
    collection = {
        "type": "FeatureCollection",
        "name": contents.name,
        "start": contents.start,
        "time": contents.moment,
        "drill": contents.is_drill,
        "features": list(_features(contents)),
    }
    return json.dumps(collection, default=spelled).encode()


def _features(contents: Contents) -> Iterator[dict[str, Any]]:
    def feature(layer: str, geometry: dict[str, Any] | None, fields: dict[str, Any], paint: str) -> dict[str, Any]:
        style = {paint: f"#{COLOURS[fields['triage']]}"} if "triage" in fields else {}
        return {"type": "Feature", "geometry": geometry, "properties": {"layer": layer, **fields, **style}}

    sites = {site.id: (site.lat, site.lon) for site in contents.sites}
    for layer, items in layers(contents).items():
        for item in items:
            point = item.point or sites.get(str(item.fields.get("site")))
            yield feature(layer, point and {"type": "Point", "coordinates": point[::-1]}, item.fields, "marker-color")
    for route in contents.routes:
        line = {"type": "LineString", "coordinates": [point[::-1] for point in route.line()]}
        yield feature("routes", line, route_fields(route, contents), "stroke")
