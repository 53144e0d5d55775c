"""A seating plan: tables of four, with as little liking as possible split between them."""

import itertools

import qaptain

liking = [("guest 1", "guest 2", "liking")]
for circle in "ABC", "DEFG", "HI", "JK":
    liking += [(one, two, 2) for one, two in itertools.combinations(circle, 2)]
liking += [("C", "H", 1), ("G", "J", 1), ("I", "K", 1)]

problem = qaptain.read(
    flow=liking,
    tables=[("name", "seats"), ("window", 4), ("middle", 4), ("door", 4)],
    together=[("C", "J")],
    apart=[("A", "H")],
    fixed={"D": "window"},
)
solution = qaptain.solve(problem)
for table, seated in solution.facilities_at.items():
    print(f"{table}: {' '.join(seated)}")
print("Liking that is split up:", solution.cost, "(proven least)" if solution.optimal else "")
solution.save("seating.html")
