"""Which branches of R's code the samples of a case reach."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..cases.sample import Sample


class Branch(NamedTuple):
    place: str  # such as "ad.test, condition 3, false"
    hash: str  # of the condition's code
    depends_on_data: bool  # and not only on arguments that the case fixes
    code: str = ""  # of the condition. A recording lacks it, as it may be under the GPL


@dataclass(frozen=True)
class Branches:
    total: int
    unreached: tuple[Branch, ...]  # those that depend on the data come first
    compiled: tuple[str, ...]  # the functions that hand over to compiled code

    @property
    def reached(self) -> int:
        return self.total - len(self.unreached)


class Followed(NamedTuple):
    branches: Branches | None = None  # None where they could not be measured
    aimed: Sequence[Sample] = ()  # new samples, which count among those that reach them


def encode_branches(branches: Branches) -> dict[str, Any]:
    unreached = [[b.place, b.hash, int(b.depends_on_data)] for b in branches.unreached]
    return {**vars(branches), "unreached": unreached}


def decode_branches(stored: dict[str, Any]) -> Branches:
    unreached = (Branch(a, b, bool(c)) for a, b, c in stored["unreached"])
    return Branches(int(stored["total"]), tuple(unreached), tuple(stored["compiled"]))
