"""Install the four top-level folders as one package, and compile the kernels."""

import gc
import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

PARTS = ("solvers", "features", "models")
JOBS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
CHECKED = os.environ.get("PORTFOLIO_CHECKED") == "1"
HEADERS = Path("build/headers")
SANITIZER = ["-fsanitize=address", "-fno-omit-frame-pointer"] if CHECKED else []
# Looking for warnings takes the compiler's time, so only the checked build does.
FLAGS = ["-O1", "-g1", "-DPORTFOLIO_CHECKED", *SANITIZER] if CHECKED else ["-O3", "-g0", "-w", "-Wno-all"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    # Pickling support and introspectable functions double a kernel's build time and serve nothing here.
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": CHECKED,
}


class BuildKernels(build_ext):
    """Translates to C only when it compiles, so that an sdist or the metadata costs nothing."""

    def run(self):
        # Cython looks a cimport up by its dotted name, so it needs the headers in their installed layout.
        for header in Path("solvers").rglob("*.pxd"):
            target = HEADERS / "portfolio" / header
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(header, target)
        gc.set_threshold(200_000)  # Cython's trees are large and long-lived, so collecting them is wasted work.
        options = dict(include_path=[str(HEADERS)], build_dir="build/c", nthreads=JOBS, compiler_directives=DIRECTIVES)
        translated = {each.name: each for each in cythonize(self.extensions, **options)}
        for kernel in self.extensions:
            kernel.sources = translated[kernel.name].sources
        super().run()


kernels = [
    Extension(
        ".".join(("portfolio", *path.with_suffix("").parts)),
        [path.as_posix()],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZER,
    )
    for path in sorted(Path("solvers").rglob("*.pyx"))
]
parts = find_packages(include=[f"{part}*" for part in PARTS])

setup(
    packages=[*find_packages(include=["portfolio*"]), *(f"portfolio.{name}" for name in parts)],
    package_dir={"portfolio": "portfolio", **{f"portfolio.{part}": part for part in PARTS}},
    package_data={"": ["py.typed", "*.pyi", "shipped/*", "assets/*", "library/*.mzn"]},
    exclude_package_data={"portfolio": [f"{part}.pyi" for part in PARTS]},
    include_package_data=False,
    ext_modules=kernels,
    cmdclass={"build_ext": BuildKernels},
    options={"build_ext": {"parallel": JOBS}},
)
