"""Random programs that count, and near misses in which a count is dropped, copied or tested."""

CHANCES = ("1//2", "1//3", "1//4", "1//5")


class CountingProgram:
    """Ranges are small, so that the plain model is complete and overflows are not negligible."""

    def __init__(self, chooser):
        self.pick, self.chance = chooser.choice, chooser.random
        self.shuffled = lambda items: chooser.sample(items, len(items))
        self.high = self.pick([7, 9, 12, 16])
        self.style = self.pick(["global", "global", "sum", "sum", "local", "passed", "mixed"])
        if self.style == "mixed":  # two counts multiply the plain states
            self.high = 7
        self.slips = self.pick([0, 0, 0, 0.15])
        self.recursion = self.pick(["fuel", "fuel", "rare", "rare", "often"])

    def type(self):
        high = self.high if self.chance() < 0.9 else self.high + 7
        return f"int[{self.pick([0, 0, 0, -3])}..{high}]"

    def flip(self):
        return f"flip({self.pick(CHANCES)})"

    def addend(self):
        if self.chance() < self.slips:
            return self.pick(["uniform(-1, 1)", "(d - 2)"])
        return self.pick(["1", "1", "1", "2", "0", "uniform(3)", "(on ? 1 : 0)", "d"])

    def recurses(self):
        if self.recursion == "fuel":
            return f"d > 0 && {self.flip()}"
        return (
            "flip(1//256)" if self.recursion == "rare" else self.pick(["flip(2//3)", self.flip()])
        )

    def call(self, *more):
        fuel = "d - 1" if self.recursion == "fuel" else "d"
        query = "query " if self.chance() < self.slips else ""
        return f"{query}{self.pick(['f', 'f', 'g'])}({', '.join([fuel, *more])})"

    def aside(self, count):
        """A statement beside the counting, or one that spoils it."""
        if self.chance() < self.slips:
            return self.pick(
                [
                    f"if {self.flip()} {count} = 1;",
                    f"if {count} > 2 on = true;",
                    f"{count} += {count};",
                    f"reward cost += {count} + 3;",
                    f"observe {count} != 3;",
                ]
            )
        statements = [
            f"on = {self.flip()};",
            "reward cost += 2;",
            "reward cost += d;",
            f"observe on || !{self.flip()};",
            f"assert !on || !{self.flip()};",
            f"if {self.flip()} label here;",
            f"if {self.flip()} {count} += {self.addend()};",
            f"{count} = on ? {count} + 1 : {count};",
            f"for (int i = 0; i < 2; i++) if {self.flip()} {count}++;",
            f"while flip(1//512) {count}++;",
            "if on && flip(1//9) while true { }" if self.chance() < 0.3 else "",
        ]
        return self.pick(statements) if self.chance() < 0.6 else ""

    def procedure(self, name):
        head, calls = f"{name}(int[0..3] d", range(self.pick([1, 2]))
        if self.style == "global":
            inner = " ".join(f"{self.call()};" for _ in calls)
            parts = [
                f"n += {self.addend()};",
                f"if {self.recurses()} {{ {inner} }}",
                self.aside("n"),
            ]
            return f"void {head}) {{\n  " + "\n  ".join(self.shuffled(parts)) + "\n}"
        if self.style == "sum":
            total = " + ".join(self.shuffled([self.addend(), *(self.call() for _ in calls)]))
            dropped = f"{self.call()};" if self.chance() < self.slips else ""
            body = (
                f"if {self.recurses()} {{ {dropped} return {total}; }}\n  return {self.addend()};"
            )
        elif self.style == "passed":
            head += f", {self.type()} s"
            onward = self.call(f"s + {self.addend()}")
            body = f"{self.aside('s')}\n  if {self.recurses()} return {onward};\n  return s;"
        else:
            start = f"{self.type()} s = {self.pick([0, 1])};"
            also = "n++;" if self.style == "mixed" else ""
            loop = (
                f"for (int j = 0; j < {len(calls)}; j++) if {self.recurses()} s += {self.call()};"
            )
            body = "\n  ".join([start, also, loop, self.aside("s"), f"return s + {self.addend()};"])
        return f"{self.type()} {head}) {{\n  {body}\n}}"

    def main(self):
        first = f"f({self.pick([1, 2, 2])}{', 0' * (self.style == 'passed')})"
        if self.style == "global":
            start, count = f"{first};" * self.pick([1, 1, 2]), "n"
        else:
            start, count = f"{self.type()} t = {first};", "t"
            if self.style == "mixed":
                count = self.pick(["t", "n", "(t + n)", "(t + n)"])
            elif self.chance() < 0.2:
                count = f"(t + {first})"
        endings = [
            *[f"return {count};"] * 4,
            f"return {count} - 2;",
            f"return {count} > 2;",
            f"return ({count} % 3, on);",
            f"return 6 / {count};",
            f"return clipped({count});",
            f"observe {count} > 1;\n  return on;",
            f"observe flip(1 // (1 + {count} * {count}));\n  return {count};",
            f"if {count} > 3 {{\n    reward cost += 5;\n    return 0;\n  }}\n  return 2 * {count};",
            f"if on return 7;\n  return {count} + uniform(2);",
            "return on;",
        ]
        return f"{{\n  {start}\n  {self.pick(endings)}\n}}"

    def text(self):
        parts = [
            f"{self.type()} n;\nbool on;",
            "int clipped(int x) { return x > 3 ? 3 : x; }",
            "void never_called() { reward cost += 1; label here; }",
            self.procedure("f"),
            self.procedure("g"),
            self.main(),
        ]
        return "\n".join(parts) + "\n"
