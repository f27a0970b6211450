"""Run the benchmarks, or those that are named, and print a table. Exits with 1 if a target is missed."""

import argparse
import os
import platform
import sys

import commands
import engine
import families
import numpy as np
import options
import reading
import studies
import surveys
import tagged
import trends
from numpy.lib.introspect import opt_func_info

BENCHMARKS = {
    # First, while this process is small: on Linux a child's peak memory starts from its parent's.
    "memory": engine.memory_rows,
    "fits": engine.engine_rows,
    "families": families.family_rows,
    "fb4": engine.fb4_rows,
    "draws": engine.uncertainty_rows,
    "sites": studies.site_rows,
    "captures": studies.capture_rows,
    "survey": studies.survey_rows,
    "cohorts": studies.cohort_rows,
    "options": options.option_rows,
    "starter": commands.starter_rows,
    "questions": commands.question_rows,
    "published": commands.published_rows,
    "init": reading.init_rows,
    "disguises": reading.disguise_rows,
    "coverage": surveys.coverage_rows,
    "trends": trends.trend_rows,
    "tagged": tagged.tagged_rows,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(BENCHMARKS)}")
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    exp = (
        opt_func_info("^exp$", "float64")
        .get("exp", {})
        .get("dd", {})
        .get("current", "no vector instructions")
    )
    print(f"{machine}, Python {platform.python_version()}, NumPy {np.__version__} (exp built for {exp})\n")
    print("| name | measure | result | target |\n|---|---|---|---|")
    missed = False
    for name in sorted(set(names), key=list(BENCHMARKS).index):
        for row in BENCHMARKS[name]():
            print(
                f"| `{name}` | {row.measure} | {row.result} | {row.target}{'' if row.met else ' (MISSED)'} |",
                flush=True,
            )
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
