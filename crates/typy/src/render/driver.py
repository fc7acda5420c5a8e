"""Has typy render `package.typy`, and says in `outcome.json` how that went.

`process.rs` puts this file and its inputs in a scratch folder, and `outcome.rs` reads the result.
typy's command line drops the place of a fault, so this calls the functions behind it.
"""

from __future__ import annotations

import ast
import json
import os
import re
import shutil
import signal
import sys
import tempfile
import traceback
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NoReturn

SCRATCH = Path(__file__).resolve().parent
PACKAGE = SCRATCH / "package"
TEMPLATE = PACKAGE / "template.py"
DATA = SCRATCH / "data.json"
TEMPORARY = SCRATCH / "temporary"
LONGEST_MESSAGE = 400
MOST_MISFITS = 100

# A place in Typst's report: the file, line and column, the line's text, and the marks under it.
TYPST_PLACE = re.compile(r"┌─ (.+):(\d+):(\d+)\n.*\n *\d+ │ (.*)\n *│ *(\^*)")

Outcome = dict[str, Any]


@dataclass
class Spot:
    """A place in a member of the archive."""

    member: str
    line: int
    columns: tuple[int, int] | None = None


class TimeUp(BaseException):
    """Passes through a template's `except Exception`."""


def chain(error: BaseException | None) -> Iterator[BaseException]:
    """`error`, then each exception that led to it."""
    seen: set[int] = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def member_of(path: str | Path) -> str | None:
    resolved = Path(path).resolve()
    return resolved.relative_to(PACKAGE).as_posix() if resolved.is_relative_to(PACKAGE) else None


def own_line(error: BaseException) -> Spot | None:
    """The last line of the package's own Python that ran before `error`."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno))
    for path, line in reversed(places):
        if line and os.path.isabs(path) and (member := member_of(path)):
            return Spot(member, line)
    return None


def tidy(text: str) -> str:
    """The first paragraph of a message, on one line and without the scratch folder's paths."""
    text = re.sub(re.escape(str(TEMPORARY)) + r"[/\\][^/\\]+[/\\]", "", text)
    text = text.replace(f"{PACKAGE}{os.sep}", "").split("For further information")[0]
    text = " ".join(text.strip().split("\n\n")[0].split())
    text = text.encode(errors="replace").decode()
    return text if len(text) <= LONGEST_MESSAGE else text[:LONGEST_MESSAGE] + "…"


