"""A Gymnasium environment in which an agent works a parent order. It needs `nmsim[gym]`."""

try:
    import gymnasium
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "nmsim.gym needs Gymnasium: pip install 'nmsim[gym]'", name="gymnasium"
    ) from None

from nmsim.gym.execution import ExecutionEnv

__all__ = ["ExecutionEnv"]

gymnasium.register("nmsim/Execution-v0", "nmsim.gym:ExecutionEnv")
