"""The shape of report.json. Every rendering is made from that document alone."""

from typing import Any, NamedTuple, NotRequired, TypedDict

Number = float | str  # strict JSON has no NaN or Infinity, so those are strings


class Lines(TypedDict):
    """Code that prints each side's result, and runs as it is."""

    python: str
    r: str


class Example(TypedDict):
    """One comparison."""

    case: str
    name: str  # of the sample
    sample: list[Number]  # its first vector
    n: int
    inputs: NotRequired[dict[str, Any]]  # all of them, unless there is only x
    output: str  # and the element of it that is furthest from R's
    verdict: str
    message: str
    where: str  # the file and line of the port's exception
    port: Number
    r: Number
    texts: NotRequired[list[str]]  # the port's and R's, where they are no numbers
    r_is_modelled: bool
    model: Number | None
    lines: Lines
    # In an example of a cause.
    gap: NotRequired[Number]
    side: NotRequired[str]
    model_with: NotRequired[Number]
    model_without: NotRequired[Number]


class Gaps(TypedDict):
    """Distances from R, as shares of R's number. None where nothing was compared."""

    median: Number | None
    largest: Number | None


class ToleranceRow(TypedDict):
    relative: float
    absolute: float
    reason: str


class OnReference(TypedDict):
    output: str
    port: Number
    r: Number


class Shown(TypedDict):
    """One comparison of an output, for a reader to repeat."""

    sample: str  # its name
    is_reference: bool
    element: str  # of the output: the one that is furthest from R's
    port: Number
    r: Number
    texts: NotRequired[list[str]]  # the port's and R's, where they are no numbers
    port_error: str  # such as "raised ValueError: ...", if it gives no answer
    lines: Lines


class OutputRow(TypedDict):
    name: str
    verdicts: dict[str, int]
    bounded: bool  # as for a case
    shown: Shown  # on the reference sample, or else on a short and ordinary one
    gap: Gaps
    unexplained: Number
    tolerance: ToleranceRow
    up_to: str
    points: list[str]  # "R port", for its plot


class FailureKind(TypedDict):
    message: str
    where: str
    output: str
    samples: int
    first: str  # the plainest of them


class Bound(TypedDict):
    convention: str
    samples: int
    largest: Number


class Declared(TypedDict):
    """Something in the port file that loosens the check, and what it let through."""

    what: str
    samples: int
    largest_gap: Number


class BranchRow(TypedDict):
    place: str
    hash: str
    depends_on_data: bool
    code: NotRequired[str]  # of its condition, where R is live


class BranchesRow(TypedDict):
    reached: int
    total: int
    unreached: list[BranchRow]  # those that depend on the data come first
    compiled: list[str]  # the functions that hand over to compiled code


class FixRow(TypedDict):
    """The two calls, with a change that was run and made them agree."""

    change: str
    r: str
    python: str
    is_whole: bool  # or else it explains only a part
    lines: NotRequired[Lines]  # those calls on the sample of the counterexample


class Frozen(TypedDict):
    """What a baseline compares. Hypothesis's samples have no part in it."""

    verdict: str
    passed: bool
    samples: str  # a digest of their names
    compared: int
    failed: int
    gap: Gaps
    sensitivity: Number | None


