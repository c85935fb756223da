"""A minute before which no schedule can have brought in the last of some patients.

The scene gives the soonest that the first, second, ... of them can be ready. The vehicles give `route_bound`, and a
linear programme that counts journeys and forgets their order:

    x[c,v,s,h]   patients of colour c that vehicle v brings from site s to hospital h
    n[v,s,h]     its trips for them            b[v,s,h]   its journeys back from h to s
    f[v,s]       whether it starts at s        e[v,h]     whether it ends at h
    z[v,j]       whether it is the j-th to start loading

    all carried    sum of x over a colour = as many as have a bed, and no more from a site than are there
    wards          sum of x over a ward <= its beds
    seats          red and yellow x + green x / seats <= n
    continuity     trips from s = f + journeys back to s;  trips to h = e + journeys back from h
    start          t[v] >= its soonest start at s if f[v,s];  t[v] >= the j-th readiness if z[v,j]
    end            t[v] + its driving, loading and all handovers but the last <= T
"""

from itertools import combinations

import numpy as np

from larrey.agents.solvers.programme import Aim, Programme, Term
from larrey.agents.solvers.schedule.arrays import GREEN, HOURS_IN_A_WEEK, NEVER, NOBODY, Job
from larrey.agents.solvers.schedule.route_bound import route_bound
from larrey.environment.geometry import Flags, Floats, Ints

#: With more vehicles, or more combinations of one with a site and a hospital, the linear programme takes too long.
_MOST_VEHICLES, _MOST_CELLS = 60, 2500


