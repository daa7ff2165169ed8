"""The app in a process of its own, driven as its form's script drives it."""

import os
import secrets
import subprocess
import sys
import time
from urllib.parse import urlsplit

import requests

PATIENCE_S = 300


class RunningApp:
    def __init__(self, folder, port=0):
        self.folder = folder.resolve()
        self.home = self.folder.parent / "home"
        self.home.mkdir(exist_ok=True)
        # Whatever it wrote outside its folder would most likely land here.
        places = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "TMPDIR", "HARMATTAN_CACHE")
        options = ["--no-browser", "--port", str(port), "--folder", str(folder)]
        self.process = subprocess.Popen(
            [sys.executable, "-m", "harmattan", "app", *options],
            stdout=subprocess.PIPE,
            text=True,
            cwd=self.home,
            env=os.environ | dict.fromkeys(places, str(self.home)),
        )
        self.url = self.process.stdout.readline().split()[-1]
        self.port = urlsplit(self.url).port
        self.origin = f"http://127.0.0.1:{self.port}"
        self.http = requests.Session()
        self.http.trust_env = False

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.wait()

    def wait(self):
        """Its workers share its output, which therefore closes only once they have ended too."""
        if not self.process.stdout.closed:
            self.process.communicate(timeout=PATIENCE_S)

    def get(self, path="", **options):
        return self.http.get(self.url + path, timeout=PATIENCE_S, **options)

    def post(self, path, **options):
        options.setdefault("headers", {"Origin": self.origin})
        return self.http.post(self.url + path, timeout=PATIENCE_S, **options)

    def upload(self, name, content, drop=None):
        drop = drop or secrets.token_hex(4)
        return self.post(f"uploads/{drop}", params={"name": name}, data=content).json()["path"]

    def preview(self, study, key, values):
        return self.post(f"new/{study}/preview", params={"key": key}, json=values).json()

    def start(self, study, values, name=""):
        return self.post(f"new/{study}/run", params={"run-name": name}, json=values).json()["id"]

    def until(self, job, *states):
        for _ in range(PATIENCE_S * 20):
            status = self.get(f"jobs/{job}").json()
            if status["state"] in (*states, "done", "failed", "cancelled"):
                return status
            time.sleep(0.05)
        raise AssertionError(f"still {status}")

    def run(self, study, values, name=""):
        return self.until(self.start(study, values, name))
