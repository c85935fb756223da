"""The tuned search's moves. Each starts from one vehicle, which is often the one that ends last."""

from larrey.agents.solvers.schedule.arrays import GREEN, NOBODY, Dice, Job, ScheduleArrays, below, chance, copy
from larrey.agents.solvers.schedule.compiling import compiled
from larrey.agents.solvers.schedule.routes import position_of, put_in, take_out, time_route
from larrey.agents.solvers.schedule.scene import Diary, is_covered, plan_scene
from larrey.agents.solvers.schedule.undo import Undo, rehouse, touch, trade_beds, undo_scene


@compiled
def change_trips(job: Job, draft: ScheduleArrays, undo: Undo, dice: Dice, vehicle: int) -> bool:
    """Makes a random move, and says whether it keeps the rules on beds. `undo_trips` takes it back either way."""
    undo.counts[0] = undo.counts[1] = 0
    if draft.length[vehicle] == 0:
        return False
    position, other, kind = below(dice, draft.length[vehicle]), below(dice, len(draft.length)), chance(dice)
    patient = draft.route[vehicle, position]
    touch(draft, undo, vehicle)
    if kind < 0.2:
        return _change_bed(job, draft, undo, dice, patient)
    if kind < 0.45 and job.colour[patient] == GREEN:
        return _ride_along(job, draft, undo, dice, vehicle, position)
    other = vehicle if chance(dice) < 0.1 else other
    touch(draft, undo, other)
    # Mostly to the same stage of the other route, where it is most likely to fit.
    near = min(max(0, position + below(dice, 4) - 1), draft.length[other])
    target = near if chance(dice) < 0.6 else below(dice, draft.length[other] + 1)
    if kind < 0.6:
        return _swap(job, draft, undo, dice, patient, other, target)
    if kind < 0.8 or other == vehicle:
        _shift(draft, vehicle, position, other, target)
    else:
        _swap_ends(draft, undo, position, target)
    return chance(dice) < 0.7 or rehouse(job, draft, undo, patient, below(dice, job.ward.shape[1]))


@compiled
def _change_bed(job: Job, draft: ScheduleArrays, undo: Undo, dice: Dice, patient: int) -> bool:
    """The whole trip to another hospital, or beds traded with anybody. One who is left out takes the seat too."""
    vehicle, other = draft.vehicle[patient], below(dice, len(job.colour))
    if chance(dice) < 0.5:
        hospital, was, is_sound = below(dice, job.ward.shape[1]), draft.hospital[patient], True
        position, end = position_of(draft, patient), draft.length[vehicle]
        for later in range(position, min(end, position + 1 + below(dice, job.seats[vehicle]))):
            if draft.hospital[draft.route[vehicle, later]] == was:
                is_sound &= rehouse(job, draft, undo, draft.route[vehicle, later], hospital)
        return is_sound and hospital != was
    if draft.hospital[other] == NOBODY:
        is_sound = job.colour[other] == job.colour[patient] and trade_beds(job, draft, undo, patient, other)
        if is_sound:
            draft.route[vehicle, position_of(draft, patient)], draft.vehicle[patient] = other, NOBODY
        return is_sound
    touch(draft, undo, draft.vehicle[other])
    return draft.hospital[other] != draft.hospital[patient] and trade_beds(job, draft, undo, patient, other)


@compiled
def _ride_along(job: Job, draft: ScheduleArrays, undo: Undo, dice: Dice, vehicle: int, position: int) -> bool:
    """A green patient joins another from the same site, or stops joining."""
    patient, other = draft.route[vehicle, position], below(dice, len(draft.length))
    leader = draft.route[other, below(dice, draft.length[other])] if draft.length[other] else patient
    if leader == patient or job.colour[leader] != GREEN or job.site[leader] != job.site[patient]:
        rehouse(job, draft, undo, patient, draft.hospital[patient])
        draft.joins[patient] = not draft.joins[patient]
        return chance(dice) < 0.2
    touch(draft, undo, other)
    is_sound = rehouse(job, draft, undo, patient, draft.hospital[leader])
    take_out(draft, vehicle, position)
    put_in(draft, other, position_of(draft, leader) + below(dice, 2), patient)
    draft.joins[patient] = True
    return is_sound


@compiled
def _swap(job: Job, draft: ScheduleArrays, undo: Undo, dice: Dice, patient: int, other: int, target: int) -> bool:
    partner = draft.route[other, target]
    if target == draft.length[other] or partner == patient:
        return False
    draft.route[draft.vehicle[patient], position_of(draft, patient)] = partner
    draft.route[other, target] = patient
    return chance(dice) < 0.6 or trade_beds(job, draft, undo, patient, partner)


@compiled
def _shift(draft: ScheduleArrays, vehicle: int, position: int, other: int, target: int) -> None:
    """Moves a patient, and those who follow it on the same trip."""
    leader = draft.leader[draft.route[vehicle, position]]
    patient = take_out(draft, vehicle, position)
    put_in(draft, other, min(target, draft.length[other]), patient)
    while (
        other != vehicle and position < draft.length[vehicle] and draft.leader[draft.route[vehicle, position]] == leader
    ):
        target += 1
        put_in(draft, other, target, take_out(draft, vehicle, position))


@compiled
def _swap_ends(draft: ScheduleArrays, undo: Undo, position: int, target: int) -> None:
    for slot in range(2):
        vehicle, kept, taken = undo.vehicles[slot], target if slot else position, position if slot else target
        draft.length[vehicle] = kept + undo.lengths[1 - slot] - taken
        for offset in range(undo.lengths[1 - slot] - taken):
            draft.route[vehicle, kept + offset] = undo.routes[1 - slot, taken + offset]


@compiled
def change_scene(
    job: Job, draft: ScheduleArrays, diary: Diary, undo: Undo, dice: Dice, vehicle: int, planned: int
) -> bool:
    """Helps the last patient whom the vehicle waits for: with an earlier turn, or another crew at the site."""
    time_route(job, draft, vehicle)
    patient = draft.order[below(dice, planned)]
    for position in range(draft.length[vehicle] if chance(dice) < 0.7 else 0):
        awaited = draft.route[vehicle, position]
        patient = awaited if draft.ready[awaited] > draft.fetched[awaited] else patient
    copy(draft.order, undo.order, len(draft.order))
    copy(draft.crew_site, undo.crew_site, len(draft.crew_site))
    copy(draft.ready, undo.ready, len(draft.ready))
    site = job.site[patient]
    if chance(dice) < 0.5:
        _reorder(draft, dice, patient, planned)
    else:
        crew, partner = below(dice, len(job.roams)), below(dice, len(job.roams))
        source = draft.crew_site[crew]
        site = site if source != site else below(dice, job.needs.shape[0])
        if source == site or job.roams[crew]:
            return False
        if draft.crew_site[partner] == site:
            draft.crew_site[partner] = source
        draft.crew_site[crew] = site
        if not (is_covered(job, draft, source) and is_covered(job, draft, site)):
            undo_scene(draft, undo)
            return False
        plan_scene(job, draft, diary, source, planned)
    plan_scene(job, draft, diary, site, planned)
    return True


@compiled
def _reorder(draft: ScheduleArrays, dice: Dice, patient: int, planned: int) -> None:
    rank = 0
    while draft.order[rank] != patient:
        rank += 1
    target = below(dice, rank if chance(dice) < 0.7 else planned)
    step = 1 if target > rank else -1
    for at in range(rank, target, step):
        draft.order[at], draft.order[at + step] = draft.order[at + step], draft.order[at]
