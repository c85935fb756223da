"""Successive shortest paths, run by a central board that hands each search to a patient.

Every patient posts its whole row of costs. The board holds all rows and the prices, and picks who moves next: the
patient with the best reduced cost. It sends that patient the cheapest step from each fleet or ward to each other.

The patient searches these for the cheapest chain that starts with itself: it takes a place from a holder, who takes
another's, and so on, until one takes a free place, concedes altogether, or takes the place that the first has left.
The deal passes along the chain, and each partner checks only that nothing has changed for it. The patient returns the
prices that its search implies. When nobody can gain, or the allowance of messages is spent, the board awards what it
holds, and the patients book that.
"""

from larrey.agents.protocols.market.board import Board
from larrey.agents.protocols.market.patient import MarketPatient
from larrey.agents.protocols.protocol import Protocol

MARKET = Protocol("market", MarketPatient, staff=(Board,))
