"""The options that shape a model and steer its analysis. The API checks their values."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ArgumentGroup

from ...analysis.request.options import (
    DEFAULT_EPS,
    DEFAULT_MAX_STATES,
    DEFAULT_PLAIN_STATES,
    GUESSES,
    INPUT_FORMATS,
    OPTIMIZE,
    UPDATES,
    Options,
)
from ...render.intervals import tolerance_text


def add_program_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("program")
    group.add_argument(
        "-D",
        dest="defines",
        metavar="NAME=VALUE",
        type=_definition,
        action="append",
        default=[],
        help="replace the value of a const (repeatable)",
    )
    group.add_argument("--entry", metavar="CALL", help="run this call instead of the main block")


def add_format_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("automata, equations and grammars")
    group.add_argument(
        "--input-format",
        metavar="NAME",
        help=f"{', '.join(INPUT_FORMATS)} (default: told from the content)",
    )
    group.add_argument("--start", metavar="SYMBOL", help="the start symbol of a grammar")
    group.add_argument(
        "--normalize", action="store_true", help="scale weights so that they add up to 1"
    )
    group.add_argument(
        "--log-weights", metavar="BASE", help="a grammar's weights are logarithms: e, 2 or 10"
    )


def add_question_options(parser: ArgumentParser, reward_help: str) -> _ArgumentGroup:
    """`reward_help` starts the help of --reward: it says what the command does with one."""
    questions = parser.add_argument_group("questions (each repeatable)")
    for flag, metavar, meaning in (
        ("--reward", "NAME", f"{reward_help} runtime, calls, samples or a reward of your own"),
        ("--reach", "LABEL", "end a run as `reached` at this label"),
        ("--avoid", "LABEL", "end a run as `avoided` at this label"),
    ):
        questions.add_argument(flag, metavar=metavar, action="append", default=[], help=meaning)
    return questions


def add_model_options(parser: ArgumentParser) -> None:
    add_program_options(parser)
    add_format_options(parser)
    add_question_options(parser, "bound the expected").add_argument(
        "--ask",
        metavar="QUESTION",
        action="append",
        default=[],
        help="answer only this: 'P(nodes > 100)', 'Var(nodes)', 'quantile(nodes, 0.99)'",
    )

    budgets = parser.add_argument_group("precision, and budgets that give the bounds known so far")
    budgets.add_argument(
        "--eps",
        metavar="E",
        default=tolerance_text(DEFAULT_EPS),
        help="the widest interval to accept, relative for values above 1 (default: %(default)s)",
    )
    budgets.add_argument(
        "--optimize",
        metavar="WHEN",
        default=OPTIMIZE[0],
        help="auto: once a model proves large (the default), always or never",
    )
    budgets.add_argument(
        "--max-states",
        metavar="N",
        type=whole_number,
        help=f"the most states to build (default: {DEFAULT_MAX_STATES}, "
        f"or {DEFAULT_PLAIN_STATES} without machine code)",
    )
    budgets.add_argument(
        "--timeout", metavar="SECONDS", type=_seconds, help="the most time to spend"
    )
    budgets.add_argument(
        "--max-memory",
        metavar="SIZE",
        help="the most memory to take, such as 500M or 4G (default: most of what is free)",
    )


def add_analysis_options(parser: ArgumentParser) -> None:
    add_model_options(parser)
    parser.add_argument_group("histogram").add_argument(
        "--distribution",
        metavar="NAME",
        help="also show the whole distribution of this reward, or of `return`",
    )
    proof = parser.add_argument_group("proof")
    proof.add_argument(
        "--require",
        metavar="CLAIM",
        action="append",
        default=[],
        help="exit with 1 if this is false: ast, past, 'P(true) <= 0.42', 'E(runtime) < 13'",
    )
    proof.add_argument("--certificate", metavar="PATH", help="write the proof, for `rpp verify`")
    for flag, metavar, choices, meaning in (
        ("--update", "METHOD", UPDATES, "the update of lower bounds"),
        ("--guess", "METHOD", GUESSES, "the guess of upper bounds"),
    ):
        proof.add_argument(
            flag,
            metavar=metavar,
            default=choices[0],
            help=f"{meaning} (default: %(default)s), one of {', '.join(choices)}",
        )


def model_options(arguments: Namespace) -> Options:
    return Options(
        eps=arguments.eps,
        defines=dict(arguments.defines),
        entry=arguments.entry,
        rewards=arguments.reward,
        ask=arguments.ask,
        reach=arguments.reach,
        avoid=arguments.avoid,
        input_format=arguments.input_format,
        start=arguments.start,
        normalize=arguments.normalize,
        log_weights=arguments.log_weights,
        optimize=arguments.optimize,
        max_states=arguments.max_states,
        timeout=arguments.timeout,
        max_memory=arguments.max_memory,
    )


def analysis_options(arguments: Namespace) -> Options:
    proof = Options(
        update=arguments.update,
        guess=arguments.guess,
        certificate=arguments.certificate,
        require=arguments.require,
        distribution=arguments.distribution,
    )
    return model_options(arguments) | proof


def _definition(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise ArgumentTypeError(f"expected NAME=VALUE, such as `p=0.6`, found `{text}`")
    return name, value


def whole_number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a whole number, found `{text}`") from None


def _seconds(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a number of seconds, found `{text}`") from None
