"""The least that a protocol can be: each patient claims the best bed, then the best vehicle, that has not refused it.

Nobody trades, and nobody looks again at what a later change frees.
"""

from larrey.agents.kit import Kind, PatientAgent, Protocol, Topic


class FirstCome(PatientAgent):
    def on_matched(self):
        self.asked, self.refused = {}, set()
        return self.claim_best(Kind.HOSPITAL)

    def on_granted(self, kind):
        return self.claim_best(Kind.VEHICLE) if kind is Kind.HOSPITAL else ()

    def on_refused(self, kind):
        self.refused.add((kind, self.asked[kind]))
        return self.claim_best(kind)

    def claim_best(self, kind):
        topic = Topic("claim", kind)
        if kind is Kind.HOSPITAL:
            # A vehicle is of no use without a bed.
            yield from self.release(Kind.VEHICLE, topic)
        suiting = self.valuation.hospitals if kind is Kind.HOSPITAL else self.valuation.fleet_of
        scores = {each: self.valuation.score(self.holding.having(kind, each)) for each in suiting}
        if left := [each for each, score in scores.items() if score and (kind, each) not in self.refused]:
            self.asked[kind] = min(left, key=scores.get)
            yield from self.claim(kind, self.asked[kind], topic)


PROTOCOL = Protocol("first-come", FirstCome)
