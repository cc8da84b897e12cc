"""The build backend with which `pip install ./python` runs the release command. It needs Go and nothing else."""

import os
import shutil
import subprocess
from pathlib import Path


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Build the wheel for this machine, and return its name."""
    go = shutil.which("go") or shutil.which("go", path=Path(os.environ.get("GOROOT", "/usr/local/go"), "bin"))
    if go is None:
        raise SystemExit("Building Frontier needs Go on the PATH. Install Go, or install a released wheel, which needs none.")
    command = [go, "run", "./tools/release", "-native-wheel", "-out", os.path.abspath(wheel_directory)]
    return Path(subprocess.check_output(command, cwd=Path(__file__).resolve().parents[1], encoding="utf-8").strip()).name
