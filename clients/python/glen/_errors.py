"""What glen raises and warns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class Error(Exception):
    """A refusal or a failure.

    Attributes:
        code: A stable name for its kind, such as `unknown_parameter`.
        detail: The cause, the place and the way out.
        parameter: The parameter at fault, where there is one.
        job: The job's id, once there is one.
    """

    def __init__(self, code: str, detail: str, parameter: str | None = None) -> None:
        super().__init__(code, detail, parameter)
        self.code = code
        self.detail = detail
        self.parameter = parameter
        self.job: str | None = None

    def __str__(self) -> str:
        job = "" if self.job is None else f" (job {self.job})"
        return f"{self.detail}{job} [{self.code}]"


@contextmanager
def naming_job(id: str) -> Iterator[None]:
    """Gives the job's id to whatever is raised."""
    try:
        yield
    except Error as error:
        error.job = id
        raise
    except BaseException as error:
        error.add_note(f"The id of the glen job is {id}.")
        raise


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
