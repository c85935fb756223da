"""The report as one HTML page that loads nothing from outside."""

import base64
import hashlib
import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from xstatic.pkg import leaflet

from larrey.environment.world import World
from larrey.matchmaking.plan import Plan
from larrey.runners.report.map_data import map_data
from larrey.runners.report.wording import Wording

_FOLDER = Path(__file__).parent


def render_page(world: World, plan: Plan) -> str:
    script = _joined(Path(leaflet.BASE_DIR, "leaflet.js"), _FOLDER / "map.js")
    style = _joined(Path(leaflet.BASE_DIR, "leaflet.css"), _FOLDER / "report.css")
    templates = Environment(
        loader=FileSystemLoader(_FOLDER), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates.get_template("report.html").render(
        words=Wording(world, plan),
        plan=plan,
        start=world.scenario.start,
        map=map_data(world, plan),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # Leaflet's style names pictures for controls that the page does not have.
        style=Markup(re.sub(r"url\([^)]*\)", "none", style)),
    )


def _joined(*files: Path) -> str:
    texts = (file.read_text(encoding="utf-8") for file in files)
    return "\n".join(re.sub(r"//# sourceMappingURL=\S*", "", text) for text in texts)
