"""`rpp compile`"""

from argparse import ArgumentParser, Namespace

from ...render.visible import visible
from .. import exit_status
from ..options.analysis import add_model_options, model_options
from ..output import show_diagnostics
from ..progress import progress_display
from ..streams import write_output

SUMMARY = "write a model's control flow, automaton, equations, SMT query or kernels"
EXAMPLES = [
    "rpp compile and_or.rpp --emit ppda",
    "rpp compile and_or.rpp --emit smt2 --eps 1e-3 -o query.smt2",
    "rpp compile and_or.rpp --emit dot | dot -Tsvg > and_or.svg",
]
FORMS = ("cfg", "optimized", "ppda", "pps", "smt2", "dot", "llvm")


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --emit FORM [options]"
    parser.add_argument("file", metavar="FILE", help="the model to compile")
    parser.add_argument(
        "--emit", metavar="FORM", choices=FORMS, required=True, help=", ".join(FORMS)
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="write here, not to standard output")
    add_model_options(parser)


def run(arguments: Namespace) -> int:
    from ...analysis.forms import emit
    from ...analysis.pipeline import NothingProved
    from ...analysis.request.checked_options import settings_of
    from ...lang.source.decoding import read_source
    from ...lang.source.writing import require_writable, write_atomically

    options, source = model_options(arguments), read_source(arguments.file)
    if arguments.output is not None:
        require_writable(arguments.output, [source.name])
    try:
        with progress_display("compiling") as options["progress"]:
            lines, diagnostics = emit(source, arguments.emit, settings_of(options))
            text = "".join(f"{visible(line)}\n" for line in lines)
    except NothingProved as failure:
        show_diagnostics(failure.report.diagnostics)
        return exit_status.OF_REPORT[failure.report.status]
    show_diagnostics(diagnostics)
    if arguments.output is None:
        write_output(text)
    else:
        write_atomically(arguments.output, [text.encode()])
    return exit_status.SUCCESS
