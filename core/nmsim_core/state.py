"""The base of everything that a node holds."""

from mypy_extensions import mypyc_attr


@mypyc_attr(serializable=True)
class State:
    """Compiled classes can be pickled only if they say so, and checkpoints pickle whole nodes."""
