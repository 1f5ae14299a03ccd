"""The entry point: it assembles the commands, and turns every failure into one line and a status."""

import gc
import os
import re
import signal
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from exactsub import __version__
from exactsub.cli import checking, deriving, proving, showing
from exactsub.cli.terminal import say
from exactsub.support.errors import ExactsubError

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 70, 130, 141
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # at the usual 700, a fifth of the start-up goes on collecting

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    deriving.paper,
    deriving.derive,
    proving.verify,
    proving.compare,
    proving.prove,
    checking.check,
    deriving.fit,
    deriving.sweep,
    showing.sample,
    showing.plot,
    deriving.macros,
    deriving.quantities,
):
    app.command(short_help=(command.__doc__ or "").partition(". ")[0].rstrip(".") + ".")(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"exactsub {__version__}")
        raise typer.Exit


@app.callback()
def _exactsub(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact, symbolic work on random substitutions."""


def _formulas_last(arguments: list[str]) -> list[str]:
    """A formula may begin with a minus sign, and -p*q must not be read as the option -p."""
    if arguments[:1] not in (["verify"], ["compare"], ["prove"]) or "--" in arguments:
        return arguments
    command = typer.main.get_command(app).commands[arguments[0]]  # type: ignore[attr-defined]
    with_value = (parameter for parameter in command.params if not getattr(parameter, "is_flag", False))
    flags = {flag for parameter in with_value for flag in parameter.opts if flag.startswith("-")}
    options: list[str] = []
    formulas: list[str] = []
    rest = iter(arguments[1:])
    for argument in rest:
        if argument in flags:
            value = next(rest, None)
            if value is None:
                return arguments
            options += [argument, value]
        elif _is_whole_option(argument, flags):
            options.append(argument)
        else:
            formulas.append(argument)
    return [arguments[0], *options, "--", *formulas]


def _is_whole_option(argument: str, flags: set[str]) -> bool:
    """Such as --steps, --format=json or -k2, which take nothing from the next argument."""
    if re.fullmatch(r"-h|--[a-z][a-z-]+(=.*)?", argument, re.DOTALL):
        return True
    return argument[:2] in flags and re.fullmatch(r"\.?\d[\d./,]*", argument[2:]) is not None


def run(arguments: Sequence[str]) -> int:
    try:
        words = _formulas_last(list(arguments)) or ["--help"]
        status: int | None = app(words, prog_name="exactsub", standalone_mode=False)
        return status or 0
    except ExactsubError as error:
        return _fail(str(error))
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        return BROKEN_PIPE
    except (MemoryError, RecursionError):
        return _fail("this is too large or too deeply nested for this computer; make the job smaller")
    except Exception as error:
        if hasattr(error, "format_message"):  # the parser's own errors
            return _fail(f"{error.format_message().rstrip('.')}; see exactsub --help")
        if os.environ.get("EXACTSUB_TRACEBACK"):
            raise
        # Python's own status would be 1, which here means refuted.
        _fail(f"internal error, {type(error).__name__}: {error}; set EXACTSUB_TRACEBACK=1 for details")
        return INTERNAL_ERROR


def _fail(message: str) -> int:
    say("exactsub: " + "".join(c if c.isprintable() else " " for c in message))
    return BAD_INPUT


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if hasattr(signal, "SIGPIPE") and sys.argv[1:2] != ["sweep"]:  # a sweep's own pipes must not end it
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for stream in (sys.stdout, sys.stderr):
        # A file or a pipe gets UTF-8, since a Windows code page has no Greek.
        encoding = stream.encoding if stream.isatty() else "utf-8"
        stream.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    status = run(sys.argv[1:])
    if status == INTERRUPTED:
        say("exactsub: interrupted")
    gc.freeze()  # Python would walk all of sympy once more on its way out
    sys.exit(status)
