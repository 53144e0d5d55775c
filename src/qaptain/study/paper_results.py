"""The figures of the paper.

Parvandeh, Ünveren, White, Boroumand and Soltani, "Bacteria Foraging Algorithm with
Genetic Operators for the Solution of QAP and mQAP".
"""

TABLE_2 = {
    "esc16a": (68, 90),
    "esc16h": (996, 1100),
    "esc32e": (2, 10),
    "esc32f": (2, 14),
    "esc128": (64, 252),
    "had12": (1652, 1792),
    "had14": (2724, 2978),
    "had16": (3720, 3998),
    "had20": (6922, 7314),
    "lipa20a": (3683, 3888),
    "lipa20b": (27076, 34186),
    "lipa50b": (1210244, 1528076),
    "scr12": (31410, 40288),
    "scr20": (110030, 192596),
}
"""The optimum, which the proposed method is reported to reach, and the original BFO's cost."""

TABLE_4_METHODS = "mgrasp", "fuzzy-pso", "nsga2", "classic-mobfo", "mobfo"
TABLE_4: dict[str, tuple[float | None, ...]] = {
    "KC10-2fl-1rl": (60364, 0, 0, 36304, 0),
    "KC10-2fl-2rl": (77505, 0, 0, 0, 0),
    "KC10-2fl-3rl": (65790, 0, 0, 20828, 0),
    "KC10-2fl-4rl": (10145, 0, 0, 2274.2, 0),
    "KC10-2fl-5rl": (37627, 0, 0, 78350, 0),
    "KC10-2fl-1uni": (2355, 0, 0, 6297.9, 0),
    "KC10-2fl-2uni": (8580.9, 0, 0, 0, 0),
    "KC10-2fl-3uni": (462.03, 0, 0, 427.85, 0),
    "KC20-2fl-1rl": (1000400, None, 86505, 335060, 1413.1),
    "KC20-2fl-2rl": (5240300, None, 2507500, 4864900, 1443500),
    "KC20-2fl-1uni": (14341, None, 3084.4, 11162, 699.28),
    "KC20-2fl-2uni": (535300, None, 523990, 852360, 347350),
}
"""Each method's GD. The row of KC10-2fl-5rl is misprinted, and this is its likely reading."""

FIGURES = {4: "KC10-2fl-1rl", 5: "KC10-2fl-1uni", 6: "KC20-2fl-1rl", 7: "KC20-2fl-1uni"}
