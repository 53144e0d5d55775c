"""The built-in methods for facilities on locations. Each is imported when it is first used."""

from typing import TYPE_CHECKING

from qaptain.kinds.assignment import methods as _methods
from qaptain.kinds.assignment.methods import SEVERAL as SEVERAL
from qaptain.kinds.assignment.methods import SINGLE as SINGLE
from qaptain.kinds.assignment.methods import find_method as find_method

if TYPE_CHECKING:
    from qaptain.kinds.assignment.methods.baselines.drezner_ga import DreznerGA as DreznerGA
    from qaptain.kinds.assignment.methods.baselines.fuzzy_pso import FuzzyPSO as FuzzyPSO
    from qaptain.kinds.assignment.methods.baselines.hybrid_ga import HybridGA as HybridGA
    from qaptain.kinds.assignment.methods.baselines.mgrasp import MGRASP as MGRASP
    from qaptain.kinds.assignment.methods.baselines.nsga2 import NSGA2 as NSGA2
    from qaptain.kinds.assignment.methods.baselines.tabu import Tabu as Tabu
    from qaptain.kinds.assignment.methods.exact_search import Exact as Exact
    from qaptain.kinds.assignment.methods.forage.multi_objective import ParetoForage as ParetoForage
    from qaptain.kinds.assignment.methods.forage.single_objective import Forage as Forage
    from qaptain.kinds.assignment.methods.paper.bfo import BFO as BFO
    from qaptain.kinds.assignment.methods.paper.classic_bfo import ClassicBFO as ClassicBFO
    from qaptain.kinds.assignment.methods.paper.classic_mobfo import ClassicMOBFO as ClassicMOBFO
    from qaptain.kinds.assignment.methods.paper.mobfo import MOBFO as MOBFO
else:
    __all__, __getattr__ = _methods.__all__, _methods.__getattr__
