"""Which exports of its packages a case calls, and with which arguments."""

from dataclasses import dataclass

from ..values.plain_json import to_plain_json
from ..values.value import List, names_of, strings, strings_of
from .session import LiveSession, RError

VARIES = "*"


@dataclass(frozen=True)
class PackageUse:
    exports: dict[str, list[str]]  # all the functions, by package
    # By "package::function", and then by argument: VARIES, the code of a constant, or
    # "" if it is not given.
    calls: dict[str, dict[str, str]]


def package_use(session: LiveSession, inputs: list[str]) -> PackageUse | None:
    """For the packages that the case names."""
    if not (packages := sorted(session.case.packages)):
        return None
    try:
        answer = session.ask(
            "examples.R", "parity_use", strings(packages), inputs=inputs
        )
    except RError:
        return None
    assert isinstance(answer, List) and isinstance(answer.items[0], List)
    listed = zip(names_of(answer.items[0]) or (), answer.items[0].items)
    calls = to_plain_json(answer.items[1]) or {}
    return PackageUse(
        {package: strings_of(names) or [] for package, names in listed},
        {function: dict(arguments) for function, arguments in calls.items()},
    )
