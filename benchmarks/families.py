"""Models of any size. The programs are the families of Winkler and Katoen, TACAS 2023."""

import random


def escape(size: int) -> str:
    """A ring of procedures, each more likely than the last to make two more calls."""
    return f"""
const int[0..{size}] SIZE = {size};
void level(int[0..SIZE] n) {{
  if flip((n + 1)//(n + 2)) {{
    level((n + 1) % SIZE);
    level((n + 1) % SIZE);
  }}
}}
{{ level(0); }}
"""


def mod(size: int) -> str:
    """Its probabilities fall doubly exponentially, far below the range of a double."""
    return f"""
void count(int n) {{
  for (; n > 0; n--) {{
    if flip(2//3) count(n - 1); else count((n + 1) % {size});
  }}
}}
{{ count(1); }}
"""


def sequential(size: int) -> str:
    calls = "\n".join(f"  bool toss{index} = coin();" for index in range(size))
    return f"bool coin() {{ return flip(0.5) ? flip(0.5) : coin() && coin(); }}\n{{\n{calls}\n}}\n"


def grid_walk(side: int) -> str:
    """One linear component that iteration is hopeless on."""
    return f"""
{{
  int row = {side // 2}; int column = {side // 2};
  while row % {side} != 0 && column % {side} != 0 {{
    if flip(0.5) row += (0.5: 1 | _: -1); else column += (0.5: 1 | _: -1);
  }}
  return row == 0;
}}
"""


def random_system(size: int) -> str:
    """Sparse and quadratic, with three terms a row and one giant component."""
    choose, rows = random.Random(size), []
    for index in range(size):
        a, b, c = (choose.randrange(size) for _ in range(3))
        pair, single = choose.randint(20, 45), choose.randint(10, 40)
        rows.append(f"x{index} = 0.{pair}*x{a}*x{b} + 0.{single}*x{c} + 0.{95 - pair - single:02}")
    return "\n".join(rows)


def grammar(rules: int) -> str:
    """Weight-first, with 50 rules a nonterminal, most of them lexical as in a treebank."""
    choose, lines, symbols = random.Random(rules), [], rules // 50
    for left in range(symbols):
        for word in range(50):
            length = choose.choice([0, 0, 0, 0, 1, 2, 3])
            right = [f"N{choose.randrange(symbols)}" for _ in range(length)] or [f"word{word}"]
            lines.append(f"0.0{choose.randint(190, 200)}\tN{left}\t{' '.join(right)}")
    return "\n".join(lines)


def dense_system(size: int) -> str:
    """In FPsolve's spelling, with about half of all products in each equation."""
    choose, rows = random.Random(size), []
    for index in range(size):
        pairs = [(a, b) for a in range(size) for b in range(a, size) if choose.random() < 0.5]
        terms = [f"{choose.random() / len(pairs):.12g} <x{a}><x{b}>" for a, b in pairs]
        rows.append(f"<x{index}> ::= {' | '.join(terms)} | 0.25;")
    return "\n".join(rows)
