"""The scenario files that these tests play."""

from pathlib import Path

from nmsim.reference import EXAMPLES
from nmsim.scenario.file import find_scenarios

CASES = Path(__file__).parent.parent / "cases"


def scenarios_in(folder):
    """By names such as `examples/nms/hours`."""
    paths = map(Path, find_scenarios(str(folder)))
    return {path.relative_to(folder.parent).with_suffix("").as_posix(): path for path in paths}


EXAMPLE_FILES = scenarios_in(EXAMPLES)
CASE_FILES = scenarios_in(CASES)
