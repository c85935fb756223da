"""The times of a vehicle's trips, and the edits that both searches make to routes and beds."""

from larrey.agents.solvers.schedule.arrays import (
    GREEN,
    HOURS_IN_A_WEEK,
    NEVER,
    NOBODY,
    TICK,
    WEIGHTED,
    Job,
    ScheduleArrays,
)
from larrey.agents.solvers.schedule.compiling import compiled, entry


@compiled
def travel(job: Job, flies: bool, start: int, end: int, minute: float) -> float:
    hour = int((minute + job.minute_of_start + TICK) * (1 / 60)) % HOURS_IN_A_WEEK
    return float(job.minutes[0 if flies else job.table_of_hour[hour], start, end])


@compiled
def time_route(job: Job, draft: ScheduleArrays, vehicle: int) -> None:
    """Sets the vehicle's outcome, and the times of its patients. Whatever does not suit takes for ever."""
    flies, sites, outcome = job.flies[vehicle], job.needs.shape[0], draft.outcome
    now, place = job.vehicle_free[vehicle], job.vehicle_place[vehicle]
    if job.carries[vehicle] != NOBODY:
        now += travel(job, flies, place, draft.crew_site[job.carries[vehicle]], now)
        place = draft.crew_site[job.carries[vehicle]]
    for column in range(WEIGHTED + 1):
        outcome[vehicle, column] = 0
    first, length = 0, draft.length[vehicle]
    while first < length:
        leader = draft.route[vehicle, first]
        site, hospital = job.site[leader], draft.hospital[leader]
        now += travel(job, flies, place, site, now)
        end = first
        while end == first or (
            end < length and end - first < job.seats[vehicle] and _shares(job, draft, leader, draft.route[vehicle, end])
        ):
            patient = draft.route[vehicle, end]
            draft.fetched[patient], draft.leader[patient] = now, leader
            now = max(now, draft.ready[patient])
            if job.vehicle_toll[patient, vehicle] * job.hospital_toll[patient, hospital] == 0:
                now += NEVER
            end += 1
        now += job.load * (end - first)
        arrival = now + travel(job, flies, site, sites + hospital, now)
        for position in range(first, end):
            patient = draft.route[vehicle, position]
            toll = job.vehicle_toll[patient, vehicle] * job.hospital_toll[patient, hospital]
            draft.leaves[patient], draft.arrives[patient], draft.vehicle[patient] = now, arrival, vehicle
            minutes = now + (arrival - now) * max(toll, 1.0) + job.readiness_counts * draft.ready[patient]
            outcome[vehicle, WEIGHTED] += job.weight[patient] * minutes
        outcome[vehicle, job.colour[leader]] = arrival
        now, place, first = arrival + job.handover * (end - first), sites + hospital, end


@compiled
def _shares(job: Job, draft: ScheduleArrays, leader: int, patient: int) -> bool:
    return bool(
        job.colour[leader] == GREEN
        and job.colour[patient] == GREEN
        and draft.joins[patient]
        and job.site[patient] == job.site[leader]
        and draft.hospital[patient] == draft.hospital[leader]
    )


@entry
def time_routes(job: Job, draft: ScheduleArrays) -> None:
    for vehicle in range(len(draft.length)):
        time_route(job, draft, vehicle)


@compiled
def position_of(draft: ScheduleArrays, patient: int) -> int:
    position = 0
    while draft.route[draft.vehicle[patient], position] != patient:
        position += 1
    return position


@compiled
def take_out(draft: ScheduleArrays, vehicle: int, position: int) -> int:
    patient = draft.route[vehicle, position]
    draft.length[vehicle] -= 1
    for later in range(position, draft.length[vehicle]):
        draft.route[vehicle, later] = draft.route[vehicle, later + 1]
    return int(patient)


@compiled
def put_in(draft: ScheduleArrays, vehicle: int, position: int, patient: int) -> None:
    for later in range(draft.length[vehicle], position, -1):
        draft.route[vehicle, later] = draft.route[vehicle, later - 1]
    draft.route[vehicle, position] = patient
    draft.length[vehicle] += 1


@compiled
def set_hospital(job: Job, draft: ScheduleArrays, patient: int, hospital: int) -> None:
    if draft.hospital[patient] != NOBODY:
        draft.beds_used[job.ward[patient, draft.hospital[patient]]] -= 1
    if hospital != NOBODY:
        draft.beds_used[job.ward[patient, hospital]] += 1
    draft.hospital[patient] = hospital


@compiled
def has_its_bed(job: Job, draft: ScheduleArrays, patient: int) -> bool:
    """Whether the patient's hospital suits and is not overfull."""
    hospital = draft.hospital[patient]
    if hospital == NOBODY:
        return not job.is_pinned[patient]
    ward = job.ward[patient, hospital]
    return bool(job.hospital_toll[patient, hospital] > 0 and draft.beds_used[ward] <= job.beds[ward])
