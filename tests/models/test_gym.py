import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from nmsim import InputError
from nmsim.gym import ExecutionEnv


def episode(env, seed, policy=None):
    env.action_space.seed(seed)
    steps, over = [env.reset(seed=seed)[0].tolist()], False
    while not over:
        action = policy if policy is not None else env.action_space.sample() / 20
        observation, reward, over, _, info = env.step(action)
        steps.append((observation.tolist(), reward))
    return steps, info


@pytest.fixture(params=["model", "recording"])
def market(request, small_day):
    return {"model": "small"} if request.param == "model" else {"files": small_day.folder}


def test_it_passes_gymnasiums_checks(market):
    check_env(gymnasium.make("nmsim/Execution-v0", **market, steps=5).unwrapped)


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_a_seed_repeats_it_and_the_rewards_add_up_to_the_shortfall(market, side):
    env = ExecutionEnv(**market, side=side, qty=3_000, steps=10)
    steps, info = episode(env, 1)
    assert (steps, info) == episode(env, 1) != episode(env, 2)
    assert info["filled"] == 3_000
    paper = 3_000 * info["arrival_price"]
    cost = (info["value"] - paper) * (1 if side == "buy" else -1) + info["fees"]
    assert sum(reward for _, reward in steps[1:]) == pytest.approx(float(-10_000 * cost / paper))


def test_it_never_trades_more_than_the_parent():
    env = ExecutionEnv("large", qty=2_000, duration="1m", start="09:31")
    for seed in range(5):
        assert episode(env, seed, np.ones(env.action_space.shape))[1]["filled"] == 2_000


def test_a_recording_warns_of_a_parent_that_it_cannot_answer_for(small_day):
    env = ExecutionEnv(files=small_day.folder, qty=200_000, steps=3)
    assert episode(env, 1)[1]["warnings"]


@pytest.mark.parametrize(
    "wrong", [{"side": "long"}, {"qty": 0}, {"start": "15:58"}, {"venues": ["LSE"]}, {"steps": 0}]
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        ExecutionEnv(**wrong)
