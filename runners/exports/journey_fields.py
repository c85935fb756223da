"""Trips and transfers as flat rows."""

from collections.abc import Sequence
from datetime import datetime

from larrey.runners.exports.contents import Contents
from larrey.runners.exports.journeys import Journey

_Fields = dict[str, str | float | datetime | None]
_IN_ORDER = ("waiting", "planned", "ordered", "loaded", "arrived")


def trip_fields(riders: Sequence[Journey], contents: Contents) -> _Fields:
    """Its patients may be reported one by one. It leaves with the last, and has come as far as any of them."""
    ahead = max(riders, key=lambda each: _IN_ORDER.index(each.progress))
    start = max((each.start for each in riders if each.start is not None), default=None)
    end = min((each.end for each in riders if each.end is not None and each.progress == ahead.progress), default=None)
    return {
        "id": ahead.trip,
        "vehicle": ahead.vehicle,
        "patients": "; ".join(each.patient for each in riders),
        "site": next((each.site for each in riders if each.site), None),
        "hospital": ahead.hospital,
        "hospital_name": contents.names.get(ahead.hospital),
        "progress": ahead.progress,
        **_times(start, end, contents),
    }


def transfer_fields(journey: Journey, contents: Contents) -> _Fields:
    return {
        "patient": journey.patient,
        "from": journey.site,
        "from_name": contents.names.get(journey.site),
        "hospital": journey.hospital,
        "hospital_name": contents.names.get(journey.hospital),
        "vehicle": journey.vehicle,
        "trip": journey.trip,
        "progress": journey.progress,
        "asked": None if journey.asked is None else contents.time(journey.asked),
        **_times(journey.start, journey.end, contents),
    }


def trip_in_words(riders: Sequence[Journey], contents: Contents) -> str:
    """For the formats that have only things on a map."""
    trip = trip_fields(riders, contents)
    patients, site = ", ".join(each.patient for each in riders), f" from {trip['site']}" if trip["site"] else ""
    return f"{trip['id']}: {patients}{site} to {trip['hospital'] or 'no hospital yet'} ({trip['progress']})"


def transfer_in_words(journey: Journey) -> str:
    return f"from {journey.site} to {journey.hospital or 'no hospital yet'} ({journey.progress})"


def _times(start: float | None, end: float | None, contents: Contents) -> _Fields:
    leaves, arrives = (None if minute is None else contents.time(minute) for minute in (start, end))
    return {"start": start, "end": end, "leaves": leaves, "arrives": arrives}
