"""Fixtures for the tests that use a bench."""

import shutil

import pytest

from sparlog.cli import main


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory, needs_micropython):
    folder = tmp_path_factory.mktemp("flown") / "demo"
    assert main(["demo", "--out", str(folder)]) == 0
    return folder


@pytest.fixture
def beside_demo(demo_folder, tmp_path, monkeypatch):
    """Works in a folder that holds a fresh `demo`, as a reader of the docs does."""
    shutil.copytree(demo_folder, tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
