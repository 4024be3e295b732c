"""The `apexbatch` command. Each module of `commands` is one subcommand, and holds no logic."""

import os
import pkgutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Annotated

import typer

from apexbatch.cli import commands
from apexbatch.errors import ApexbatchError

INTERRUPTED = 130


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"apexbatch {version('apexbatch')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Check the proof that apex cubic graphs are three-edge-colourable, and colour them.

    Exit status: 0 every check holds, 1 a check is false, 2 bad input or usage, 3 could not finish,
    130 interrupted.
    """


def application() -> typer.Typer:
    # Plain help needs no Rich, whose import would double the time that it takes.
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name)(_pipe_safe(import_module(f"{commands.__name__}.{module.name}").command))
    return app


def _pipe_safe(command: Callable[..., None]) -> Callable[..., None]:
    """Typer answers a closed pipe with status 1, which here would say that a check is false."""

    @wraps(command)
    def guarded(**options: object) -> None:
        try:
            command(**options)
        except BrokenPipeError:
            raise typer.Exit(ApexbatchError.exit_status) from None

    return guarded


def main() -> None:
    """Run a command. Status 1 means that a check is false, so no fault of any other kind may end with it."""
    # Every matrix here is small, and idle BLAS threads slow down the start of every process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        application()(prog_name="apexbatch")
    except ApexbatchError as error:
        _stop(str(error), error.exit_status)
    except KeyboardInterrupt:
        _stop("interrupted", INTERRUPTED)
    except MemoryError:
        _stop("out of memory", ApexbatchError.exit_status)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _stop(f"{place}{error.strerror or error}", ApexbatchError.exit_status)
    except Exception:
        import traceback

        _stop(f"{traceback.format_exc()}This is a fault in apexbatch.", ApexbatchError.exit_status)
    finally:
        _drop_unread_output()


def _drop_unread_output() -> None:
    """Python would replace the exit status if its last flush met a closed pipe."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _stop(message: str, status: int) -> None:
    with suppress(OSError):
        typer.echo(message, err=True)
    sys.exit(status)
