"""The package's own exceptions."""


class Error(Exception):
    """A failure for which Python has no exception, such as a damaged index or too little memory."""


class InputError(Error, ValueError):
    """A faulty file, pattern or region."""
