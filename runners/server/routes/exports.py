"""Files out, and SPARQL."""

from fastapi import APIRouter

router = APIRouter(prefix="/api/incidents/{incident}", tags=["exports"])
