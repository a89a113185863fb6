# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the built ftreduce: the one that $FTREDUCE names, or the staged one."""

import json
import os
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
BINARY = os.environ.get("FTREDUCE", HERE.parents[1] / "build/stage/bin/ftreduce")
# So that a sanitizer's finding cannot pass for a refusal.
SANITIZERS = {"ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"}


class Ftreduce:
    def __init__(self, directory):
        self.directory = directory

    def run(self, *arguments, stdin="", stdout=subprocess.PIPE):
        return subprocess.run(
            [BINARY, *arguments],
            input=stdin,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            cwd=self.directory,
            env={**os.environ, **SANITIZERS},
            timeout=120,
        )

    def text(self, *arguments, stdin=""):
        result = self.run(*arguments, stdin=stdin)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    def file(self, content, name="input"):
        data = content.encode() if isinstance(content, str) else content
        (self.directory / name).write_bytes(data)
        return name

    def plan(self, content, *options):
        """The JSON plan for a file that holds `content`."""
        return json.loads(self.text("plan", self.file(content), "--json", *options))

    def refusal(self, content, *options):
        """The one line of error for a file that holds `content`, from `LINE:` on."""
        result = self.run("plan", self.file(content), *options)
        assert (result.returncode, result.stdout) == (1, ""), result.stderr
        assert result.stderr.startswith("ftreduce: input:")
        assert result.stderr.count("\n") == 1
        return result.stderr.removeprefix("ftreduce: input:").strip()


@pytest.fixture
def ftreduce(tmp_path):
    return Ftreduce(tmp_path)


@pytest.fixture
def sample():
    return lambda name: (HERE / "samples" / name).read_text(encoding="utf-8")
