"""The `frontier` command, as the wheel installs it."""

import os
import subprocess
import sys

from ._command import PROGRAM


def main() -> None:
    """Hand over to the program. On Windows, exec would return to the shell before it had ended."""
    command = [str(PROGRAM), *sys.argv[1:]]
    sys.exit(subprocess.call(command) if os.name == "nt" else os.execv(PROGRAM, command))


if __name__ == "__main__":
    main()
