"""What glen raises and warns."""

from collections.abc import Iterable


class Error(Exception):
    """A refusal or a failure.

    Attributes:
        code: A stable name for its kind, such as `unknown_parameter`.
        detail: The cause, the place and the way out.
        parameter: The parameter at fault, where there is one.
    """

    def __init__(self, code: str, detail: str, parameter: str | None = None) -> None:
        super().__init__(code, detail, parameter)
        self.code = code
        self.detail = detail
        self.parameter = parameter

    def __str__(self) -> str:
        return f"{self.detail} [{self.code}]"


class FitWarning(UserWarning):
    """Something to know before trusting a result.

    Attributes:
        code: A stable name for its kind, such as `mixed_scales`.
        message: What was seen, and what to do about it.
        suggestions: Its ways out, each a `parameter` and a `value` as text. For a list, the value is an item to add.
    """

    def __init__(self, code: str, message: str, suggestions: Iterable[dict[str, str]] = ()) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.suggestions = list(suggestions)

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"
