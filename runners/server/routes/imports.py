"""Files in: scenarios, alerts and tables."""

from fastapi import APIRouter

router = APIRouter(prefix="/api/incidents", tags=["imports"])
