import pytest

from tests.app.running import RunningApp


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with RunningApp(tmp_path_factory.mktemp("app") / "runs") as running:
        yield running
