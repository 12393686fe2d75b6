from contextlib import ExitStack

import pytest

from gateway.fix.harness import Peer, connect


@pytest.fixture
def market(serve):
    return serve(fix_port=0)


@pytest.fixture
def log_on():
    with ExitStack() as sockets:

        def log_on(address, target="BATS", sender="firm", more=None, next_out=1):
            connection = sockets.enter_context(connect(getattr(address, "fix_address", address)))
            peer = Peer(connection, sender, target, next_out)
            peer.answer = peer.logon(more)
            return peer

        yield log_on
