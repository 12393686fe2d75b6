"""Compiles the engine with mypyc, for a wheel and only for a wheel.

An editable install stays pure, and nothing compiled is ever put beside the source, where it would
shadow later edits. NMSIM_PURE=1 asks for a pure wheel; a missing compiler gives one too.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from setuptools import setup

ENGINE = ("core/nmsim_core", "venues/nmsim_venues", "sip/nmsim_sip", "router/nmsim_router")
# Users call and read these, and compiled code loses its docstrings.
NOT_COMPILED = ("router/nmsim_router/terms.py", "router/nmsim_router/strategies.py")
# What the outer layers do for every order or event is compiled with it.
HOT_PATHS = (
    "nmsim/runtime/rows.py",
    "nmsim/session/accounts.py",
    "nmsim/session/market_state.py",
    "nmsim/session/parser.py",
    "nmsim/session/request.py",
    "nmsim/session/session.py",
    "nmsim/results/conversions.py",
    "nmsim/strategy/flood.py",
    "nmsim/strategy/in_process.py",
    "nmsim/strategy/others.py",
    "nmsim/strategy/own_orders.py",
    "nmsim/strategy/runner.py",
    "nmsim/strategy/symbol_view.py",
    "nmsim/tables/batches.py",
    "nmsim/tables/row_buffer.py",
    *(f"nmsim/traders/{each.name}" for each in sorted(Path("nmsim/traders").glob("[a-z]*.py"))),
    "nmsim/market/history.py",
    "nmsim/jobs/replay/order_warnings.py",
    "nmsim/jobs/replay/user_volume.py",
    "nmsim/jobs/replay/warning_kinds.py",
    "nmsim/jobs/replay/warnings.py",
    "nmsim/gateway/commands.py",
    "nmsim/gateway/order_entry.py",
    "nmsim/gateway/reports.py",
    "nmsim/gateway/risk.py",
    "nmsim/gateway/stored_orders.py",
    "nmsim/gateway/team_orders.py",
    "nmsim/gateway/storage/graph.py",
)


# GCC then compiles the one large file in parts, on every core, and still inlines across them.
IN_PARALLEL = ["-flto=auto"]
# Without the first, the compiler takes the engine's functions for replaceable, and inlines none.
# Checking the generated code's indentation would take as long as all the rest.
QUICK = ["-fvisibility=hidden", "-Wno-misleading-indentation"]
# A model's traders must round as they do in pure Python.
EXACT = ["-ffp-contract=off"]


def say(text: str) -> None:
    """pip hides a build's output, so this goes to the terminal if there is one."""
    try:
        with open("/dev/tty", "w") as terminal:
            print(f"\nnmsim: {text}", file=terminal)
    except OSError:
        print(f"nmsim: {text}", file=sys.stderr)


def why_not_compiled(folder: str, flags: list[str]) -> str:
    """Empty if a C extension can be built here, Python's headers and all."""
    from setuptools import Distribution, Extension

    source = Path(folder, "probe.c")
    source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
    probe = Extension("probe", [str(source)], extra_compile_args=flags, extra_link_args=flags)
    command = Distribution({"ext_modules": [probe]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = folder
    command.force = True
    try:
        command.ensure_finalized()
        command.run()
    except Exception as error:
        return str(error) or type(error).__name__
    return ""


def extensions(folder: str) -> list[object]:
    if "bdist_wheel" not in sys.argv or os.environ.get("NMSIM_PURE") == "1":
        return []
    if problem := why_not_compiled(folder, []):
        say(f"no working C compiler ({problem}); building pure Python")
        return []
    say("compiling the engine, which takes a minute or two; NMSIM_PURE=1 skips this")
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = os.pathsep.join(os.path.dirname(package) for package in ENGINE)
    modules = [
        str(path)
        for package in ENGINE
        for path in sorted(Path(package).rglob("*.py"))
        if path.name != "__init__.py" and path.as_posix() not in NOT_COMPILED
    ]
    flags = ["--config-file=", f"--cache-dir={folder}/mypy"]
    flags.append("--follow-imports=skip")  # the rest needs libraries that the build lacks
    built = mypycify(
        [*flags, *modules, *HOT_PATHS],
        opt_level="3",
        debug_level="0",
        group_name="nmsim_engine",
        target_dir=folder,
    )
    if sys.platform != "win32":
        parallel = [] if why_not_compiled(folder, IN_PARALLEL) else IN_PARALLEL
        for extension in built:
            extension.extra_compile_args = [*extension.extra_compile_args, *QUICK, *EXACT]
            if extension.name.endswith("__mypyc"):  # the others only load it
                extension.extra_compile_args += parallel
                extension.extra_link_args = [*extension.extra_link_args, "-O3", *parallel]
    return built


# A new build folder each time: an old one could carry compiled modules into a pure wheel.
build = tempfile.mkdtemp(prefix="nmsim-build-")
try:
    setup(
        ext_modules=extensions(build),
        options={"build": {"build_base": build, "parallel": os.cpu_count()}},
    )
finally:
    shutil.rmtree(build, ignore_errors=True)
