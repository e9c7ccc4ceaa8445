from dataclasses import replace
from types import SimpleNamespace

import psalm
from psalm.kinematics.design import Design
from psalm.synthesis.optimizer import finishing
from psalm.synthesis.optimizer.selection import Choice
from psalm.synthesis.standing import standing
from tests.support.specs import four_bar


def test_finished_designs_are_in_order_even_if_one_strays(monkeypatch):
    """The one that strays counts as 2.25 times its objective."""
    monkeypatch.setattr(finishing, "held_back", lambda engine, choice, result: result)
    monkeypatch.setattr(finishing, "recorded", lambda result: result)
    spec = psalm.loads(four_bar(more="synthesis: {goals: [{point: B, targets: [{input: 90, x: 0, y: 41}]}]}"))
    result, engine = standing(Design.of(spec)), SimpleNamespace(tables=SimpleNamespace(spread=1.0))
    choices = [
        Choice([objective], replace(result, objective=objective, strays=strays))
        for objective, strays in ((3.0, 0), (1.0, 1.5), (2.0, 0))
    ]
    picks = [(engine, choice) for choice in choices]
    assert [one.objective for one in finishing.finished(picks, [], None)] == [2, 1, 3]
    assert [one.objective for one in finishing.finished(picks, choices[1:2], None)] == [1, 2, 3]
