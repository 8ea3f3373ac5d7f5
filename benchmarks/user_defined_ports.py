"""Does the gate tell wrong ports from honest ones, for any R function?

Usage: python benchmarks/user_defined_ports.py [GLOB...]

The ports are in user_defined/, and need live R. Each case runs on one seed. The lines
that the gate offers are then pasted in, and the case runs on a seed that it has not
seen. An honest port must pass there. A wrong port must fail as it is; if it passes with
offered lines, they are printed, since they must say truly what they give up.
"""

import json
import os
import sys
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import weibull_parity as parity

FOLDER = Path(__file__).with_name("user_defined")
FIRST_SEED = int(os.environ.get("FIRST_SEED", 0))
UNSEEN_SEED = FIRST_SEED + 2027

Cases = dict[str, dict[str, Any]]


def read(name: str, patterns: list[str]) -> tuple[str, Cases]:
    """A port file's set-up, and its chosen cases."""
    port = tomllib.loads((FOLDER / name).read_text(encoding="utf-8"))
    cases = {
        id: keys
        for id, keys in port["cases"].items()
        if any(fnmatchcase(id, pattern) for pattern in patterns)
    }
    return port["setup"], cases


def toml(value: Any) -> str:
    if not isinstance(value, dict):
        return json.dumps(value)
    pairs = (f"{json.dumps(key)} = {toml(item)}" for key, item in value.items())
    return f"{{{', '.join(pairs)}}}"


def check(setup: str, cases: Cases, seed: int) -> dict[str, parity.CaseReport]:
    if not cases:
        return {}
    with TemporaryDirectory() as folder:
        path = Path(folder, "port.toml")
        top = {"path": [str(FOLDER)], "setup": setup, "cases": cases}
        lines = (f"{key} = {toml(value)}" for key, value in top.items())
        path.write_text("\n".join(lines), encoding="utf-8")
        return parity.check(path, reference="live", seed=seed, jobs=1).cases


def offered(result: parity.CaseReport) -> dict[str, Any]:
    if not (lines := result.record["accept_with"]):
        return {}
    (keys,) = tomllib.loads(lines)["cases"].values()
    return keys


def honest(patterns: list[str]) -> int:
    """How many fail."""
    setup, cases = read("honest.toml", patterns)
    offers = {id: offered(one) for id, one in check(setup, cases, FIRST_SEED).items()}
    pasted = {id: {**keys, **offers[id]} for id, keys in cases.items()}
    results = check(setup, pasted, UNSEEN_SEED)
    for id, result in results.items():
        print("passes" if result.passed else "FAILS ", id, offers[id] or "")
        if not result.passed:
            print(result)
    alarms = sum(not result.passed for result in results.values())
    plain = sum(not keys for keys in offers.values())
    print(f"{alarms} of {len(cases)} honest ports fail; {plain} were offered no lines.")
    return alarms


def wrong(patterns: list[str]) -> int:
    """How many pass."""
    setup, cases = read("wrong.toml", patterns)
    results = check(setup, cases, FIRST_SEED)
    offers = {id: keys for id, one in results.items() if (keys := offered(one))}
    pasted = {id: {**cases[id], **keys} for id, keys in offers.items()}
    again = check(setup, pasted, UNSEEN_SEED)
    green = [id for id, result in again.items() if result.passed]
    for id, result in results.items():
        print("PASSES" if result.passed else "fails ", id, result.record["message"])
        if id in green:
            print(f"    but passes with {offers[id]}")
    misses = sum(result.passed for result in results.values())
    print(
        f"{misses} of {len(cases)} wrong ports pass; {len(green)} with offered lines."
    )
    return misses


def main() -> int:
    patterns = sys.argv[1:] or ["*"]
    errors = honest(patterns) + wrong(patterns)
    return int(errors > 0)


if __name__ == "__main__":
    sys.exit(main())
