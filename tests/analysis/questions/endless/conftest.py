import pytest
import rpp


@pytest.fixture
def random_formula():
    def formula(random, operators, atoms):
        if operators == 0:
            return random.choice([*atoms * 6, "true", "false"])
        if random.random() < 0.5:
            return f"{random.choice('!XFGFG')} {formula(random, operators - 1, atoms)}"
        left = random.randrange(operators)
        operator = random.choice(["U", "W", "R", "U", "W", "&&", "||", "&&", "||", "->", "<->"])
        sides = formula(random, left, atoms), formula(random, operators - 1 - left, atoms)
        return f"({sides[0]} {operator} {sides[1]})"

    return formula


@pytest.fixture
def asked(tmp_path):
    """The report on one question. Its certificate has to give the same answer."""

    def ask(text, question, **options):
        path = tmp_path / "proof.json"
        report = rpp.analyze_source(text, ask=[question], certificate=path, **options)
        assert rpp.verify(path).answers == report.answers
        return report

    return ask
