"""The loop around every method: epochs of search, with limits, exchange and saving between.

All slow work is done on other threads. This one only waits, so the clock and Ctrl-C
are heeded whatever the size of the problem, and while kernels compile.
"""

import logging
from contextlib import ExitStack, closing
from dataclasses import replace

from qaptain.core.errors import InputError
from qaptain.engine.loop import setup
from qaptain.engine.loop.bounding import Bounding
from qaptain.engine.loop.checkpoint import Checkpoints, seeded
from qaptain.engine.loop.checkpoint_file import CheckpointFile, Saved
from qaptain.engine.loop.epoch_exchange import Exchange
from qaptain.engine.loop.interrupts import Interrupts
from qaptain.engine.loop.progress import ProgressReporter
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.loop.stopping import STOPPED_BY_USER, Stopping
from qaptain.engine.pools.background import Background
from qaptain.engine.stages import Ending, Stage

log = logging.getLogger("qaptain")


def run_search(stage: Stage, settings: Settings) -> SearchState:
    """Run a stage and those that follow it, and return the state of the last."""
    settings = seeded(settings)
    path = settings.checkpoint
    file = None if path is None else CheckpointFile(path, stage, settings.seed)
    saved = file.load() if file else None
    earlier = saved.earlier if saved else []
    for ending in earlier:
        stage = _following(stage, ending) or stage
    while True:
        state = _run_stage(SearchState(stage, settings, earlier), file, saved)
        if stage.following is None or state.stop_reason in STOPPED_BY_USER:
            return state
        ending = Ending(state.statistics, state.solutions(), state.stop_reason)
        following = _following(stage, ending)
        state.statistics.runtime = state.elapsed  # making a stage counts as search
        if following is None:
            return state
        stage, earlier, saved = following, [*earlier, ending], None
        if stage.overtime:
            return _run_overtime(stage, settings, earlier)


def _following(stage: Stage, ending: Ending) -> Stage | None:
    return None if stage.following is None else stage.following(ending)


def _run_overtime(stage: Stage, settings: Settings, earlier: list[Ending]) -> SearchState:
    own = replace(
        settings, time_limit=None, iterations=stage.overtime, checkpoint=None, cluster=None
    )
    state = _run_stage(SearchState(stage, own, earlier), None, None)
    state.settings = settings
    if state.stop_reason not in STOPPED_BY_USER:
        state.stop_reason = earlier[-1].stop_reason
    return state


def _run_stage(state: SearchState, file: CheckpointFile | None, saved: Saved | None) -> SearchState:
    """Search until something says stop."""
    checkpoints, bounder = Checkpoints(state, file, saved), state.stage.bounder
    if state.formulation.settled:
        state.stop_reason = "optimal"
        return state
    with ExitStack() as stack:
        interrupts = stack.enter_context(Interrupts(file is not None))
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
