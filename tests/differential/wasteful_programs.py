"""Random programs with the habits that the passes look for, and with near misses of them."""

import runpy
from pathlib import Path

GENERAL = runpy.run_path(str(Path(__file__).with_name("program_generator.py")))
COMPARISONS = GENERAL["COMPARISONS"]
GLOBALS = "int[0..3] shared;\nbool marks[3];"
HELPERS = """\
bool coin(int n) { return flip(n > 0 ? 1//3 : 3//4); }
int larger(int a, int b) { return a > b ? a : b; }
void toss() { for (int i = 0; i < 3; i++) marks[i] = flip(1//4); }
void bump() { shared = (shared + uniform(2)) % 4; label here; observe shared != 2 || flip(0.5); }
int nest(int n) { int d = uniform(2); if n > 0 && flip(0.4) d += nest(n - 1); return d; }
"""


class Generator(GENERAL["Generator"]):
    """Each habit leaves its mark on `total`, which the main block returns."""

    def program(self):
        general = super().program() if self.random.random() < 0.3 else None
        self.scope, self.callable, self.loop_depth = [("shared", "int", False)], [], 0
        self.result, self.draws = "int", 1
        self.scope.append(("total", "int", True))
        total = self.pick("int", "int", "int[-3..4]")
        habits = [self.habit() for _ in range(self.pick(1, 1, 2))]
        body = "\n".join([f"{total} total = {self.pick('0', '1', 'uniform(2)')};", *habits])
        ending = "label here; label there; reward cost += 0;"
        returned = self.pick("total", "total", "total + shared", "total + (marks[1] ? 1 : 0)")
        called = (
            line for line in HELPERS.splitlines() if line.split()[1].split("(")[0] + "(" in body
        )
        helpers = "\n".join(["", GLOBALS, *called, ""])
        if general:
            declarations, main = general.rsplit("\n{\nlabel here; reward", 1)
            if self.random.random() < 0.5:
                return general
            work = f"int work() {{\n{body}\n{ending}\nreturn {returned};\n}}"
            main = f"{{\nif work() > 1 label there;\nlabel here; reward{main}"
            return f"{declarations}{helpers}{work}\n{main}"
        head = 'import "library.rpp"; const int K = 2; const ratio P = 2//5;'
        tables = "const int TABLE[2][2] = [[1, 0], [3, 2]]; const ratio ODDS[2] = [P, 1];"
        return f"{head}\n{tables}{helpers}{{\n{body}\n{ending}\nreturn {returned};\n}}"

    def pick(self, *options):
        return self.random.choice(options)

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def habit(self):
        outer = len(self.scope)
        text = self.one_of(
            *(self.cells, self.network, self.wide_draw, self.ids, self.battle, self.tally),
            *(self.scaled_draw, self.remainders, self.lookup, self.selection),
        )
        del self.scope[outer:]
        return f"{{\n{text}\n}}"

    def noise(self):
        """Mostly nothing. Else what may stand in the way of a pass."""
        if self.random.random() < 0.55:
            return ""
        outer, read = len(self.scope), self.leaf("int")
        text = self.one_of(
            lambda: self.statement(1),
            self.assignment,
            lambda: self.pick("bump();", "query bump();", "toss();", "label here;", "label there;"),
            lambda: self.pick(f"reward cost += abs({read});", f"total += nest({read} % 2);"),
            lambda: f"if {self.test()} {self.pick('return total;', 'total++;', 'label there;')}",
            lambda: f"{self.pick('observe', 'assert')} {self.test()} || flip(0.7);",
            lambda: f"while flip(1//3) {self.pick('{ }', 'shared = 1;', 'total = 1 - total;')}",
        )
        del self.scope[outer:]
        return f"{{ {text} }}"

    def test(self):
        return f"{self.leaf('int')} {self.pick(*COMPARISONS)} {self.leaf('int')}"

    def small_draw(self, given):
        return self.pick(
            "uniform(2)",
            "uniform(-1, 1)",
            f"(0.3: 0 | _: {given})",
            f"({given} > 0 ? (P: 0 | _: 1) : (0.5: 1 | 0.5: 2))",
            f"({given} == 1 ? 0 : uniform(2))",
            f"(coin({given}) ? 1 : 0)",
            f"uniform({given} % 2, 1)",
            f"uniform(1, {given} % 3)",
            f"(flip({given} // 2) ? 1 : 0)",
        )

    def loop_over(self, length, body):
        counter, last = "i", self.pick(*[length] * 6, length + 1, f"min(total + 2, {length})")
        return self.pick(
            f"for (int {counter} = 0; {counter} < {last}; {counter}++) {{\n{body}\n}}",
            f"for (int {counter} = {length - 1}; {counter} >= 0; {counter}--) {{\n{body}\n}}",
        )

    def cells(self):
        array, length = self.name(), self.pick(2, 3, 3, 4)
        cell, before = f"{array}[i]", f"{array}[(i + {length - 1}) % {length}]"
        fill = f"{cell} = {self.small_draw(self.pick('total', before, 'i', '1'))}; {self.noise()}"
        use = self.pick(
            f"total += {cell};",
            f"if {cell} > 0 total++;",
            f"if {cell} == 1 {self.pick('return i;', 'break;', 'continue;')} total--;",
            f"observe flip({cell} > 0 ? 0.9 : 0.5);",
            f"total = larger(total, {cell});",
            f"{cell} = {before}; total += {array}[0];",
        )
        backwards = ", ".join(f"{array}[{i}]" for i in reversed(range(length)))
        ending = self.pick(
            *[self.loop_over(length, f"{use} {self.noise()}")] * 3,
            f"total += {array}[{self.random.randrange(length)}];",
            f"{array} = [{backwards}]; total += {array}[0];",
            f"total += {array}[uniform({length})];",
        )
        filled = self.loop_over(length, fill)
        return f"{self.type_of('int')} {array}[{length}];\n{filled}\n{self.noise()}\n{ending}"

    def network(self):
        lines = []
        for _ in range(self.random.randint(2, 5)):
            value, name = self.small_draw(self.leaf("int")), self.name()
            lines += f"int {name} = {value};", self.noise()
            self.scope.append((name, "int", True))
        return "\n".join([*lines, f"total += {self.leaf('int')};", f"if {self.test()} total++;"])

    def wide_draw(self):
        name, width = self.name(), self.pick(9, 9, 12, 70)
        draw = self.pick(
            *[f"uniform({width})"] * 3, f"uniform(3 * total, {width})", "uniform(-4, 9 * total)"
        )

        def test():
            side = self.pick(name, name, f"{name} + total", f"3 - {name}", f"{name} - 2")
            side = self.pick(*[side] * 3, f"3 * ({side})", f"({side}) / 2", f"({side}) * -2")
            side = self.pick(*[side] * 4, f"abs({side})", f"({side}) // 3", f"({side}) * 0.4")
            bound = self.pick("0", "3", "8", "total", "-1", "uniform(3)", "2 * shared", "5//2")
            sides = self.pick((side, bound), (bound, side))
            return f" {self.pick(*COMPARISONS)} ".join(sides)

        lines = [f"int {name} = {draw};", self.noise(), f"if {test()} total++;", self.noise()]
        lines.append(
            self.pick(
                f"if {test()} {self.pick('&&', '||')} {test()} total += 2;",
                f"if {test()} total += {name} % 2;",
                f"if TABLE[{name}][0] > 1 total++;",
                f"assert {name} > total; if 7 / {name} > 1 label there;",
                f"if {test()} {name} = {self.pick('4', f'{name} - 1', draw)}; if {test()} total--;",
                f"for (int i = 0; i < 2; i++) if {test()} total++;",
                f"if {test()} total += nest({name} % 2);",
            )
        )
        return "\n".join(lines)

    def scaled_draw(self):
        name, draw = self.name(), self.pick("uniform(9)", "uniform(-5, 6)", "uniform(total, 11)")
        kind, value = self.pick(
            ("ratio", f"{draw} // {self.pick(4, 9)}"),
            ("ratio", f"{self.pick('0.25', 'P', '-0.5')} * {draw}"),
            ("ratio", f"1 - {draw} // 6"),
            ("int", f"{draw} - 4"),
            ("int", f"2 * {draw} + {self.pick('1', 'total')}"),
        )

        def test():
            side = self.pick(name, name, f"abs({name} - 1)", f"{name} + total")
            bound = self.pick("0", "1", "P", "0.75", "-0.5", "total", "total // 2")
            return f" {self.pick(*COMPARISONS[:], '<', '>=')} ".join(
                self.pick((side, bound), (bound, side))
            )

        spoiler = self.pick(*[""] * 5, f"if flip(0.5) {name} = 1;", f"total += floor({name});")
        lines = [f"{kind} {name} = {value};", self.noise(), f"if {test()} total++;", spoiler]
        text = "\n".join([*lines, self.noise(), f"if {test()} total += 2;"])
        return self.pick(text, text, f"for (int k = 0; k < 2; k++) {{\n{text}\n}}")

    def remainders(self):
        name, low = self.name(), self.pick(0, 0, 0, 1, 5, -3, "total")
        draw = f"uniform({low}, {self.pick(17, 20, 23)})"
        again = self.pick(
            *[""] * 3,
            f"if {name} % {self.pick(2, 3)} == 1 total--;",
            f"if flip(0.5) {name} = {self.pick('7', draw, f'{name} % 2')}; total += {name} % 2;",
            f"if {name} {self.pick('> 9', '% -2 == 0', '/ 2 % 2 == 0')} total--;",
        )
        return f"int {name} = {draw}; {self.noise()}\ntotal += {name} % {self.pick(2, 3)};\n{again}"

    def lookup(self):
        array, at = self.name(), self.name()
        fill = self.pick(f"{array}[i] = uniform(2);", f"if flip(P) {array}[i] = i;")
        place = self.pick(at, at, f"3 - {at}", f"{at} + total", f"{at} / 2")
        use = self.pick(
            f"total += {array}[{place}];",
            f"if {array}[{place}] > {array}[0] total++;",
            f"if {at} > 0 && {array}[{at} - 1] == 1 label there;",
            f"total += nest({array}[{place}] % 2);",
            f"observe flip({array}[{place}] // 2);",
        )
        parts = [self.loop_over(4, fill), f"int {at} = uniform({self.pick(4, 4, 5)});"]
        return "\n".join([f"int {array}[4];", *self.random.sample(parts, 2), self.noise(), use])

    def selection(self):
        """Its arms take unequal times."""
        a, b, chosen = self.name(), self.name(), self.name()
        slow = self.pick("", "", f"{chosen}++;", "label here;", "reward cost += 1;", "total++;")
        return (
            f"int {a} = uniform(3); int {b} = {self.small_draw(self.pick(a, '1'))};\n"
            f"int {chosen}; {self.noise()}\n"
            f"if {self.pick('flip(P)', self.test())} {chosen} = {a};\n"
            f"else if flip(0.5) {{ {chosen} = {b}; {slow} }}\n"
            f"{self.noise()} total += {self.pick(chosen, chosen, a, '1')};"
        )

    def ids(self):
        array, draw = self.name(), self.pick("uniform(3)", "uniform(3)", "uniform(-1, 2)")
        spoiler = self.pick(
            *[""] * 6,
            f"{array}[1] = {self.pick('1', 'uniform(2)', f'{array}[0]', draw)};",
            f"if {array}[2] {self.pick('== 1', f'< {array}[0]', '!= total')} total++;",
        )
        meeting = (
            f"if {array}[i] {self.pick('==', '!=')} {array}[j] {self.pick('total++;', 'return i;')}"
        )
        return (
            f"int {array}[3];\nfor (int i = 0; i < 3; i++) {array}[i] = {draw};\n"
            f"{spoiler} {self.noise()}\n"
            f"for (int i = 0; i < 3; i++) for (int j = 0; j < i; j++) {meeting}"
        )

    def battle(self):
        left, a, b = self.name(), self.name(), self.name()
        self.scope.append((left, "int", False))
        dice = self.pick("uniform(3)", "uniform(4)", f"({left} > 1 ? uniform(3) : 1)")
        lines = [
            f"int {a} = {self.pick('larger', 'max')}({dice}, uniform(2));",
            self.noise(),
            f"int {b} = {dice} + {self.pick('0', 'uniform(2)', self.small_draw('1'))};",
            self.pick("", "if flip(0.5) total = 1 - total;", f"if {left} == 2 label here;"),
            f"if {a} {self.pick(*COMPARISONS)} {b} total++;",
            f"{left}--;",
        ]
        body = "\n".join(lines)
        return f"int {left} = {self.pick('2', '3', 'uniform(3)')};\nwhile {left} > 0 {{\n{body}\n}}"

    def tally(self):
        array, rounds = self.name(), self.pick(2, 3)
        store = self.pick(
            f"{array}[at]++;", f"{array}[at] = {array}[0] + 1;", f"{array}[at] += at;"
        )
        return (
            f"int[0..{self.pick(2, 3, 9)}] {array}[3];\nfor (int i = 0; i < {rounds}; i++) {{\n"
            f"int at = uniform({self.pick(3, 3, 3, 4)}); {self.noise()}\n{store}\n}}\n"
            f"total += {array}[{self.pick(0, 2)}];"
        )
