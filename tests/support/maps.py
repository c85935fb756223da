"""Tiny OpenStreetMap files on a grid of kilometres at the equator. Node 21 is 2 km east and 1 km north."""

from larrey.environment.geometry import METRES_PER_DEGREE

KM = 1000 / METRES_PER_DEGREE


def at(east, north):
    return round(north * KM, 7), round(east * KM, 7)


def place(east, north):
    return dict(zip(("lat", "lon"), at(east, north), strict=True))


def _tags(tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())


def way(id, nodes, **tags):
    """A street driven at 60 km/h, a minute for each kilometre, unless the tags say otherwise."""
    tags = {key: value for key, value in ({"highway": "primary", "maxspeed": "75"} | tags).items() if value}
    return f'<way id="{id}">' + "".join(f'<nd ref="{node + 100}"/>' for node in nodes) + _tags(tags) + "</way>"


def restriction(kind, first, via, last, **tags):
    """`via` is a node, or a list of ways."""
    middle = [("way", each) for each in via] if isinstance(via, list) else [("node", via + 100)]
    members = [("way", first, "from"), *((kind, ref, "via") for kind, ref in middle), ("way", last, "to")]
    listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
    return (
        f'<relation id="{first}{last}">{listed}{_tags({"type": "restriction", "restriction": kind} | tags)}</relation>'
    )


def osm(*elements, node_tags=None):
    nodes = (
        '<node id="{}" lat="{}" lon="{}">{}</node>'.format(
            n + 100, *at(*divmod(n, 10)), _tags((node_tags or {}).get(n, {}))
        )
        for n in range(60)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n' + "\n".join([*nodes, *elements]) + "\n</osm>\n"
    )
