"""A program as a problem: loaded, lowered and compiled to a machine."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from ..lang.loader import load_program
from ..lang.source.diagnostics import input_error
from ..lang.source.imports import ImportReader
from ..lang.source.text import Source, Span
from ..lang.syntax.nesting import deep_recursion
from ..lang.types import typed
from .automaton.codegen import compile_machine
from .flow import cfg
from .flow.graph_builder import Counting
from .flow.lowering import lower
from .flow.stack_patterns import StackWatch
from .passes.slicing import sliced
from .problem import COUNTS, PASSES, Problem, Shape, questions_of


def program_problem(source: Source, shape: Shape, read_import: ImportReader) -> Problem:
    program = load_program(source, shape.defines, shape.entry, read_import)
    if (main := program.main) is None:
        raise input_error(
            "no-main-block",
            "the program has no main block",
            Span(source, len(source.text.rstrip()), len(source.text.rstrip())),
            "end the file with statements in braces, or name a call to analyse with "
            f"--entry '{entry_example(program, source)}'",
        )
    rewards = [*typed.BUILT_IN_REWARDS, *program.rewards]
    questions = questions_of(shape, rewards, source, program.variable_names)
    counted = {
        "runtime",
        *shape.rewards,
        *shape.counted,
        *([cfg.LABELS] if shape.traces else []),
        *([cfg.EXECUTIONS] if shape.visits else []),
    }

    needs_runtime = shape.visits or "runtime" in (*shape.rewards, *shape.counted)

    def graph() -> cfg.Graph:
        """A watch numbers its states as they are met, so no two machines may share one."""
        watch = StackWatch(program, shape.reach, shape.avoid)
        with deep_recursion():
            lowered = lower(program, main, watch, Counting(counted, shape.visits))
        return replace(lowered, needs_runtime=needs_runtime)

    watched = ("reached",) * bool(shape.reach) + ("avoided",) * bool(shape.avoid)

    def problem_of(graph: Callable[[], cfg.Graph]) -> Problem:
        machine = compile_machine(graph())
        return Problem(
            machine._replace(traits=machine.traits._replace(watched=watched)),
            program.sources,
            questions,
            slice=lambda: compile_machine(sliced(graph())),
            program=program,
            graph=graph,
        )

    def with_passes(problem: Problem, graph: Callable[[], cfg.Graph]) -> Problem:
        @cache
        def after_passes() -> Problem:
            from .passes.optimiser import optimised, with_calls_shown
            from .systems.builder import MergingBuilder

            def smaller() -> cfg.Graph:
                return optimised(with_calls_shown(graph()) if shape.visits else graph()).graph

            has_watch = any("@" in target for target in (*shape.reach, *shape.avoid))
            return problem_of(smaller if has_watch else cache(smaller))._replace(
                split=problem.split, questions=questions._replace(builder=MergingBuilder)
            )

        return problem._replace(reductions={PASSES: after_passes})

    @cache
    def body() -> Problem:
        """The whole program, if it has no count."""
        from .passes.counts.split import split_at_counts

        def body_graph() -> cfg.Graph:
            again = split_at_counts(graph())
            assert again
            return again.body

        if (split := split_at_counts(graph())) is None:
            return whole
        return with_passes(problem_of(body_graph)._replace(split=split), body_graph)

    if shape.traces and shape.visits:  # a counterexample follows the program as it is written
        return problem_of(graph)
    whole = with_passes(problem_of(graph), graph)
    return whole._replace(reductions={**whole.reductions, COUNTS: body})


def entry_example(program: typed.Program, source: Source) -> str:
    for procedure in program.procedures.values():
        if procedure.span.source == source:
            return f"{procedure.name}({', '.join(p.name for p in procedure.parameters)})"
    return "f()"
