"""Runs a search for the coordinator, and remembers what it last found."""

from typing import Literal

from larrey.agents.solvers.schedule.arrays import NOBODY, Job, ScheduleArrays
from larrey.agents.solvers.schedule.budget import Budget
from larrey.agents.solvers.schedule.nsa import nsa
from larrey.agents.solvers.schedule.nsa_first_plans import FirstPlan
from larrey.agents.solvers.schedule.reading_off import activities
from larrey.agents.solvers.schedule.tuned import tuned
from larrey.agents.solvers.schedule.workload import Workload
from larrey.environment.agenda import Activity, ScheduleSituation
from larrey.matchmaking.problem import TransportProblem

Method = Literal["tuned", "nsa"]
#: The last arrivals in order of colour, or the weighted arrivals alone.
ScheduleAim = Literal["last", "weighted"]


class Planner:
    def __init__(
        self, method: Method, budget: Budget, aim: ScheduleAim = "last", first_plan: FirstPlan = "genetic"
    ) -> None:
        self.method, self._aim, self._budget, self._first_plan = method, aim, budget, first_plan
        self._problem: TransportProblem | None = None
        self._is_warm = False
        self._answers: dict[int, list[Activity]] = {}
        #: Why each patient of the last schedule is not carried, and who has had to go from site to site.
        self.obstacles: dict[str, str] = {}
        self.roaming: set[str] = set()

    def activities(self, request: int, situation: ScheduleSituation) -> list[Activity]:
        if request not in self._answers:
            self._answers[request] = self._planned(situation)
        return self._answers[request]

    def _planned(self, situation: ScheduleSituation) -> list[Activity]:
        if self._problem is None or self._problem.world is not situation.world:
            self._problem = TransportProblem(situation.world)
        workload = Workload(situation, self._problem)
        self.obstacles, job = workload.obstacles, workload.job
        if not workload.patients:
            return []
        if self._budget.seconds and not self._is_warm:
            # Compiling or loading the search is no part of its time.
            self._search(job, Budget(iterations=10), "random")
            self._is_warm = True
        draft = self._search(job, self._budget, self._first_plan)
        for patient, vehicle in zip(workload.patients, draft.vehicle.tolist(), strict=True):
            if vehicle != NOBODY:
                del self.obstacles[patient.id]
        self.roaming |= {each.id for each, crew in zip(workload.responders, job.crew, strict=True) if job.roams[crew]}
        return activities(workload, draft, list(situation.world.hospitals))

    def _search(self, job: Job, budget: Budget, first_plan: FirstPlan) -> ScheduleArrays:
        return (
            tuned(job, budget, self._aim == "weighted")
            if self.method == "tuned"
            else nsa(job, budget, first_plan).draft
        )
