"""Running ``qaptain app`` as a user would, and asking it things."""

import contextlib
import subprocess
import sys
import time

import requests


class App:
    def __init__(self, folder, *arguments):
        command = [sys.executable, "-m", "qaptain", "app", "--no-browser", *map(str, arguments)]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        self.folder, self.address = folder, self.process.stdout.readline().strip()
        self.session = requests.Session()
        self.session.trust_env = False  # no proxy

    def close(self):
        self.process.terminate()
        self.process.wait()
        self.process.stdout.close()

    def request(self, method, path, **options):
        return self.session.request(method, self.address + path, timeout=300, **options)

    def ask(self, path, body=None, method=None):
        answer = self.request(method or ("GET" if body is None else "POST"), path, json=body)
        assert answer.ok, answer.text
        return answer.json()

    @property
    def document(self):
        return self.ask("project")["document"]

    def upload(self, name, content):
        return self.request("POST", "files", params={"name": name}, data=content).json()["digest"]

    def begin(self, files=(), alternatives=(), **inputs):
        """Replace the whole project."""
        digests = {name: self.upload(name, content) for name, content in dict(files).items()}
        setup = {"files": digests, "inputs": inputs}
        document = {"setup": setup, "tracing": None, "alternatives": alternatives}
        self.ask(
            "project", {"revision": self.ask("project")["revision"], "document": document}, "PUT"
        )
        return setup

    def search_until(self, holds):
        for _ in range(6000):
            if holds(search := self.ask("project")["search"]):
                return search
            time.sleep(0.05)
        raise AssertionError(search)

    def solved(self, seconds=None):
        self.ask("search", {"seconds": seconds})
        return self.search_until(lambda search: not search["running"])

    def saved(self, layout=-1):
        return self.ask(f"layouts/{self.document['alternatives'][layout]['id']}/file.json")


def running(folder, *arguments):
    return contextlib.closing(App(folder, *arguments))