def lower_bound(job: Job, colours: tuple[int, ...], horizon: float) -> float:
    """`horizon` is any schedule's own value.

    A bound must grant the best traffic of all its hours, so it is also taken up to each hour at which that improves:
    a schedule either ends before then, or is no sooner than that.
    """
    hours = np.arange(int((horizon + job.minute_of_start) // 60) + 1)[:HOURS_IN_A_WEEK]
    # Tables are numbered from the slowest traffic to the fastest.
    quickenings = 1 + np.flatnonzero(np.diff(np.maximum.accumulate(job.table_of_hour[hours])))
    return max(_bound_until(job, colours, end) for end in (horizon, *(60 * quickenings - job.minute_of_start - 1e-6)))


def _bound_until(job: Job, colours: tuple[int, ...], horizon: float) -> float:
    chosen = np.isin(job.colour, colours) & job.hospital_toll.any(axis=1)
    if not (count := int((chosen & (job.first_hospital != NOBODY)).sum())) or horizon <= 0:
        return 0.0
    sites, hours = len(job.needs), np.arange(int((horizon + job.minute_of_start) // 60) + 1)[:HOURS_IN_A_WEEK]
    direct = np.stack([job.minutes[job.table_of_hour[hours]].min(axis=0), job.minutes[0]])
    empty = _by_any_way(direct)
    heads = _heads(job, empty)
    readiness = _readiness(job, chosen, heads, empty)[:count]
    modes = job.flies.astype(int)
    there = job.vehicle_free[:, None] + empty[modes, job.vehicle_place, :sites]
    onward = direct[modes, :sites, sites:]

    soonest, tails = [], []
    for patient in np.flatnonzero(chosen).tolist():
        legs = np.where(job.hospital_toll[patient] > 0, onward[:, job.site[patient]], NEVER).min(axis=1)
        legs = np.where(job.vehicle_toll[patient] > 0, legs + job.load, NEVER)
        soonest.append((np.maximum(there[:, job.site[patient]], heads[patient]) + legs).min())
        tails.append(legs.min())
    bound = max(sorted(soonest)[count - 1], readiness[-1] + min(tails))
    firsts = np.full(sites, NEVER)
    np.minimum.at(firsts, job.site[chosen], heads[chosen])
    starts, back = np.maximum(there, firsts), empty[:, sites : direct.shape[2], :sites].transpose(0, 2, 1)
    if bound < horizon and len(onward) <= _MOST_VEHICLES and onward.size <= _MOST_CELLS:
        bound = max(bound, _Fleet(job, chosen, onward, back[modes]).bound(starts, readiness))
    if bound < horizon and GREEN not in colours:
        suits = (job.site[chosen] == np.arange(sites)[:, None]) @ (job.hospital_toll[chosen] > 0)
        trips = np.where(suits, direct[:, :sites, sites:] + job.load, NEVER)
        beds = [job.beds[np.unique(wards)].sum() for wards in job.ward[chosen].T]
        supply = np.append(np.bincount(job.site[chosen], minlength=sites), beds).clip(max=count)
        able = job.vehicle_toll[chosen].any(axis=0)
        bound = max(bound, route_bound(starts[able], trips, back + job.handover, modes[able], supply, count, horizon))
    return float(min(bound, horizon))


def _by_any_way(direct: Floats) -> Floats:
    """Stated minutes may make a detour the quicker way, and a vehicle may take it for other patients."""
    minutes = direct.copy()
    for via in range(minutes.shape[2]):
        minutes = np.minimum(minutes, minutes[:, :, via, None] + minutes[:, None, via])
    return minutes


def _arrivals(job: Job, empty: Floats) -> Floats:
    tables = job.responder_flies.astype(int)
    return np.asarray(job.responder_free[:, None] + empty[tables, job.responder_place, : len(job.needs)])


def _heads(job: Job, empty: Floats) -> Floats:
    """When each patient would be ready with all the responders to itself."""
    arrivals, heads = _arrivals(job, empty), job.release.copy()
    slowness = np.where(job.slowness > 0, job.slowness, NEVER)
    for patient, site in enumerate(job.site.tolist()):
        for task in range(job.first_task[patient], job.first_task[patient + 1]):
            ends = (
                np.maximum(arrivals[:, site], heads[patient])
                + job.task_minutes[task] * slowness[:, job.task_skill[task]]
            )
            heads[patient] = ends.min()
    return heads


def _readiness(job: Job, chosen: Flags, heads: Floats, empty: Floats) -> Floats:
    """The j-th is ready no sooner than the j-th head, nor than any group of skills can have done the j least jobs."""
    readiness, skills = np.sort(heads[chosen]), job.needs.shape[1]
    work = np.zeros((len(job.colour), skills))
    np.add.at(work, (np.repeat(np.arange(len(work)), np.diff(job.first_task)), job.task_skill), job.task_minutes)
    pace = np.divide(1, job.slowness, out=np.zeros_like(job.slowness), where=job.slowness > 0)
    arrivals = _arrivals(job, empty).min(axis=1)
    for group in (list(each) for size in range(1, skills + 1) for each in combinations(range(skills), size)):
        able = np.flatnonzero(pace[:, group].any(axis=1))
        able = able[arrivals[able].argsort()]
        speeds, needed = pace[able][:, group].max(axis=1), np.sort(work[chosen][:, group].sum(axis=1)).cumsum()
        # With the first k to arrive at work, and the others not needed yet.
        ends = (needed[:, None] + (speeds * arrivals[able]).cumsum()) / speeds.cumsum()
        readiness = np.maximum(readiness, np.where(needed > 0, ends.min(axis=1), 0))
    return readiness


class _Fleet:
    def __init__(self, job: Job, chosen: Flags, onward: Floats, back: Floats) -> None:
        self._job, self._programme = job, Programme()
        self._v, self._s, self._h = (each.ravel() for each in np.indices(onward.shape))
        self._shape, self._most = onward.shape, int(chosen.sum())
        self._n = self._counts(onward.ravel() < NEVER)
        self._b = self._counts(back.ravel() < NEVER)
        self._busy = [
            Term(self._v, each, np.where(legs < NEVER, legs, 0).ravel())
            for each, legs in ((self._n, onward), (self._b, back))
        ]
        colours, cells = np.unique(job.colour[chosen]).tolist(), np.arange(len(self._v))
        loads = {colour: self._add_colour(chosen & (job.colour == colour)) for colour in colours}
        self._last_load = job.seats if GREEN in colours else np.ones(len(job.seats))
        seats = (Term(cells, x, 1 / job.seats[self._v] if colour == GREEN else 1) for colour, x in loads.items())
        self._programme.constrain(len(cells), *seats, Term(cells, self._n, -1), upper=0)
        wards = (Term(job.ward[job.colour == colour][0, self._h], x) for colour, x in loads.items())
        self._programme.constrain(len(job.beds), *wards, upper=job.beds)

    def _counts(self, allowed: Flags) -> Ints:
        return self._programme.variables(allowed * self._most, whole=False)

    def _add_colour(self, patients: Flags) -> Ints:
        job, (_, sites, _) = self._job, self._shape
        allowed = np.zeros(self._shape, bool)
        for site in range(sites):
            here = patients & (job.site == site)
            allowed[:, site] = (job.vehicle_toll[here] > 0).T @ (job.hospital_toll[here] > 0)
        x = self._counts(allowed.ravel())
        self._programme.constrain(1, Term(0, x), lower=(patients & (job.first_hospital != NOBODY)).sum())
        self._programme.constrain(sites, Term(self._s, x), upper=np.bincount(job.site[patients], minlength=sites))
        self._busy.append(Term(self._v, x, job.load + job.handover))
        return x

    def bound(self, starts: Floats, readiness: Floats) -> float:
        programme, (vehicles, sites, hospitals) = self._programme, self._shape
        f = programme.variables((starts < NEVER).ravel(), whole=False)
        e = programme.variables(np.ones(vehicles * hospitals), whole=False)
        for ends, cells in ((f, self._v * sites + self._s), (e, self._v * hospitals + self._h)):
            flows = Term(cells, self._n), Term(cells, self._b, -1), Term(np.arange(len(ends)), ends, -1)
            programme.constrain(len(ends), *flows, lower=0, upper=0)
        of_f, everyone = np.arange(vehicles).repeat(sites), np.arange(vehicles)
        programme.constrain(vehicles, Term(of_f, f), upper=1)
        # Without this, a vehicle could drive in a circle that it never came to.
        programme.constrain(vehicles, Term(self._v, self._n), Term(of_f, f, -self._most), upper=0)

        ranks = min(vehicles, len(readiness))
        z, of_z = programme.variables(np.ones(vehicles * ranks), whole=False), everyone.repeat(ranks)
        programme.constrain(vehicles, Term(of_z, z), Term(of_f, f, -1), lower=0, upper=0)
        programme.constrain(ranks, Term(np.tile(np.arange(ranks), vehicles), z), upper=1)
        end = programme.variables([np.inf], whole=False)
        spared = Term(of_f, f, -self._job.handover * self._last_load[of_f])
        for start in (
            Term(of_f, f, np.where(starts < NEVER, starts, 0).ravel()),
            Term(of_z, z, np.tile(readiness[:ranks], vehicles)),
        ):
            programme.constrain(vehicles, start, *self._busy, spared, Term(everyone, end, -1), upper=0)
        bound = programme.minimise(Aim(end, np.ones(1))).bound
        return bound if np.isfinite(bound) else 0.0
