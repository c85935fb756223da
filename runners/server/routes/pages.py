"""The three pages and their files. They hold no data, so they need no token."""

import mimetypes
from pathlib import Path

from fastapi import APIRouter, FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from xstatic.pkg import leaflet

router = APIRouter(tags=["pages"], default_response_class=FileResponse)
WEB = Path(__file__).parents[2] / "web"
#: Windows takes these from its registry, where any program may have called a script plain text. No browser runs that.
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".html": "text/html",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".webmanifest": "application/manifest+json",
}


def mount(app: FastAPI) -> None:
    for suffix, media_type in _TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/static/leaflet", StaticFiles(directory=leaflet.BASE_DIR))
    app.mount("/static", StaticFiles(directory=WEB))


@router.get("/")
async def get_console() -> FileResponse:
    return FileResponse(WEB / "console.html")


@router.get("/field")
async def get_field_app() -> FileResponse:
    return FileResponse(WEB / "field.html")


@router.get("/hospital")
async def get_hospital_board() -> FileResponse:
    return FileResponse(WEB / "hospital.html")


@router.get("/field-worker.js", include_in_schema=False)
async def get_field_worker() -> FileResponse:
    """A service worker governs only what lies at or below its own address."""
    return FileResponse(WEB / "field" / "worker.js")
