import os

import pytest


@pytest.fixture(autouse=True)
def _no_other_credentials(_own_environment, tmp_path):
    """Keep the clients from this user's keys, and from a cloud's metadata address."""
    for name in list(os.environ):
        if name.startswith(("AWS_", "FSSPEC_", "SSH_")):
            del os.environ[name]
    os.environ.update(HOME=str(tmp_path), AWS_EC2_METADATA_DISABLED="true")
    os.environ.update(NO_PROXY="127.0.0.1", no_proxy="127.0.0.1")
