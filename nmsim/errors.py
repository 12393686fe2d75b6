"""The one exception that bad input raises."""


class InputError(ValueError):
    """A file, field or argument is wrong. The message names which, and why."""
