"""The seating of the Diamond Princess and of made ships, which decides who sits close to whom.

Tables are 0.8 m across, so people face each other at 1.2 m. All are chosen values.
"""

from shipsim._making.seating import row, station, table

TABLE_OF_8 = table(8, width_m=0.8, apart_m=0.6).turned()
TABLE_OF_6 = table(6, width_m=0.8, apart_m=0.6).turned()
TABLE_OF_4 = table(4, width_m=0.8, apart_m=0.6)
NARROW_AISLE_M, WIDE_AISLE_M = 1.2, 1.6
DECK_CHAIRS = row(4)
BENCH = row(2)
WORKTOP = table(4, width_m=1.2, apart_m=1.6)
DESKS = table(2, width_m=1.2)
STAND = station()
BED = station(2.0)
MACHINE = station(2.4)