class CaseRow(TypedDict):
    id: str
    title: str
    family: str
    verdict: str
    passed: bool
    message: str  # why it fails
    bounded: bool  # it passes by a simulation, a declared tolerance or mostly bounds
    known_failure: str | None  # the reason
    hiding: str  # how the known failure fails now

    # What was compared.
    reference: str
    r_call: str
    port_call: str
    user_defined: bool
    inputs: dict[str, dict[str, Any]]  # what each may be, in a user-defined case
    asked: dict[str, str]  # what else the case asks of R and of the port
    outputs: list[OutputRow]
    tolerance: ToleranceRow
    samples: str  # a digest of their names
    distinct_samples: int
    generated: int
    extreme: int
    hypothesis: int  # samples that it drew
    largest_n: int
    branches: BranchesRow | None  # of R's code; None where they were not measured

    # The counts are of comparisons: one for each sample and output.
    compared: int
    numbers: int  # the elements in them
    compared_generated: int  # samples
    verdicts: dict[str, int]
    comparisons: dict[str, int]  # by the kinds of the headline
    undefined: dict[str, int]  # by reason
    over_1_percent: int
    absolute_only: int
    modelled: int
    r_warnings: dict[str, int]  # samples, by R's message

    # How far the port is from R.
    reference_sample: list[OnReference]
    gap: Gaps
    unexplained: Number
    sensitivity: Number | None
    max_abs_error: Number
    worst_error_over_tolerance: Number
    errors: dict[str, list[list[int]]]  # histograms of error over tolerance
    points: list[str]
    bounds: list[Bound]

    # Causes, and what the port declares.
    causes: list[str]
    port_causes: list[str]  # from the one that moves this case most
    r_causes: list[str]  # likewise
    shared_causes: list[str]
    stale: list[str]
    declared: list[Declared]
    notes: list[str]

    # For a baseline.
    frozen: Frozen
    pinned: dict[
        str, tuple[bool, Number]
    ]  # whether each such sample fails, and its gap
    leeway: dict[str, Number]  # each way of loosening the check; larger is looser

    # Of a failure.
    failures: list[FailureKind]
    diagnosis: list[str]  # conventions
    switches: list[str]  # the changes of the whole fixes
    fixes: list[FixRow]
    step: str | None  # the R statement at which the two sides part
    explanation: str
    behaviour: list[str]  # patterns of the error
    accept_with: str  # lines for the port file, with which the case passes
    pin_with: str  # lines that make it a pinned known failure
    counterexample: Example | None

    data: NotRequired[Example]  # the user's own, by its worst output


class Conclusions(TypedDict):
    changed: int
    of: int


class CauseRow(TypedDict):
    name: str
    side: str
    says: str
    formula: str
    cases: list[str]
    conclusions: Conclusions  # at 5%, in the p-value cases
    ordinary: int  # comparisons on which it was measured
    moved: int  # those that it moves at all
    median_gap: Number | None
    largest_gap: Number | None
    typical: Example | None
    worst: Example | None
    example: Example  # the plainest on which the model needs it


Change = TypedDict(
    "Change",
    {"id": str, "change": str, "from": str | None, "to": str | None, "fails": bool},
)


class PackageRow(TypedDict):
    """The exported functions of an R package that user-defined cases name."""

    name: str
    with_a_case: list[str]
    without_a_case: list[str]
    never_varied: dict[str, list[str]]  # arguments, by function


class SearchRow(TypedDict):
    tried: dict[str, int]  # samples, by case
    failed: list[str]


class Table(TypedDict):
    columns: list[str]
    rows: list[list[str]]
    failing: list[int]  # places among the rows


class Check(TypedDict):
    """One row of a suite's section."""

    name: str
    holds: bool
    status: str  # a word for that
    cells: list[str]  # under the section's columns
    brief: list[str]  # under its brief columns
    explanation: str
    problems: list[str]
    lines: Lines | None
    case: NotRequired[str]  # the id of the case that checks the same numbers
    table: Table | None


class Section(TypedDict):
    """A part of the report that a suite brings. It fails the gate unless each of its
    checks holds."""

    id: str
    title: str
    introduction: str
    failure: str  # what the count of failing checks is a count of
    prominent: bool  # it comes before the causes, and a terminal always shows it
    columns: list[str]
    brief_title: str  # the brief form is for a terminal
    brief_columns: list[str]
    checks: list[Check]


class SuitePart(NamedTuple):
    section: Section
    data: list[dict[str, Any]]  # for programs, under the section's id


class ReportDocument(TypedDict):
    """It also has the key of each of the suite's sections."""

    format: int
    passed: bool
    headline: str
    failures: dict[str, int]  # what fails the gate, with counts
    seed: int
    port: dict[str, Any]
    reference: dict[str, Any]
    tolerance: dict[str, float]
    extreme_share: float
    verdicts: dict[str, int]  # of the cases
    compared: int
    comparisons: dict[str, int]
    matches_with_own_r: int  # comparisons whose R side is no R package's function
    hypothesis: int  # samples that it drew, over all cases
    undefined: dict[str, int]
    over_1_percent: int
    absolute_only: int
    notes: list[str]
    search: SearchRow | None
    baseline: list[Change] | None
    conventions: list[CauseRow]
    cases: list[CaseRow]
    reference_sample: list[Number]  # the suite's; empty if no case took it
    packages: list[PackageRow]
    sections: list[Section]
    not_covered: list[str]
    environment: dict[str, str]
    fixtures: dict[str, str]  # SHA-256, by file
    command: str
