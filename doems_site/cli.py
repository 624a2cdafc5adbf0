"""`doems X`, which is also `python manage.py X`."""

import gc
import io
import os
import sys
from importlib import import_module

USAGE = """\
usage: doems COMMAND [options]        (doems COMMAND --help explains each)

Any table
  read                how is my table understood?

Before measuring
  design              which experiments identify these interactions?
  analyze             which interactions do my experiments identify?
  next                which experiment should I add?
  screen              which knockouts and treatments should I begin with?

After measuring
  select              which terms explain my measured response, and what should I run next?
  infer               which network gave my measurements, and what should I run next?
  fit                 which polynomials fit my outcomes exactly?

The site and its catalogue
  serve               run the site
  precompute          add slices to the catalogue (precompute_orbits, then precompute_fans)
  verify              recheck stored slices
  census              count classes by their number of bases, storing none
  createsuperuser     make a curator's account
  export_annotations  write annotations to a file; import_annotations reads it back

Django's own commands work too: doems help --commands
"""
# These read the user's files and print. They run where nothing can be written.
_WORKBENCH = {"read", "screen", "infer", "analyze", "next", "design", "fit", "select"}


def _prepare_output() -> None:
    """Windows would write a redirected file in its code page, and each CSV line end twice."""
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if sys.stdout.isatty():
        sys.stdout.reconfigure(errors="backslashreplace")
    else:
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")


def set_up_django() -> None:
    """Imports make little garbage, and looking for it among them takes a third of their time."""
    gc.disable()
    try:
        import_module("django").setup()
        gc.freeze()
    finally:
        gc.enable()


def _run(arguments: list[str]) -> None:
    """The imports are here, so that Ctrl-C during them gives no traceback either."""
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    from doems_site import environment

    command = arguments[-1] if arguments[0] == "help" else arguments[0]
    environment.needs_data_directory = command not in _WORKBENCH
    try:
        if not any(each.startswith(("--settings", "--pythonpath")) for each in arguments):
            set_up_django()  # those two flags must be read first, which Django does
        execute_from_command_line(["doems", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(str(error))


def main() -> None:
    _prepare_output()
    if sys.argv[1:] in ([], ["-h"], ["--help"], ["help"]):
        print(USAGE, end="")
        return
    if sys.argv[1:] in (["--version"], ["version"]):  # Django would give its own
        print(f"DoEMS {import_module('doems').__version__}")
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "doems_site.settings")
    # Our matrices are small: BLAS threads would only take memory and cores from the kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        _run(sys.argv[1:])
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        sys.exit(130)
    except BrokenPipeError:  # as in `doems analyze … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
