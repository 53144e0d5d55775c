"""The loop around every method: epochs of search, with limits, exchange and saving between.

All slow work is done on other threads. This one only waits, so the clock and Ctrl-C
are heeded whatever the size of the problem, and while kernels compile.
"""

import logging
from contextlib import ExitStack, closing
from typing import Any

from qaptain.core.errors import InputError
from qaptain.engine.formulation import Formulation, LowerBound
from qaptain.engine.loop import setup
from qaptain.engine.loop.bounding import Bounding
from qaptain.engine.loop.checkpoint import Checkpoints
from qaptain.engine.loop.epoch_exchange import Exchange
from qaptain.engine.loop.interrupts import Interrupts
from qaptain.engine.loop.progress import ProgressReporter
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.loop.stopping import Stopping
from qaptain.engine.method import BaseMethod
from qaptain.engine.pools.background import Background

log = logging.getLogger("qaptain")


def run_search(
    formulation: Formulation,
    method: BaseMethod[Any, Any],
    settings: Settings,
    bounder: LowerBound | None = None,
) -> SearchState:
    """Search until something says stop."""
    state = SearchState(formulation, method, settings)
    checkpoints = Checkpoints(state)
    checkpoints.resume()
    if formulation.settled:
        state.stop_reason = "optimal"
        return state
    with ExitStack() as stack:
        interrupts = stack.enter_context(Interrupts(settings.checkpoint is not None))
        background = stack.enter_context(closing(Background()))
        progress = ProgressReporter(state)
        stopping = Stopping(state, interrupts, while_waiting=progress.report_if_due)
        bounding = stack.enter_context(closing(Bounding(state, stopping, background, bounder)))
        exchange = setup.start_workers(state, stopping, background, checkpoints.last, stack)
        if exchange is not None:
            try:
                bounding.bound_if_due()
                while not stopping.is_over() and exchange.await_workers():
                    exchange.run_epoch()
                    progress.report()
                    checkpoints.save_if_due(exchange)
                    bounding.bound_if_due()
            except ConnectionError as error:
                _end_without_cluster(state, exchange, error)
            checkpoints.save(exchange)
        state.statistics.runtime = state.elapsed
    return state


def _end_without_cluster(state: SearchState, exchange: Exchange, error: ConnectionError) -> None:
    if not state.statistics.epochs:
        raise InputError(f"The cluster cannot be used: {error}.") from None
    log.warning("The search ends early, since the cluster is lost: %s.", error)
    state.stop_reason, exchange.resumable = "cluster_lost", False
