"""The `piscivore` command. Each subcommand is imported only when asked for, so that it starts quickly."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from piscivore import __version__
from piscivore.files.problems import InputError, did_you_mean

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 when all ran, 1 when a run or a fit failed, 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a letter of a name
    options = _parse(arguments)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _dispatch(options)
    except InputError as error:
        n = len(error.problems)
        print(f"{n} problem{'' if n == 1 else 's'} in the input:", file=sys.stderr)
        for problem in error.problems:
            print(f"- {problem}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        place = error.filename2 or error.filename
        print(f"Stopped: {error.strerror or error}{f': {place}' if place else ''}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        unchanged = " Earlier results are as they were." if options.command == "run" else ""
        print(f"\nInterrupted.{unchanged}", file=sys.stderr)
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, before)


def _dispatch(options: argparse.Namespace) -> int:
    if options.command == "run":
        from piscivore.run.plan import plan_runs

        plans = plan_runs(options.studies, options.only)  # bad input is told before the slow imports
        from piscivore.run.run_command import run_studies

        return run_studies(plans, options.out)
    if options.command == "init":
        from piscivore.run.init_command import run_init

        return run_init(options.folder, options.example)
    if options.command == "check":
        from piscivore.run.check_command import run_check

        return run_check(options.study)
    from piscivore.run.fb4_command import run_fb4

    return run_fb4(options.design, options.out, options.species)


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="piscivore",
        description="How much a predator population eats, and whether its prey can bear it.",
        epilog="Exit status: 0 when all ran, 1 when a run or a fit failed, 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"piscivore {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    init = command("init", "write a small study, its tables and the notebooks into a folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--example", metavar="NAME", help="copy one of the published studies instead")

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

    fb4 = command("fb4", "run a Fish Bioenergetics 4 design file")
    fb4.add_argument("design", type=Path, metavar="DESIGN.csv")
    fb4.add_argument("--out", type=Path, default=Path("reports"), metavar="DIR", help="default: reports")
    fb4.add_argument("--species", type=Path, metavar="TABLE.csv", help="a species table kept elsewhere")

    options, unknown = parser.parse_known_args(arguments)
    if unknown:
        flags = [f"--{name}" for name in vars(options) if name in ("out", "only", "example", "species")]
        hint = did_you_mean(unknown[0], [*flags, "--help"]) if unknown[0].startswith("-") else ""
        commands.choices[options.command].error(f"cannot use '{unknown[0]}'. {hint}")
    return options
