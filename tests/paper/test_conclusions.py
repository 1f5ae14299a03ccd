import sympy as sp

from exactsub.paper.conclusions import conclude
from exactsub.paper.sections import open_questions
from exactsub.quantities import asymptotics, entropy, geometry


def test_the_reports_own_conclusions_fall_with_the_values(monkeypatch):
    monkeypatch.setattr(entropy, "entropy", lambda rule, index: sp.S.Half)
    monkeypatch.setattr(geometry, "dimension", lambda rule: sp.Piecewise((sp.S.One, sp.Symbol("p") > 0)))
    monkeypatch.setattr(asymptotics, "series_coefficients", lambda length, order: [sp.S.One, -sp.S.Half])
    found = conclude()
    fallen = [name for name, claim in found._asdict().items() if claim.verdict in ("refuted", "undecided")]
    assert fallen == ["series_algebra", "series", "dimension", "entropy_limit"]
    assert not any(str(block).startswith("Cited") for block in open_questions.dimension(found))
