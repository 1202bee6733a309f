"""A control-flow graph as text, in the names and operators of the source."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from ...lang.source.literals import abbreviate
from ...lang.types.text import value_text
from ..automaton.encoding import source_value
from ..flow import cfg
from ..flow.formulas import Formula
from .groundwork import terms
from .groundwork.drafts import Draft
from .groundwork.steps import IMPOSSIBLE, Step
from .groundwork.terms import FALSE, TRUE, Term

IN_THE_SOURCE = {
    terms.IF: "{} ? {} : {}",
    terms.NOT: "!{}",
    terms.OVER: "{} // {}",
    terms.FRACTION: "{} // {}",
    terms.FLOORED: "{} / {}",
    terms.QUOTIENT: "{} / {}",
    terms.REMAINDER: "{} % {}",
    "power({}, {})": "pow({}, {})",
    "ratio_power({}, {})": "pow({}, {})",
    terms.ROW: "{0}[{1} ..< {1} + {2}]",
    terms.STORE: "{0} with {2} at {1}",
}


class Listing:
    def __init__(self, graph: cfg.Graph) -> None:
        self.flow = Draft(graph).finished()
        self.graph = self.flow.graph
        self.names: dict[str, str] = {}
        self.namesakes = Counter[str]()
        shown = [index for index in range(len(self.flow.blocks)) if self.passed(index) == index]
        self.numbers = {index: number for number, index in enumerate(shown)}

    def lines(self) -> Iterator[str]:
        blocks = self.flow.blocks
        for name, indices in groupby(self.numbers, lambda index: blocks[index].procedure):
            routine = self.graph.routines[name]
            inputs = sorted(self.flow.live.at_start[routine.entry], key=lambda v: int(v[1:]))
            gives = f" gives {self.listed(routine.outputs)}" if routine.outputs else ""
            yield from ("", f"{name.strip('<>')}({self.listed(inputs)}){gives}")
            for index in indices:
                head = f"{self.numbers[index]}:"
                for line in self.block(blocks[index]):
                    yield f"{head:>6} {line}"
                    head = ""

    def passed(self, index: int) -> int:
        """The first block from here on that does more than to jump."""
        procedure, instructions, end, loop = self.flow.blocks[index]
        if instructions or loop or not isinstance(end, cfg.Jump):
            return index
        return index if index == self.graph.routines[procedure].entry else self.passed(end.next)

    def block(self, block: cfg.Block) -> Iterator[str]:
        if block.loop:
            yield f"# the loop on line {block.loop.line}"
        owed = Counter[str]()  # only a check can tell at which step these are paid
        for step in (*block.instructions, block.terminator):
            if isinstance(step, cfg.Pay) and not step.amount:
                owed[step.site.reward] += 1
                continue
            if owed and not isinstance(step, cfg.Set):
                yield "; ".join(f"reward {name} += {count}" for name, count in owed.items())
                owed.clear()
            yield self.step(step)

    def step(self, step: Step) -> str:
        to = [] if isinstance(step, cfg.Instruction) else cfg.successors(step)
        ways = [f"go to {self.numbers[self.passed(index)]}" for index in to]
        match step:
            case cfg.Set():
                return f"{self.name(step.target)} = {self.formula(step.value)}"
            case cfg.Check(condition, (kind, message, span)):
                why = f"  # line {span.line}: {message}" if span else ""
                return f"unless {self.formula(condition)}, end as {kind}{why}"
            case cfg.Pay(site, amount) if amount:
                paid = f"reward {site.reward} += {self.formula(amount)}"
                return f"label {site.label}" if site.label else paid
            case cfg.Branch():
                return f"if {self.formula(step.condition)} {ways[0]}, else {ways[1]}"
            case cfg.Draw():
                weights = (self.formula(weight) if weight else "_" for weight in step.weights)
                arms = " | ".join(map("{}: {}".format, weights, ways))
                return f"draw {arms}{place_of(step)}"
            case cfg.Pick():
                drawn = f"uniform({self.listed([step.low, step.high])})"
                return f"{self.name(step.target)} = {drawn}; {ways[0]}{place_of(step)}"
            case cfg.Invoke():
                call = f"{step.procedure.strip('<>')}({', '.join(map(self.step, step.arguments))})"
                return f"{'query' if step.retry else 'call'} {call}; {ways[0]}"
        return ways[0] if ways else "return"

    def name(self, variable: str) -> str:
        """Variables of one name are numbered."""
        if variable not in self.names:
            name = self.graph.names[variable]
            self.namesakes[name] += 1
            self.names[variable] = name + (f"'{n}" if (n := self.namesakes[name]) > 1 else "")
        return self.names[variable]

    def listed(self, variables: Sequence[str]) -> str:
        return ", ".join(map(self.name, variables))

    def formula(self, formula: Formula) -> str:
        return self.term(terms.term_of(formula))

    def term(self, term: Term) -> str:
        match term:
            case str() if term in self.graph.names:
                return self.name(term)
            case str() if term in self.graph.constants:
                return abbreviate(value_text(source_value(self.graph.constants[term])))
            case int() | str():
                return str(term).lower()
            case ("mpq({})" | "ratios({})", operand):
                return self.term(operand)
            case (terms.IF, first, second, last) if last == FALSE:
                return f"{self.clause(first)} && {self.clause(second)}"
            case (terms.IF, first, second, last) if second == TRUE:
                return f"{self.clause(first)} || {self.clause(last)}"
        template, operands = str(term[0]), term[1:]
        if terms.is_array(term):
            return f"[{', '.join(map(self.term, operands))}]"
        if template.startswith("k"):
            template = "stack_pattern({})"
        template = IN_THE_SOURCE.get(template, template)
        is_bracketed = template.endswith((")", "[{}]"))
        return template.format(*map(self.term if is_bracketed else self.operand, operands))

    def clause(self, term: Term) -> str:
        return self.term(term) if terms.is_test(term) else self.operand(term)

    def operand(self, term: Term) -> str:
        if not isinstance(term, tuple) or terms.is_array(term) or term[0] == terms.CELL:
            return self.term(term)
        is_call = term[0].endswith(")") and term[0] not in (*IN_THE_SOURCE, "mpq({})")
        return self.term(term) if is_call else f"({self.term(term)})"


def place_of(draw: cfg.Draw | cfg.Pick) -> str:
    return f"  # line {draw.span.line}" + (", cannot fail" if draw.fault == IMPOSSIBLE else "")
