import sys

import pytest

from ffp.cluster.session import ray_session


@pytest.fixture(scope="module")
def ray_of_the_caller():
    """One private Ray for a module, which stands for a caller's own."""
    with ray_session(None, 2):
        yield
        assert sys.modules["ray"].is_initialized()
