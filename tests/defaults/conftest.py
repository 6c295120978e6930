"""Ordinary inputs, under default settings: each gets its right result, or a stop with a cure."""

import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def inputs(in_own_folder):
    shutil.copytree(Path(__file__).with_name("inputs"), ".", dirs_exist_ok=True)


@pytest.fixture
def works(cli):
    """What a command prints, which must succeed."""

    def run(command):
        ran = cli(*shlex.split(command))
        assert ran.status == 0, ran.err
        return ran.out

    return run


@pytest.fixture
def stops(cli):
    """The error of a command, which must stop with status 2."""

    def run(command):
        ran = cli(*shlex.split(command))
        assert ran.status == 2, ran.out
        return ran.err.partition("error: ")[2]

    return run


@pytest.fixture
def unchecked(works):
    """The plan's table, by vertex, for a fire that nobody fights."""

    def run(arguments):
        works(f"solve {arguments} --method nothing --out plan.csv")
        return pd.read_csv("plan.csv", dtype={"vertex": str}, index_col="vertex")

    return run
