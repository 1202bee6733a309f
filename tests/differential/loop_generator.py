"""Random loops and recursions over small ranges, many of which drift towards their end."""

import random

CHANCES = ["0.1", "0.25", "1//3", "0.5", "0.6", "0.8"]
VARIABLES = ["a", "b", "g"]


class Loops:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.names = VARIABLES[: self.chance.choice([1, 1, 2, 2])] + ["g"] * (seed % 3 == 0)
        self.loops = 0

    def one_of(self, *choices):
        return self.chance.choice(choices)

    def number(self, low=0, high=4):
        return self.chance.randint(low, high)

    def name(self):
        return self.chance.choice(self.names)

    def value(self):
        x, y, k = self.name(), self.name(), self.number(1, 3)
        return self.one_of(
            *[f"{x} - {k}", f"{x} + 1", f"{x} - 1"] * 2,
            *[f"{x} / 2", f"({x} - 3) / {k}", f"({x} - 2) % {k + 1}", f"{k} - {x}", y, str(k)],
            *[f"max({x} - {k}, 0)", f"min({x} + 1, {y})", f"abs({x} - {k})", f"{x} * {y} % 5"],
            *[
                f"{x} + uniform(-{k}, 1)",
                f"uniform(0, {y})",
                f"{x} + step({y})",
                f"STEPS[{k}] + {x}",
            ],
            *[
                f"{x} + query step({k})",
                f"({x} > {k} ? {x} - 2 : {x} + 1)",
                f"{x} + cells[{k % 2}]",
            ],
        )

    def condition(self):
        relation = self.one_of("<", "<=", ">", ">=", "==", "!=")
        simple = f"{self.name()} {relation} {self.one_of(self.number(), self.name())}"
        flip = f"flip({self.chance.choice(CHANCES)})"
        return self.one_of(
            *[flip, flip, flip, simple, simple, f"{simple} && {flip}", f"{simple} || {flip}"],
            *[f"flip({self.name()} > 2 ? 0.2 : 0.7)", f"flip(1 // (2 + abs({self.name()})))"],
            *["flip(p)", f"{self.name()} // 2 < 1.5", f"cells[{self.number(0, 1)}] == 0"],
        )

    def statement(self, depth):
        x = self.name()
        kind = self.chance.random()
        if kind < 0.25 and depth:
            return f"if {self.condition()} {self.block(depth - 1)} else {self.block(depth - 1)}"
        if kind < 0.32 and depth:
            return self.loop(depth - 1)
        if kind < 0.6:
            return f"{x} = {self.value()};"
        return self.one_of(
            *[f"{x}--;", f"{x}--;", f"{x}++;", "reward r += 1;", f"reward r += abs({x});"],
            *[f"reward r += {x} * {x};", f"reward r += {x} // 3;", f"spawn({self.number()});"],
            *[f"observe {self.condition()};", "cells[uniform(2)] = uniform(2);", "p = 1 - p;"],
            *[f"if {x} == {self.number(5, 9)} while true {{ }}", "query bump();", "bump();"],
        )

    def block(self, depth):
        return f"{{ {' '.join(self.statement(depth) for _ in range(self.number(1, 2)))} }}"

    def loop(self, depth):
        self.loops += 1
        x, i, body = self.name(), f"i{self.loops}", self.block(depth)
        walk = f"if flip({self.chance.choice(CHANCES)}) {x}++; else {x}--;"
        return self.one_of(
            f"while {x} > 0 {{ reward r += {x}; {walk} {body} }}",
            f"while {x} != 0 {{ {body} {walk} reward r += 1; }}",
            f"while {x} <= {self.name()} + 2 {{ {walk} {body} }}",
            f"for (int[0..9] {i} = 0; {i} < {self.one_of(3, 6, x)}; {i}++) {body}",
            f"while {self.condition()} {{ reward r += 1; {body} }}",
            f"while true {{ {body} if {self.condition()} break; }}",
        )

    def program(self):
        def declared(name):
            return f"int[{self.one_of(0, -3, -6)}..{self.number(6, 12)}] {name} = {self.number()};"

        calls = self.one_of("spawn(n + 1);", "spawn(n); spawn(n + 1);", "spawn(g); spawn(n / 2);")
        again = self.one_of("g < 3", "flip(0.5)", "g < 2 || flip(0.3)", "true")
        return f"""
            const int STEPS[4] = [0, -2, 1, -1];
            {declared("g")}
            int step(int n) {{ int d = uniform(-2, 1); observe d != n - 3; return d; }}
            void bump() {{ g++; reward r += 1; observe {again}; }}
            void spawn(int[-6..12] n) {{
              reward r += abs(n);
              if flip({self.chance.choice(CHANCES[:5])}) {{
                {self.one_of("", "g--;")} {calls} reward r += 2;
              }}
            }}
            {{
              {declared("a")} {declared("b")} int[0..1] cells[2]; ratio p = 0.3;
              {self.statement(0)} {self.loop(2)} {self.statement(1)}
            }}
        """
