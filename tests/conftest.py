import os
import socket
from pathlib import Path

import pytest

import harmattan
from harmattan.cli.main import main


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test has its own folder and cache, and can reach loopback only."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HARMATTAN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    connect = socket.socket.connect

    def loopback_only(self, address):
        assert isinstance(address, str | bytes) or address[0] in ("127.0.0.1", "::1", "localhost")
        return connect(self, address)

    monkeypatch.setattr(socket.socket, "connect", loopback_only)


@pytest.fixture(scope="session")
def default_run():
    return harmattan.screen()


@pytest.fixture(scope="session")
def default_outputs(default_run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    default_run.save(folder)
    return folder


@pytest.fixture
def cli(capsys):
    """Run the command, check its exit status, and give what it printed."""

    def run(*arguments, status=0):
        got = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert got == status, printed.err
        if status == 2:
            assert printed.err.count("\n") == 1 and printed.out == ""
        return printed

    return run


@pytest.fixture(scope="session")
def real():
    folder = os.environ.get("HARMATTAN_REAL_DATA")
    if not folder:
        pytest.skip("HARMATTAN_REAL_DATA does not name a folder of real files")
    return Path(folder)
