"""`rpp lsp`"""

from argparse import ArgumentParser, Namespace

from ..extras import require_extra

SUMMARY = "run the language server, for an editor to talk to"
EXAMPLES = ["rpp lsp"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [--stdio]"
    parser.add_argument(
        "--stdio",
        action="store_true",
        help="ignored: the server always uses standard input and output",
    )


def run(arguments: Namespace) -> int:
    require_extra("lsp", "`rpp lsp`")
    from ..lsp.server import serve

    return serve()
