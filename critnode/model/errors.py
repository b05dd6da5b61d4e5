"""The one family of exceptions."""


class CritnodeError(Exception):
    """Parent of every error that critnode raises on purpose."""


class InvalidProblem(CritnodeError, ValueError):
    """The input does not describe a problem; the message names the item and the remedy."""


class UnsupportedProblem(CritnodeError):
    """The method cannot solve this problem; the message names what would."""


class FormatError(CritnodeError, ValueError):
    """A file cannot be read; the message says where and why."""
