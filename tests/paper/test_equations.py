from exactsub.paper.equations import checked

SQUARE = "f(x) = x^2 + 1"


def test_a_true_equation_is_proved_with_k_two_unless_it_has_a_k():
    assert checked("E(X_i) = (2p)^i").is_proved and checked("E(X_i) = (kp)^i").is_proved
    assert checked(r"P(X_i \neq 0) = 1 - P(X_i = 0)").is_proved


def test_a_refuted_equation_keeps_its_counterexample():
    check = checked(r"E({\bf X}_i) = (3\,p)^i")
    assert check.is_refuted and check.counterexample == {"i": "1", "p": "1/2"}
    assert check.method and check.evidence.startswith("at $i = 1$, $p = 1/2$ it gives")


def test_every_link_of_a_chain_counts():
    assert checked(r"E(X_1) = p + p \\ &= 2p").is_proved
    assert checked(r"E(X_1) = p + p \\ &= 3p").is_refuted


def test_a_formula_is_compared_with_the_quantity_that_is_named():
    assert checked("(kp)^i", quantity="mean").is_proved
    assert checked("(kp)^i", quantity="variance").is_refuted


def test_a_suspect_equation_is_refuted_only_under_a_stated_reading():
    assert checked("f(2p) = 4p^2 + 1", definitions=[SQUARE]).is_proved
    assert checked("f(2p) = 2p^2 + 1", definitions=[SQUARE]).verdict == "undecided"
    check = checked("f(2p) = 2p^2 + 1", definitions=[SQUARE], reading="as defined")
    assert check.is_refuted and check.counterexample and check.evidence.startswith("as defined; at")


def test_a_reading_refutes_nothing_without_a_counterexample():
    assert checked("E(X_1) = 2p)", reading="as printed").verdict == "undecided"


def test_following_from_an_earlier_equation_is_no_proof():
    assert checked("x^2 = 3 - x", definitions=["x^2 + x - 3 = 0"]).verdict == "undecided"


def test_small_cases_and_definitions_are_no_proof():
    assert checked(r"E(X_i) = \sum_{j=0}^{2^i} j P(X_i = j)").verdict == "numeric-agreement"
    assert checked(SQUARE).verdict == "undecided"
