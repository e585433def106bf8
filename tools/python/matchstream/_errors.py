"""The exceptions. Each message names the cause and, where there is one, the remedy."""


class Error(Exception):
    """The base of all that matchstream raises."""


class UsageError(Error, ValueError):
    """The request is wrong: an unknown name, a value out of range, options that contradict each other."""


class InputError(Error, ValueError):
    """An input is missing, malformed, ambiguous or damaged."""


class ResourceError(Error):
    """The memory budget or the disk is too small, or a read or write failed."""
