import pytest

import ffp
from tests.runner.processes import TROUBLESOME
from tests.support import ROOT


def test_a_sound_method_passes(cli):
    ran = cli("check", f"{ROOT}/examples/random_threatened.py:random_threatened")
    assert (ran.status, ran.out[:24]) == (0, "OK: it kept the contract")


def boasts(instance, parameters, context):
    context.prove(context.offer([]).saved)


@pytest.mark.parametrize(
    ("method", "fault"),
    [
        (boasts, "claims that at most 0 can be saved, but 4 can"),
        (lambda *_: None, "it gave no strategy"),
        (lambda instance, *_: [[instance.graph.neighbours(instance.fires[0])[0]]], "IndexError"),
        (f"{TROUBLESOME}:cheats", "illegal strategy"),
    ],
)
def test_each_breach_is_named_with_its_instance(method, fault):
    with pytest.raises(ffp.FFPError, match=f"(?s)On a .*edges.*{fault}"):
        ffp.check_method(method)
