"""A market: patients post what other vehicles and beds would be worth to them, and trade in chains and rings.

The board is a notice board. It keeps the postings, shows the best ask from each fleet or ward to each
other, and gives one patient at a time a look. It searches nothing and decides no trade.

A patient who looks works out the cheapest chain that starts with itself: it takes a place from a holder,
who takes another's, and so on, until one takes a free place, concedes altogether, or takes the place that
the first has left, which makes a ring. The deal passes along the chain, and each partner agrees or
declines by its own valuation. The patient also posts the prices that its search implies. The next look
goes to whoever, at those prices, has most to gain, so nobody is asked who cannot. When nobody can, or the
allowance of messages is spent, the board's holdings are awarded and booked.
"""

from larrey.agents.protocols.market.board import Board
from larrey.agents.protocols.market.patient import MarketPatient
from larrey.agents.protocols.protocol import Protocol

MARKET = Protocol("market", MarketPatient, staff=(Board,))
