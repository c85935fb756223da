"""For those who keep the server running."""

from collections import Counter

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from larrey.runners.server.routes.asking import COMMANDER, VIEWER, Serving, answer, only

router = APIRouter(tags=["operations"])


@router.get("/healthz", response_model=dict[str, str])
async def get_health(service: Serving) -> Response:
    """503 while reports cannot be stored or a plan cannot be kept up, and on a standby.

    It needs no token, so it gives no cause.
    """
    vital = {"storage": service.journal.failure is not None, "planning": bool(service.planning.failures)}
    if service.lease:
        vital["lease"] = not service.lease.is_held
    parts = {name: "failing" if failure else "ok" for name, failure in vital.items()}
    if service.hosting:
        parts["xmpp"] = "down" if service.hosting.switchboard.link.failure else "ok"
    if service.setup.tak:
        parts["tak"] = "down" if service.tak_failure else "ok"
    is_failing = any(vital.values())
    return answer({"status": "failing" if is_failing else "ok", **parts}, 503 if is_failing else 200)


@router.get("/metrics", response_class=PlainTextResponse, **only(COMMANDER, VIEWER))
async def get_metrics(service: Serving) -> Response:
    metrics = service.metrics
    metrics.storage.set(service.journal.failure is None)
    metrics.patients.clear()
    metrics.messages.clear()
    for facts in (each for each in service.journal.everything() if each.is_open):
        for labels, count in Counter((each.record.colour, each.stage) for each in facts.casualties.values()).items():
            metrics.patients.labels(facts.id, *labels).set(count)
    for incident, planner in list(service.planning.planners.items()):
        metrics.messages.labels(incident).set(planner.engine.counter.total)
    if hosting := service.hosting:
        board, homes = hosting.switchboard, hosting.agreeing.homes()
        for agent in board.host_of:
            metrics.hosts.labels(agent).set(board.is_reachable(agent))
            metrics.bargaining.labels(agent).set(agent in homes)
        for gauge, counts in (metrics.host_messages, board.counts), (metrics.host_stanzas, board.sent):
            for kind, count in counts.items():
                gauge.labels(kind).set(count)
    return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)


@router.get("/ca.pem", response_class=FileResponse)
async def get_authority(service: Serving) -> FileResponse:
    """The authority of the generated certificate, for devices to install."""
    if service.setup.authority is None:
        raise HTTPException(404, "the server has generated no certificate")
    return FileResponse(service.setup.authority, media_type="application/x-x509-ca-cert", filename="larrey-ca.crt")
