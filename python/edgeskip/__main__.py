"""The `edgeskip` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Run the command line, and return its exit code."""
    # Python's own handler would only note Ctrl-C, and act on it once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["edgeskip", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
