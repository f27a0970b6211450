"""The `piscivore` command. Each subcommand is imported only when asked for, so that it starts quickly."""

import argparse
import gc
import io
import re
import signal
import sys
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from piscivore import __version__
from piscivore.files.problems import InputError, Problem, did_you_mean
from piscivore.questions import INITS, OPTIONS, SHARED_OPTIONS, Option, flag

_HIGHEST_PORT = 65_535
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 0 when all ran, 1 when a run or a fit failed, 2 for bad
    input.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a letter of a name
    options = _parse(arguments)
    gc.set_threshold(100_000)  # importing makes many objects and no garbage
    # nbformat's validator would spend seconds on this optional grammar of addresses, which no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _dispatch(options)
    except InputError as error:
        noun = "problem" if len(error.problems) == 1 else "problems"
        print(f"{len(error.problems)} {noun} in the input:", file=sys.stderr)
        for problem in error.problems:
            print(f"- {problem}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        place = error.filename2 or error.filename
        where = f": {place}" if place else ""
        print(f"Stopped: {error.strerror or error}{where}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        unchanged = " Earlier results are as they were." if options.command == "run" else ""
        print(f"\nInterrupted.{unchanged}", file=sys.stderr)
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, before)


def _dispatch(options: argparse.Namespace) -> int:
    """Import and run the subcommand that the options name, and return its exit status."""
    if options.command == "run":
        from piscivore.run.plan import plan_runs

        # nbformat would load this checker of addresses, which takes a second and which no notebook needs.
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
        plans = plan_runs(options.studies, options.only)  # bad input is told before the slow imports
        from piscivore.run.run_command import run_studies

        return run_studies(plans, options.out)
    if options.command == "init":
        from piscivore.run.init_command import run_init, run_init_add, run_init_own

        given = _own_files(options)
        if options.add:
            return run_init_add(options.folder, given, options.set)
        if given or options.set:
            return run_init_own(options.folder, given, options.set)
        return run_init(options.folder, options.example)
    if options.command == "species":
        from piscivore.run.species_command import run_fetch, run_species

        if options.words == ["fetch"]:
            return run_fetch(options.source)
        return run_species(" ".join(options.words) or None)
    if options.command == "app":
        if not find_spec("voila"):
            fix = 'In the folder that you installed it from, run: pip install ".[app]"'
            raise InputError(Problem("piscivore app", "", "It needs Voilà, which is not installed.", fix))
        from piscivore.run.app.server import run_app

        return run_app(options.port, open_browser=not options.no_browser, folder=options.folder)
    if options.command == "check":
        from piscivore.run.check_command import run_check

        return run_check(options.study)
    from piscivore.run.fb4_command import run_fb4

    return run_fb4(options.design, options.out, options.species)


def _parser() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """Return the parser of the command line, and that of each subcommand by its name."""
    parser = argparse.ArgumentParser(
        prog="piscivore",
        description="How much a predator population eats, and whether its prey can bear it.",
        epilog="Exit status: 0 when all ran, 1 when a run or a fit failed, 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"piscivore {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        """Add a subcommand, and return its parser."""
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    init = command("init", "write a study into a folder: of your own files, or an example")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--example", metavar="NAME", help="copy a published or a made-up study")
    init.add_argument("--add", action="store_true", help="add this predator to the study that DIR holds")
    init.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SETTING=VALUE",
        help="any setting of the study file, dotted, with its value in YAML; may be repeated",
    )
    _add_options(init, "a study of your own files", SHARED_OPTIONS)
    for question in INITS.values():
        _add_options(init, question.heading, question.options)

    species = command("species", "list or search the species at hand; `fetch` gets the table of FB4 once")
    species.add_argument("words", nargs="*", metavar="WORD", help="part of a name, or fetch")
    species.add_argument("--from", dest="source", metavar="URL|FILE", help="where to fetch the table from")

    check = command("check", "list every problem in a study's inputs, without running it")
    check.add_argument("study", type=Path, metavar="STUDY.yml")

    run = command("run", "run the notebooks of one or more studies, and write their reports")
    run.add_argument("studies", type=Path, nargs="+", metavar="STUDY.yml")
    run.add_argument("--out", type=Path, default=Path("reports"), metavar="DIR", help="default: reports")
    run.add_argument(
        "--only",
        nargs="+",
        action="extend",
        default=[],
        metavar="NOTEBOOK",
        help="run only these (names without the number, such as p_fitting), and keep the others' outputs",
    )

    fb4 = command("fb4", "run a Fish Bioenergetics 4 (FB4) design, or the logged runs of an FB4 folder")
    fb4.add_argument("design", type=Path, metavar="DESIGN.csv|FOLDER")
    fb4.add_argument("--out", type=Path, default=Path("reports"), metavar="DIR", help="default: reports")
    fb4.add_argument("--species", type=Path, metavar="TABLE.csv", help="a species table kept elsewhere")

    app = command("app", "open a page to point and click on, served to this computer alone")
    app.add_argument(
        "--folder", type=Path, metavar="DIR", help="where the studies are kept; default: ~/Piscivore"
    )
    app.add_argument("--port", type=_port, metavar="N", help="default: 8866, or the next free one")
    app.add_argument("--no-browser", action="store_true", help="only print its address")
    return parser, commands.choices


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Return the options in the arguments, or exit with status 2 and a hint if they cannot be used."""
    parser, commands = _parser()
    options, unknown = parser.parse_known_args(arguments)
    chosen = commands[options.command]
    if unknown:
        flags = re.findall(r"--[\w-]+", chosen.format_usage())
        hint = did_you_mean(unknown[0], [*flags, "--help"]) if unknown[0].startswith("-") else ""
        chosen.error(f"cannot use '{unknown[0]}'. {hint}")
    if options.command == "init" and options.example and (_own_files(options) or options.set or options.add):
        chosen.error("--example copies a study as it is, and takes no other option.")
    if options.command == "species" and options.source and options.words != ["fetch"]:
        chosen.error("--from goes with fetch: piscivore species fetch --from FILE")
    return options


def _add_options(init: argparse.ArgumentParser, heading: str, options: Iterable[Option]) -> None:
    """Add a flag to `init` for each option, under one heading of its help."""
    parsing: dict[str, dict[str, Any]] = {
        "text": {},
        "file": {"type": Path},
        "files": {"type": Path, "action": "append"},
        "number": {"type": plain_number},
        "whole number": {"type": int},
        "numbers": {"type": plain_number, "nargs": "+"},
        "file or number": {"type": _number_or_file},
    }
    group = init.add_argument_group(heading)
    for option in options:
        several = "; may be repeated, or name a folder" if option.kind == "files" else ""
        group.add_argument(
            flag(option.name), metavar=option.metavar, help=option.help + several, **parsing[option.kind]
        )


def _own_files(options: argparse.Namespace) -> dict[str, Any]:
    """Return the options that were given to `init` for a study of the user's own files."""
    return {name: value for name, value in vars(options).items() if name in OPTIONS and value is not None}


def plain_number(text: str) -> float:
    """Return the number in the text. Raises ArgumentTypeError for a comma, a unit, "nan" and the like."""
    if not _NUMBER.fullmatch(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a plain number. Write it as in 25000 or 0.35.")
    return float(text)


def _port(text: str) -> int:
    """Return the port in the text. Raises ArgumentTypeError if it is none."""
    if not text.isdecimal() or int(text) > _HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"'{text}' is not a port. Give a number such as 8866.")
    return int(text)


def _number_or_file(text: str) -> float | Path:
    """Return the text as a number if it is a plain one, and else as a path."""
    return float(text) if _NUMBER.fullmatch(text) else Path(text)
