"""What is to come, and what would help."""

from fastapi import APIRouter, Response

from larrey.agents.planning.advice import Advice
from larrey.runners.server.forecast import Forecast
from larrey.runners.server.routes.asking import COMMANDER, HOSPITAL, VIEWER, Asker, Incident, Serving, answer, only

router = APIRouter(prefix="/api/incidents/{incident}", tags=["insight"])


@router.get("/forecast", response_model=Forecast, **only(COMMANDER, VIEWER, HOSPITAL))
async def get_forecast(state: Incident, asker: Asker, service: Serving) -> Response:
    """When the scene will be clear and what each hospital faces, with all who are counted and not yet tagged."""
    await service.planning.caught_up()
    forecast = await service.forecaster.forecasts.get(state.id)
    if asker.role is HOSPITAL:
        own = [each for each in forecast.hospitals if each.hospital == asker.speaks_for]
        return answer({"minute": forecast.minute, "hospitals": own})
    return answer(forecast)


@router.get("/advice", response_model=Advice, **only(COMMANDER, VIEWER))
async def get_advice(state: Incident, service: Serving) -> Response:
    """What more ambulances, a bus, more teams or `priority: survival` would gain. It takes some seconds."""
    await service.planning.caught_up()
    return answer(await service.forecaster.advice.get(state.id))
