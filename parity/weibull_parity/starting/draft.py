"""A port file in the making."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..engine.cases.port import Port, heading
from ..engine.cases.port_file import names_a_class
from ..engine.report.offers import toml, toml_key


@dataclass
class Placed:
    name: str  # of the function or the class
    id: str
    keys: dict[str, Any]  # of its table
    words: str = ""  # the verdict, or the reason of its known failure
    is_known_failure: bool = False

    @property
    def table(self) -> list[str]:
        lines = [heading(self.id)]
        for key, value in self.keys.items():
            if key in ("inputs", "outputs"):
                lines += (
                    f"{key}.{toml_key(k)} = {toml(item)}" for k, item in value.items()
                )
            else:
                lines.append(f"{key} = {toml(value)}")
        return lines

    def is_in(self, port: Port) -> bool:
        """Whether a case calls the same function, whatever its id."""
        name = self.name.partition(".")[0]
        for one in port.cases.values():
            call = str(one.call).partition(":")[2].partition(".")[0]
            is_called = (
                call == name or f".{name}(" in one.python or f".{name}." in one.python
            )
            is_alike = one.case.user_defined or one.case.id == self.id.partition("#")[0]
            if self.id in (one.id, one.table_id) or is_called and is_alike:
                return True
        return False


@dataclass
class Draft:
    placed: list[Placed] = field(default_factory=list)
    unplaced: dict[str, str] = field(default_factory=dict)  # why, by name
    setup: list[str] = field(default_factory=list)

    def text(self, name: str, folders: Sequence[Path], out: Path) -> str:
        here = out.resolve().parent
        places = [Path(os.path.relpath(folder, here)).as_posix() for folder in folders]
        lines = [f"name = {toml(name)}"]
        if places := [place for place in places if place != "."]:
            lines.append(f"path = {toml(places)}")
        if self.setup:
            lines.append(f"setup = {toml(chr(10).join(self.setup))}")
        of_classes = [p for p in self.placed if names_a_class(p.keys.get("call", "f"))]
        methods = {placed.keys.get("method") for placed in of_classes}
        shared = ""
        if len(of_classes) > 1 and len(methods) == 1 and None not in methods:
            shared = f"method = {toml(methods.pop())}"
            lines += ["", "[defaults]", shared]
        for placed in self.placed:
            lines += ["", *(line for line in placed.table if line != shared)]
        return "\n".join(lines) + "\n"
