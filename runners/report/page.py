"""A report as one HTML page that loads nothing from outside."""

import base64
import hashlib
import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from xstatic.pkg import leaflet

from larrey.environment.world import World
from larrey.ontology.triage import Triage

_FOLDER = Path(__file__).parent


def page(world: World, template: str, map_: dict[str, Any] | None, **context: Any) -> str:
    """`map_` holds what the map draws, and under "script" the file that draws it."""
    scripts = [Path(leaflet.BASE_DIR, "leaflet.js"), _FOLDER / "basemap.js", _FOLDER / map_["script"]] if map_ else []
    script = _joined(*scripts)
    style = _joined(Path(leaflet.BASE_DIR, "leaflet.css"), _FOLDER / "report.css")
    templates = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.tests["triage"] = lambda cell: isinstance(cell, Triage)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "sort_keys": False}
    return templates.get_template(template).render(
        **context,
        start=world.scenario.start,
        map=map_,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # Leaflet's style names pictures for controls that the page does not have.
        style=Markup(re.sub(r"url\([^)]*\)", "none", style)),
    )


def _joined(*files: Path) -> str:
    texts = (file.read_text(encoding="utf-8") for file in files)
    return "\n".join(re.sub(r"//# sourceMappingURL=\S*", "", text) for text in texts)
