"""The pilot as an experiment: the same days of a model, played in each group."""

from __future__ import annotations

from msgspec.structs import replace

from nmsim.inputs.errors import InputError
from nmsim.jobs.models.play import ModelDay, play_days
from nmsim.runtime.tasks import Workers
from nmsim.strategy.user_code import UserCode
from nmsim.tables.folder import EXPERIMENT, GRID, SUMMARY, WORK, RunFolder
from nmsim_core.model.security import EDITIONS, PILOT_GROUPS

FORMAT = 1


def play_pilot(
    day: ModelDay, seeds: int, folder: RunFolder, workers: Workers, force: bool, code: UserCode
) -> None:
    """The seeds count up from the day's. Each run has a folder within `folder`."""
    if not EDITIONS[day.cluster.edition].pilot:
        raise InputError(f"the edition {day.cluster.edition} has no pilot")
    if folder.has(SUMMARY) or folder.has(GRID):
        raise InputError(f"{folder.name} holds another kind of run; choose another folder")
    if folder.has(EXPERIMENT) and not force:
        raise InputError(f"{folder.name} holds a finished experiment; replace it with --force")
    folder.check_free(force)
    days = {
        f"{group}-{seed}": replace(day, group=group, seed=seed)
        for group in PILOT_GROUPS
        for seed in range(day.seed, day.seed + seeds)
    }
    runs = [(each, RunFolder(f"{folder.name.rstrip('/')}/{name}")) for name, each in days.items()]
    for _, each in runs:
        each.check_free(force or folder.has(WORK))
    play_days(runs, folder, workers, code)
    folder.write_json(EXPERIMENT, {"format": FORMAT, "runs": list(days)})
    folder.remove(WORK)
