"""The account of the operating system in whose name something is done."""

import getpass
import os


def current() -> str:
    """The name of the account that runs this process, or its number if it has no name."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        # A container may run under a number that is in no list of users.
        return f"uid {os.getuid()}"
