"""`critnode experiment`: run a spec file and write a CSV row for each run."""

import argparse
import logging
import sys
from contextlib import nullcontext
from pathlib import Path

from tqdm import tqdm

from critnode.analysis.experiments import read_spec, run_experiment
from critnode.analysis.experiments.cluster import dask_executor
from critnode.model.numbers import counted

HELP = "Time methods on generated trees, one CSV row for each run."
EXAMPLES = """\
critnode experiment spec.toml                        write spec.csv; run it again to resume
critnode experiment spec.toml -o rows.csv --jobs 4   four runs at a time
critnode experiment spec.toml --scheduler tcp://127.0.0.1:8786    on a Dask cluster

spec.toml:
  families = ["random", "caterpillar"]
  sizes = [100, 1000]
  budgets = [5, "10%"]
  methods = ["auto", "degree"]
  seeds = 3
  remove = "edges"
  time_limit = 10
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", type=Path, metavar="SPEC", help="a TOML file like the one below")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: SPEC with the ending .csv")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="local processes; default: all cores but one")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")


def run(args: argparse.Namespace) -> int:
    spec = read_spec(args.spec)
    output = args.output or args.spec.with_suffix(".csv")
    # Dask would print a traceback for a lost scheduler, which is reported in one line instead.
    logging.getLogger("distributed.client").disabled = True
    cluster = dask_executor(args.scheduler) if args.scheduler else nullcontext()
    counts: list[int] = []
    try:
        with cluster as executor, tqdm(unit="run", disable=None, leave=False) as bar:

            def advance(done: int, total: int) -> None:
                if counts:
                    bar.update()
                else:
                    bar.reset(total - done)
                counts.append(done)

            rows = run_experiment(spec, output, executor, jobs=args.jobs, progress=advance)
    except KeyboardInterrupt:
        print(f"Interrupted. Finished runs are in {output}; the same command resumes.", file=sys.stderr)
        raise
    tally = ", ".join(f"{count:,} {status}" for status, count in rows.status.value_counts().items())
    earlier = f" ({counts[0]:,} from before)" if counts[0] else ""
    print(f"{counted(len(rows), 'run')} in {output}{earlier}: {tally}.")
    failed = rows[rows.status == "failed"]
    if len(failed):
        print(
            f"critnode: {counted(len(failed), 'run')} failed; the first: {failed.note.iloc[0]}",
            file=sys.stderr,
        )
    return 1 if len(failed) else 0
