"""Install critnode into .venv if that is needed, then run it. Takes nothing but Python 3.11 or later.

python run.py                 open the app; other words go to the `critnode` command
python run.py test [...]      run the tests; further words go to pytest
python run.py lint            ruff, mypy and the import contract
python run.py bench [NAME]    the benchmarks

CRITNODE_VENV names another folder than .venv, for instance one for each version of Python.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("CRITNODE_VENV") or ROOT / ".venv").absolute()
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
#: For each task, its extra in pyproject.toml and its commands.
EXTRAS = {"test": "dev", "lint": "dev", "bench": "bench"}
TASKS = {
    "test": [[PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]],
    "lint": [
        [PYTHON, "-m", "ruff", "check"],
        [PYTHON, "-m", "ruff", "format", "--check"],
        [PYTHON, "-m", "mypy"],
        [str(SCRIPTS / "lint-imports")],
    ],
    "bench": [[PYTHON, "-m", "benchmarks"]],
}


def install(extra: str) -> None:
    listed = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    stamp = VENV / f"installed-{extra or 'app'}-{hashlib.sha256(listed + bytes(ROOT)).hexdigest()[:12]}"
    if stamp.exists():
        return
    print(f"Installing into {VENV}; the first time takes a minute or two.", file=sys.stderr, flush=True)
    if not any(SCRIPTS.glob("pip*")) and subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    # An older wheel is better than a newer release that would need a compiler.
    pip.append("--prefer-binary")
    if subprocess.call([*pip, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's reason is above.")
    stamp.touch()


def call(command: list[str], folder: Path) -> int:
    with subprocess.Popen(command, cwd=folder) as child:
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:
                # The child got the same Ctrl+C, and may have something to finish.
                continue


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"critnode needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    task = words[0] if words and words[0] in TASKS else ""
    install(EXTRAS.get(task, ""))
    if not task:
        return call([PYTHON, "-m", "critnode", *words], Path.cwd())
    return max(abs(call([*command, *words[1:]], ROOT)) for command in TASKS[task])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
