"""The scheduling problem for OR-Tools CP-SAT, the benchmark's rival.

It gets every advantage that keeps its answer comparable. All its time goes to the first aim, it sees only the red
patients, and it starts from the tuned search's first schedule. Responders of one kind at a site are a pool. Times are
whole hundredths of a minute, which is exact for the generated scenarios. The traffic must not change.
"""

from collections import defaultdict

import numpy as np
from ortools.sat.python import cp_model

from larrey.agents.solvers.schedule.arrays import NOBODY, RED, Job, ScheduleArrays

TICKS = 100


def ticks(minutes: float) -> int:
    return round(minutes * TICKS)


class Model:
    def __init__(self, job: Job, start: ScheduleArrays) -> None:
        self.job, self.start, self.model = job, start, cp_model.CpModel()
        self.minutes, self.sites = job.minutes[job.table_of_hour[0]], len(job.needs)
        self.patients = np.flatnonzero(job.colour == RED).tolist()
        self.horizon = ticks(start.arrives[self.patients].max())
        self.posts = [
            [self.choice(start.crew_site[crew] == site) for site in range(self.sites)] for crew in range(len(job.roams))
        ]
        for post in self.posts:
            self.model.add_exactly_one(post)
        self.ready = self.scene()
        self.last = self.moment(start.score[0])
        self.transport()
        self.model.minimize(self.last)

    def choice(self, hint: bool):
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, bool(hint))
        return variable

    def moment(self, hint: float):
        variable = self.model.new_int_var(0, self.horizon, "")
        self.model.add_hint(variable, ticks(hint))
        return variable

    def scene(self) -> dict:
        """A cumulative for each site and kind of responder, filled by those who are elsewhere or not yet there."""
        job, model, start = self.job, self.model, self.start
        profiles, kinds = np.unique(job.slowness, axis=0, return_inverse=True)
        pools, ready = defaultdict(list), {}
        for responder, kind in enumerate(kinds.tolist()):
            for site, there in enumerate(self.posts[job.crew[responder]]):
                journey = ticks(self.minutes[job.responder_place[responder], site])
                pools[site, kind].append(model.new_fixed_size_interval_var(0, journey, ""))
                pools[site, kind].append(model.new_optional_fixed_size_interval_var(journey, self.horizon, ~there, ""))
        for patient in self.patients:
            ready[patient] = 0
            for task in range(job.first_task[patient], job.first_task[patient + 1]):
                begins, lengths = self.moment(start.task_start[task]), {}
                model.add(begins >= ready[patient])
                for kind in np.flatnonzero(profiles[:, job.task_skill[task]]).tolist():
                    chosen = self.choice(kinds[start.by[task]] == kind)
                    lengths[chosen] = ticks(job.task_minutes[task] * profiles[kind, job.task_skill[task]])
                    pools[job.site[patient], kind].append(
                        model.new_optional_fixed_size_interval_var(begins, lengths[chosen], chosen, "")
                    )
                model.add_exactly_one(lengths)
                ready[patient] = begins + sum(chosen * length for chosen, length in lengths.items())
        for (_, kind), intervals in pools.items():
            model.add_cumulative(intervals, [1] * len(intervals), int((kinds == kind).sum()))
        return ready

    def transport(self) -> None:
        """Each vehicle has slots in turn, and each slot may take one patient from a site to a hospital."""
        job, model, start = self.job, self.model, self.start
        hospitals, slots = range(job.ward.shape[1]), len(self.patients) // len(job.seats) + 3
        ways = [(site, hospital) for site in range(self.sites) for hospital in hospitals]
        taken, admitted = defaultdict(list), defaultdict(list)
        for vehicle in range(len(job.seats)):
            route = [each for each in start.route[vehicle, : start.length[vehicle]].tolist() if each in self.ready]
            post, home = self.posts[job.carries[vehicle]], job.vehicle_place[vehicle]
            assert job.carries[vehicle] != NOBODY
            free, whence = (
                sum(there * ticks(self.minutes[home, site]) for site, there in enumerate(post)),
                dict(enumerate(post)),
            )
            for slot in range(max(slots, len(route))):
                hinted = route[slot] if slot < len(route) else None
                way = {
                    each: self.choice(hinted is not None and each == (job.site[hinted], start.hospital[hinted]))
                    for each in ways
                }
                rider = {each: self.choice(each == hinted) for each in self.patients}
                loads = self.moment(0 if hinted is None else start.leaves[hinted] - job.load)
                model.add(sum(way.values()) <= sum(whence.values()))
                for site in range(self.sites):
                    fetched = sum(way[site, hospital] for hospital in hospitals)
                    model.add(fetched == sum(chosen for each, chosen in rider.items() if job.site[each] == site))
                    drive = sum(there * ticks(self.minutes[place, site]) for place, there in whence.items())
                    for hospital in hospitals:
                        model.add(loads >= free + drive).only_enforce_if(way[site, hospital])
                arrival = loads + sum(
                    chosen * ticks(job.load + self.minutes[site, self.sites + h]) for (site, h), chosen in way.items()
                )
                for each, chosen in rider.items():
                    model.add(loads >= self.ready[each]).only_enforce_if(chosen)
                    taken[each].append(chosen)
                model.add(arrival <= self.last)
                whence = {self.sites + h: sum(way[site, h] for site in range(self.sites)) for h in hospitals}
                for hospital in hospitals:
                    admitted[hospital].append(whence[self.sites + hospital])
                free = arrival + ticks(job.handover)
        for choices in taken.values():
            model.add_exactly_one(choices)
        for hospital, counts in admitted.items():
            model.add(sum(counts) <= job.beds[job.ward[0, hospital]])


def last_red(job: Job, start: ScheduleArrays, seconds: float) -> float:
    """Building the model is not counted."""
    built = Model(job, start)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    # Otherwise presolving spoils the start.
    solver.parameters.keep_all_feasible_solutions_in_presolve = True
    is_found = solver.solve(built.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value / TICKS if is_found else start.score[0]
