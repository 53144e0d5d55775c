"""The compiled form of a rule: the test that each pair of its members must pass."""

from enum import IntEnum


class PairTest(IntEnum):
    """What two locations must be. The last two compare their distance with the rule's limit."""

    DIFFERENT = 0
    AT_LEAST = 1
    AT_MOST = 2
    SAME = 3  # the kernels never meet it, as such members are merged into one item
    FEW = 4  # no test of pairs: at most so many of the members share a location