class Render:
    """One render, and what is learnt of the template on the way."""

    def __init__(self) -> None:
        self.template: Any = None

    def run(self) -> Outcome:
        try:
            import typy
            from typy import builder, cli

            render = cli.cmd_render
            add_template = builder.DocumentBuilder.add_template
        except (ImportError, AttributeError) as error:
            return {"kind": "no-typy", "message": tidy(str(error))}

        def noting_template(document: Any, template: Any) -> Any:
            self.template = template
            return add_template(document, template)

        builder.DocumentBuilder.add_template = noting_template
        data = DATA if DATA.exists() else None
        try:
            with zipfile.ZipFile(SCRATCH / "package.typy") as archive:
                archive.extractall(PACKAGE)
            if data is None:
                # Only paths in the user's own data may depend on where the command was run.
                os.chdir(tempfile.mkdtemp())
            render(str(TEMPLATE), data, None, SCRATCH / "output.pdf")
        except BaseException as error:
            return self.explain(error)
        return {"kind": "rendered", "typy": str(typy.__version__)}

    def explain(self, outer: BaseException) -> Outcome:
        # typy prints a fault and exits, so the fault is what led to the exit.
        errors = [it for it in chain(outer) if own_line(it) or not isinstance(it, SystemExit)]
        if not errors:
            return self.data_fault() or self.failure("typy finds no template to render", None)
        for error in errors:
            if isinstance(error, TimeUp):
                return {"kind": "too-slow", "place": own_line(error)}
            if place := own_line(error):
                return self.failure(f"{type(error).__name__}: {error}".removesuffix(": "), place)
        error = errors[0]
        if hasattr(error, "diagnostic"):
            return self.typst_fault(error)
        if type(error).__name__ == "ValidationError":
            return self.misfits(error)
        if fault := self.data_fault():
            return fault
        if found := re.search(r"encode field '(\w+)'.*?: (.*?)(\. Supported|$)", str(error)):
            message = f"typy cannot write the field `{found[1]}`: {found[2]}"
            hint = "give it a plain type such as `str`, or convert it in a `field_serializer`"
            return self.failure(message, self.definition(found[1]), hint)
        return self.failure(f"{type(error).__name__}: {error}", None)

    def failure(self, message: str, place: Spot | None, hint: str | None = None) -> Outcome:
        place = place or self.definition(None)
        return {"kind": "failed", "message": tidy(message), "hint": hint, "place": place}

    def definition(self, field: str | None) -> Spot | None:
        """Where `template.py` defines `field`, or else the template's class."""
        try:
            module = ast.parse(TEMPLATE.read_bytes())
        except (OSError, SyntaxError, ValueError):
            return None

        def is_template(node: ast.ClassDef) -> bool:
            if self.template is not None:
                return node.name == type(self.template).__name__
            return "__template_path__" in ast.dump(node)

        classes = [it for it in ast.walk(module) if isinstance(it, ast.ClassDef)]
        classes.sort(key=is_template, reverse=True)
        for statement in (statement for it in classes for statement in it.body):
            if isinstance(statement, ast.AnnAssign) and ast.unparse(statement.target) == field:
                return Spot(TEMPLATE.name, statement.lineno)
        return Spot(TEMPLATE.name, classes[0].lineno) if classes else None

    def data_fault(self) -> Outcome | None:
        """What is wrong with the user's file of data as a whole, if anything is."""
        try:
            data = json.loads(DATA.read_text(encoding="utf-8"))
        except FileNotFoundError:
            return None
        except ValueError as error:
            message, line = getattr(error, "msg", "it is not UTF-8"), getattr(error, "lineno", None)
            return {"kind": "unread-data", "message": message, "line": line}
        if isinstance(data, dict):
            return None
        return {"kind": "unread-data", "message": "it is not an object", "line": None}

    def misfits(self, error: Any) -> Outcome:
        misfits = []
        for found in error.errors()[:MOST_MISFITS]:
            path, message = [str(part) for part in found["loc"]], tidy(found["msg"])
            misfits.append(
                {
                    "path": path,
                    "message": message[:1].lower() + message[1:],
                    "is_missing": found["type"] == "missing",
                    "field": self.definition(path[0] if path else None),
                }
            )
        return {"kind": "unfit-data", "misfits": misfits}

    def typst_fault(self, error: Any) -> Outcome:
        message, place = f"Typst stops: {error.message}", None
        hint = tidy("; ".join(error.hints)) or None
        # The fault's own place comes first, and then the calls that led there.
        for path, line, column, text, marks in TYPST_PLACE.findall(error.diagnostic):
            name, start = self.built_name(path), int(column)
            if name == "typy_data.typ":
                field = self.field_before(text[:start])
                subject = f"the field `{field}`" if field else "the data"
                message = f"Typst cannot read what typy writes for {subject}: {error.message}"
                place, hint = self.definition(field), "give it a plain type such as `str`"
                break
            if name and name != "typy.typ" and (member := self.member_built_as(name)):
                place = Spot(member, int(line), (start, start + len(marks)) if marks else None)
                break
        outcome = self.failure(message, place, hint)
        if "failed to download package" in error.message:
            outcome |= {"kind": "offline", "hint": "check this machine's network, and try again"}
        return outcome

    @staticmethod
    def built_name(path: str) -> str | None:
        """The name in typy's build folder of a path that Typst reports, if it is there."""
        resolved = Path(path).resolve()
        if not resolved.is_relative_to(TEMPORARY):
            return None
        return "/".join(resolved.relative_to(TEMPORARY).parts[1:])

    def member_built_as(self, name: str) -> str | None:
        entry = Path(getattr(self.template, "__template_path__", PACKAGE))
        return member_of(entry / name if entry.is_dir() else entry)

    def field_before(self, text: str) -> str | None:
        """The last of the template's fields that `text` has as a key."""
        fields = getattr(type(self.template), "model_fields", {})
        keys = [key for key in re.findall(r"(\w+):", text) if key in fields]
        return keys[-1] if keys else None


def end_with_the_caller() -> None:
    """Leaves a watcher, which ends all these processes if the caller is killed before it can."""
    if sys.platform != "win32" and os.fork() == 0:
        sys.stdin.buffer.read()
        shutil.rmtree(SCRATCH, ignore_errors=True)
        os.killpg(0, signal.SIGKILL)


def limit_time(seconds: float) -> None:
    def stop(*_: object) -> NoReturn:
        raise TimeUp

    if sys.platform != "win32":
        signal.signal(signal.SIGALRM, stop)
        signal.setitimer(signal.ITIMER_REAL, seconds)


def main() -> NoReturn:
    end_with_the_caller()
    TEMPORARY.mkdir()
    tempfile.tempdir = str(TEMPORARY)
    # The template gets no input, and what it prints goes nowhere.
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 2):
        os.dup2(nothing, stream)
    try:
        limit_time(float(sys.argv[1]))
        outcome = Render().run()
        limit_time(0)
    except TimeUp:
        outcome = {"kind": "too-slow", "place": None}
    (SCRATCH / "outcome.json").write_text(json.dumps(outcome, default=asdict), encoding="utf-8")
    # A thread or an exit handler of the template's must not keep this waiting.
    os._exit(0)


if __name__ == "__main__":
    main()
