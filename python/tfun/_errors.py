"""What tfun raises."""


class Error(Exception):
    """The base of tfun's exceptions."""


class InputError(Error, ValueError):
    """A text, file or option that cannot be used.

    `line` and `column` count from 1, and are 0 where the error has no place in a text.
    """

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = f"line {self.line}, column {self.column}: " if self.line and self.column else ""
        return place + self.message


class TraceError(InputError):
    """A callable does something with its input that is no arithmetic, such as branching on it."""


class NoAnswer(Error):
    """It is proved that what was asked for does not exist."""


class OutOfBudget(Error):
    """No method reaches the answer within the limits."""


class Undecided(Error):
    """A verdict of "unknown" was used as a truth value."""


class Interrupted(Error):
    """Ctrl-C stopped a call in a thread where Python raises no KeyboardInterrupt."""
