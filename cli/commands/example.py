"""`rpp example`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...lang.source.diagnostics import did_you_mean, input_error
from ..exit_status import SUCCESS
from ..streams import write_output

SUMMARY = "list the bundled examples, or write one into this folder"
EXAMPLES = ["rpp example", "rpp example and_or"]

_FOLDER = Path(__file__).parents[2] / "examples"


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [NAME]"
    parser.add_argument("name", metavar="NAME", nargs="?", help="the example to write")


def run(arguments: Namespace) -> int:
    examples = {path.stem: path for path in sorted(_FOLDER.glob("*.rpp"))}
    if arguments.name is None:
        write_output(_listing(examples))
        return SUCCESS
    name = arguments.name.removesuffix(".rpp")
    if name not in examples:
        advice = did_you_mean(name, examples) or f"the examples are {', '.join(examples)}"
        raise input_error("unknown-example", f"there is no example `{name}`", help=advice)
    target = Path(examples[name].name)
    content = examples[name].read_bytes()
    if _holds(target, content):
        news = f"{target} is already here."
    else:
        _create(target, content)
        news = f"Wrote {target}."
    write_output(f"{news} Try `rpp run-analysis {target}`.\n")
    return SUCCESS


def _listing(examples: dict[str, Path]) -> str:
    width = max(map(len, examples))
    rows = "".join(f"{name:{width}}  {_summary(path)}\n" for name, path in examples.items())
    return f"{rows}\n`rpp example NAME` writes NAME.rpp into this folder.\n"


def _summary(example: Path) -> str:
    return example.read_text("utf-8").partition("\n")[0].removeprefix("# ")


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def _create(target: Path, content: bytes) -> None:
    """Write a new file in full or not at all."""
    try:
        file = target.open("xb")
        try:
            with file:
                file.write(content)
        except BaseException:
            target.unlink()
            raise
    except FileExistsError:
        raise input_error(
            "file-exists",
            "this file exists and differs from the example",
            help="rename or delete it first; rpp never overwrites it",
            path=str(target),
        ) from None
    except OSError as error:
        message = f"cannot write this file: {error.strerror}"
        raise input_error("unwritable-output", message, path=str(target)) from None
