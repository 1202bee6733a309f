"""`rpp verify`"""

from argparse import ArgumentParser, Namespace

from ...render.wording import verification_conclusion
from ..options.report import add_report_options, show_report
from ..progress import progress_display

SUMMARY = "check a certificate without the solver, and show what it proves"
EXAMPLES = [
    "rpp run-analysis golden.rpp --certificate proof.json",
    "rpp verify proof.json --source golden.rpp",
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s CERTIFICATE [options]"
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="a file written by `--certificate`"
    )
    parser.add_argument(
        "--source", metavar="FILE", help="also check that the proof is about this very file"
    )
    parser.add_argument(
        "--exact",
        action="store_true",
        help="check with fractions alone, and without machine code: slower, with less to trust",
    )
    add_report_options(parser)


def run(arguments: Namespace) -> int:
    from ...api.functions import verify

    with progress_display("checking the certificate"):
        report = verify(arguments.certificate, source=arguments.source, exact=arguments.exact)
    return show_report(report, verification_conclusion(report), arguments)
