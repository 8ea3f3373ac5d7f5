"""The user's modules, and the ways to call what they hold."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..engine.errors import UsageError
from ..engine.ports.runner import Runner
from ..engine.process.child import Stopped


@dataclass(frozen=True)
class Route:
    """One way to call a function or a class."""

    module: str
    path: str  # such as "ad_test" or "Weibull.fit"
    method: str  # of a class that is made with no arguments
    names: Sequence[str]  # of the parameters
    fewest: int  # arguments that it needs
    most: int  # that it takes by position

    @property
    def owner(self) -> str:
        return self.path.partition(".")[0]

    def takes(self, count: int) -> bool:
        return self.fewest <= count <= self.most

    def source(self, arguments: str) -> str:
        """In code that has run `import_line`."""
        made = f"().{self.method}" if self.method else ""
        return f"{self.module.rpartition('.')[2]}.{self.path}{made}({arguments})"

    @property
    def import_line(self) -> str:
        parent, _, name = self.module.rpartition(".")
        return f"from {parent} import {name}" if parent else f"import {name}"


def importable(
    names: Sequence[str], folders: Sequence[Path]
) -> tuple[list[str], list[Path]]:
    """The modules' names, for files too; and the folders that they are found in."""
    modules, found = [], [folder.resolve() for folder in folders]
    for name in names:
        if (file := Path(name)).suffix == ".py" or os.sep in name:
            if not file.exists():
                raise UsageError(f"There is no file {name}.")
            root = file.resolve().parent
            while (root / "__init__.py").exists():
                root = root.parent
            name = ".".join(file.resolve().with_suffix("").relative_to(root).parts)
            found.append(root)
        if not re.fullmatch(r"\w+(\.\w+)*", name := name.removesuffix(".__init__")):
            raise UsageError(
                f"{name!r} is not a module's name, such as my_pkg.weibull."
            )
        top = name.partition(".")[0]
        for root in (Path.cwd(), Path.cwd() / "src"):
            if (root / top).is_dir() or (root / f"{top}.py").is_file():
                found.append(root)
        modules.append(name)
    return modules, list(dict.fromkeys(found))


def routes_in(modules: Sequence[str], runner: Runner) -> dict[str, list[Route]]:
    """By "module:name". What takes no data has none."""
    found = {}
    for module in modules:
        try:
            answer = runner.ask("survey", module=module)
        except Stopped as stopped:
            answer = {"problem": f"it {stopped}"}
        if "problem" in answer:
            raise UsageError(
                f"{module} cannot be imported: {answer['problem']}. If it is not "
                "installed, give its folder with --path."
            )
        for name, routes in answer["found"].items():
            found[f"{module}:{name}"] = [Route(module, **route) for route in routes]
    return found
