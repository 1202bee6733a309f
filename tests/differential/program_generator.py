"""Random well-typed programs that use every construct of the language."""

from typing import NamedTuple

INTS = ("int", "int", "int", "int[-2..3]", "int[0..4]")
PROBABILITIES = ("1//2", "1//3", "0.25", "0.9", "P", "0", "1")
CONNECTIVES, COMPARISONS = ("&&", "||", "==", "!="), ("<", "<=", ">", ">=", "==", "!=")
LIBRARY = "int twice(int n) {\n  return n + n;\n}\nenum Hand { rock, paper, scissors }\n"
TABLES = {"int[][]": "TABLE", "ratio[]": "ODDS"}


class Signature(NamedTuple):
    name: str
    result: str  # a kind, or "void"
    parameters: tuple[str, ...]


class Generator:
    """A kind is `bool`, `int`, `ratio`, `Hand`, or a kind with `[]` for an array of two."""

    def __init__(self, random, is_recursive):
        self.random, self.is_recursive = random, is_recursive
        self.scope, self.callable, self.names = [], [], 0
        self.result, self.loop_depth, self.draws = "void", 0, 0

    def one_of(self, *makers):
        return self.random.choice([maker for maker in makers if maker])()

    def kind(self):
        return self.random.choice(
            ["int"] * 5
            + ["bool"] * 2
            + ["ratio", "int[]", "bool[]", "ratio[]"]
            + ["Hand", self.random.choice(["int[][]", "int[][]", "ratio[][]", "Hand[][]"])]
        )

    def type_of(self, kind):
        return self.random.choice(INTS) if kind.startswith("int") else kind.rstrip("[]")

    def declare(self, kind, is_writable=True):
        self.names += 1
        self.scope.append((f"v{self.names}", kind, is_writable))
        return f"{self.type_of(kind)} v{self.names}{'[2]' * kind.count('[]')}"

    def variables(self, kind):
        return [name for name, its_kind, _ in self.scope if its_kind == kind]

    def program(self):
        parts = ['import "library.rpp";', "const int K = 2;", "const ratio P = 2//5;"]
        parts += ["const int TABLE[2][2] = [[1, 0], [3, 2]];", "const ratio ODDS[2] = [P, 1];"]
        for _ in range(self.random.randint(0, 2)):
            kind = self.kind()
            value = self.literal(kind)
            parts.append(self.declare(kind) + self.random.choice([";", f" = {value};"]))
        signatures = [
            Signature(
                f"f{index}",
                self.random.choice(["void", "int", "int", "bool", "ratio", "Hand"]),
                tuple(self.kind() for _ in range(self.random.randint(0, 2))),
            )
            for index in range(self.random.randint(1, 3))
        ]
        for index, signature in enumerate(signatures):
            self.callable = signatures if self.is_recursive else signatures[:index]
            parts.append(self.procedure(signature))
        self.callable = signatures
        self.result = self.random.choice(["void", "tuple", self.kind(), self.kind()])
        self.draws = 3
        opening = f"label here; reward cost += 0; {self.call(signatures[-1], 1)};"
        parts.append(self.body(opening))
        return "\n".join(parts)

    def procedure(self, signature):
        outer, self.result, self.draws = len(self.scope), signature.result, 2
        parameters = ", ".join(self.declare(kind) for kind in signature.parameters)
        opening = ""
        if self.is_recursive:
            value = "" if signature.result == "void" else self.leaf(signature.result)
            opening = f"if flip({self.random.choice(['1//2', '2//3', '0.8'])}) return {value};"
        text = (
            f"{self.type_of(signature.result)} {signature.name}({parameters}) {self.body(opening)}"
        )
        del self.scope[outer:]
        return text

    def body(self, opening):
        outer = len(self.scope)
        statements = [self.statement(2) for _ in range(self.random.randint(1, 4))]
        ending = self.leave() if self.result != "void" else ""
        del self.scope[outer:]
        return "\n".join(["{", opening, *statements, ending, "}"])

    def block(self, depth):
        outer = len(self.scope)
        statements = [self.statement(depth) for _ in range(self.random.randint(0, 2))]
        del self.scope[outer:]
        return "\n".join(["{", *statements, "}"])

    def statement(self, depth):
        random, nests = self.random, depth > 0
        rarely = random.random() < 0.4
        return self.one_of(
            self.declaration,
            self.declaration,
            self.assignment,
            self.assignment,
            self.callable and (lambda: self.call(random.choice(self.callable), 1) + ";"),
            lambda: f"reward cost += {self.amount()};",
            rarely and (lambda: f"observe {self.expression('bool', 1)} || {self.leaf('bool')};"),
            rarely and (lambda: f"assert {self.expression('bool', 1)} || {self.leaf('bool')};"),
            rarely and (lambda: f"label {random.choice(['here', 'there'])};"),
            rarely and self.draws > 0 and (lambda: self.uniform(0) + ";"),
            not nests and rarely and self.leave,
            self.loop_depth and (lambda: random.choice(["break;", "continue;"])),
            nests and (lambda: self.branch(2, depth)),
            nests and (lambda: f"{self.branch(1, depth)} else {self.block(depth - 1)}"),
            nests and (lambda: self.loop(depth)),
            nests
            and self.draws > 0
            and (
                lambda: (
                    "prob { "
                    + " ".join(f"{w}: {self.block(depth - 1)}" for w in self.weights())
                    + " }"
                )
            ),
        )

    def branch(self, condition_depth, depth):
        return f"if {self.expression('bool', condition_depth)} {self.block(depth - 1)}"

    def amount(self):
        procedures, self.callable = self.callable, []
        amount = self.random.choice(["1", "K", "P", self.leaf("int"), self.leaf("ratio")])
        self.callable = procedures
        return "2" if amount.startswith("(-") else amount

    def declaration(self):
        kind = self.kind()
        value = self.expression(kind, 2)
        text = self.declare(kind) + self.random.choice(["", *[f" = {value}"] * 5])
        if self.random.random() < 0.1:
            value = self.expression(kind, 1)
            text += f", {self.declare(kind).split()[1]} = {value}"
        return text + ";"

    def assignment(self):
        writable = [(name, kind) for name, kind, is_writable in self.scope if is_writable]
        if not writable:
            return self.declaration()
        place, kind = self.random.choice(writable)
        while kind.endswith("[]") and self.random.random() < 0.7:
            place, kind = f"{place}[{self.index(1)}]", kind.removesuffix("[]")
        operators = ["=", "+=", "-=", "*=", "++", "--"] if kind in ("int", "ratio") else ["="]
        if kind == "int" and self.random.random() < 0.15:
            divisor = self.random.choice(["2", "(-2)", *self.variables("int")])
            return self.random.choice(
                [f"{place} /= {divisor};", f"{place} %= {divisor};", f"--{place};"]
            )
        operator = self.random.choice(operators)
        return f"{place} {operator} {'' if operator in ('++', '--') else self.expression(kind, 2)};"

    def loop(self, depth):
        outer = len(self.scope)
        counter = self.declare("int", is_writable=False).split()[1]
        self.loop_depth += 1
        body = self.block(depth - 1)
        self.loop_depth -= 1
        del self.scope[outer:]
        rounds = self.random.choice([1, 2, 2, 3] if "flip" in body or "f0" in body else [2, 3, 70])
        return self.one_of(
            lambda: f"for (int {counter} = 0; {counter} < {rounds}; {counter}++) {body}",
            lambda: f"{{ int {counter}; while {counter} < {rounds} {{ {counter} += 1; {body} }} }}",
            lambda: (
                f"{{ int {counter}; for (;;) {{ {counter}++; if {counter} > K break; {body} }} }}"
            ),
            self.is_recursive
            and (lambda: f"{{ int {counter}; while {self.expression('bool', 1)} {body} }}"),
        )

    def leave(self):
        if self.result == "tuple":
            items = [self.expression(kind, 1) for kind in ("int", "bool", "Hand[][]")]
            return f"return ({', '.join(items)});"
        return "return;" if self.result == "void" else f"return {self.expression(self.result, 2)};"

    def call(self, signature, depth):
        arguments = ", ".join(self.expression(kind, depth - 1) for kind in signature.parameters)
        return f"{'query ' * (self.random.random() < 0.15)}{signature.name}({arguments})"

    def weights(self):
        self.draws -= 1
        n = self.random.choice(self.variables("int") or ["K"])
        options = [
            ["1//3", "2//3"],
            ["P", "0.1", "_"],
            ["0", "1"],
            [f"{n}//4", "_"],
            ["1//2", f"1//{n}"],
        ]
        return self.random.choice(options)

    def uniform(self, depth):
        self.draws -= 1
        low = self.random.choice(self.variables("int") or ["1"])
        return self.random.choice(
            ["uniform(2)", "uniform(3)", "uniform(-1, 1)", f"uniform({low} % 3, 1)"]
        )

    def hand(self):
        self.draws -= 1
        return "uniform(Hand)"

    def flip(self):
        self.draws -= 1
        return f"flip({self.random.choice([*PROBABILITIES, *self.variables('ratio')])})"

    def index(self, depth):
        varying = [f"{name} % 3" for name in self.variables("int")]
        return self.one_of(
            lambda: self.random.choice(["0", "1", *varying[:1]]),
            lambda: f"{self.expression('bool', depth)} ? 1 : 0",
        )

    def literal(self, kind):
        if kind.endswith("[]"):
            return f"[{self.literal(kind[:-2])}, {self.literal(kind[:-2])}]"
        options = {
            "bool": ["true", "false"],
            "int": ["0", "1", "K", "3"],
            "ratio": ["P", "1.5", "1"],
            "Hand": ["rock", "paper", "scissors"],
        }
        return self.random.choice(options[kind])

    def leaf(self, kind):
        names = self.variables(kind)
        return (
            self.random.choice(names)
            if names and self.random.random() < 0.8
            else self.literal(kind)
        )

    def number(self, depth):
        return self.expression(self.random.choice(["int", "int", "ratio"]), depth)

    def expression(self, kind, depth):
        if depth <= 0:
            return self.leaf(kind)
        random, inner, may_draw = self.random, depth - 1, self.draws > 0
        procedures = [signature for signature in self.callable if signature.result == kind]
        arrays = [
            (name, count)
            for count in (1, 2)
            for name in (*self.variables(kind + "[]" * count), TABLES.get(kind + "[]" * count))
            if name
        ]

        def element():
            name, count = random.choice(arrays)
            return name + "".join(f"[{self.index(inner)}]" for _ in range(count))

        def extreme(other):
            return random.choice(
                [f"min({same()}, {other})", f"max({other}, {same()}, 1)", f"abs({other})"]
            )

        def rounded():
            function = random.choice(["floor", "ceil", "round"])
            return f"{function}({self.expression('ratio', depth)} - 0.7)"

        def power():
            exponent = random.choice(["2", "0", *(f"{name} % 3" for name in self.variables("int"))])
            return f"pow({same()}, {exponent})"

        def same():
            return self.expression(kind, inner)

        def varying():
            return random.choice(self.variables("int") or ["K"])

        special = {
            "bool": [
                may_draw and self.flip,
                may_draw and self.flip,
                lambda: f"!{same()}",
                lambda: f"({same()} {random.choice(CONNECTIVES)} {self.expression('bool', depth)})",
                lambda: f"({self.number(inner)} {random.choice(COMPARISONS)} {self.number(inner)})",
                lambda: f"({self.leaf('int[]')} == {self.expression('int[]', inner)})",
                lambda: f"({self.leaf('Hand')} != {self.expression('Hand', inner)})",
            ],
            "int": [
                may_draw and (lambda: self.uniform(inner)),
                lambda: f"({same()} {random.choice('+-*')} {same()})",
                lambda: f"({varying()} {random.choice('+-')} {self.expression('int', depth)})",
                lambda: (
                    f"({same()} {random.choice('/%')} {random.choice([varying(), '2', '(-2)'])})"
                ),
                lambda: f"(-{varying()})",
                lambda: f"twice({same()})",
                lambda: random.choice([power, lambda: extreme(same())])(),
                lambda: f"({rounded()} {random.choice('+*/%')} {random.choice([varying(), '2'])})",
            ],
            "Hand": [may_draw and self.hand, may_draw and self.hand],
            "ratio": [
                lambda: extreme(self.number(inner)),
                power,
                lambda: f"({same()} {random.choice('+-*')} {self.number(inner)})",
                lambda: f"({self.number(inner)}//{random.choice([varying(), '3', 'P'])})",
            ],
        }.get(
            kind,
            [lambda: f"[{self.expression(kind[:-2], inner)}, {self.expression(kind[:-2], inner)}]"],
        )
        return self.one_of(
            *special,
            lambda: self.leaf(kind),
            procedures and (lambda: self.call(random.choice(procedures), depth)),
            procedures and (lambda: self.call(random.choice(procedures), depth)),
            arrays and element,
            lambda: f"({self.expression('bool', inner)} ? {same()} : {same()})",
            may_draw and (lambda: "(" + " | ".join(f"{w}: {same()}" for w in self.weights()) + ")"),
        )
