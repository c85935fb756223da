"""A patient's dealings with its family: it hears where the one goes whom it follows, and tells its own followers."""

from larrey.agents.protocols.peer.contents import FamilyPlan
from larrey.matchmaking.evacuation.ties import Ties


class Family:
    def __init__(self) -> None:
        self.ties = Ties()
        #: Where the patient wants to go for its family's sake, and in which vehicle.
        self.wish: FamilyPlan | None = None
        #: The hospital that it counts as parting to leave. One who is followed is held by its own.
        self.hospital: str | None = None
        self._heard: dict[str, FamilyPlan] = {}
        self._told: dict[str, FamilyPlan] = {}

    @property
    def escorted(self) -> str | None:
        return self.ties.follows if self.ties.is_escort else None

    def hear(self, sender: str, plan: FamilyPlan) -> None:
        self._heard[sender] = plan

    def is_behind(self, own: FamilyPlan) -> bool:
        """Whether there is anything to take in or to tell, given the patient's own booking."""
        return self._views(own) != (self.wish, self.hospital) or self._told != dict.fromkeys(self.ties.followers, own)

    def catch_up(self, own: FamilyPlan) -> list[str]:
        """Gives those who are to be told of the patient's own booking."""
        untold = [each for each in self.ties.followers if self._told.get(each) != own]
        self.wish, self.hospital = self._views(own)
        self._told = dict.fromkeys(self.ties.followers, own)
        return untold

    def _views(self, own: FamilyPlan) -> tuple[FamilyPlan | None, str | None]:
        follows, is_escort, settled, followers = self.ties
        wish = FamilyPlan(settled) if settled else None
        if follows and (heard := self._heard.get(follows)) and heard.hospital:
            wish = heard if is_escort else FamilyPlan(heard.hospital)
        wanted = wish.hospital if wish else None
        # Else it could swap hospitals with a follower for ever, each time for the follower's gain.
        return wish, (own.hospital or wanted) if followers and not follows else wanted
