"""Install the four top-level folders as one package, and compile the kernels."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

PARTS = ("solvers", "features", "models")
JOBS = os.cpu_count() or 1
CHECKED = os.environ.get("PORTFOLIO_CHECKED") == "1"
HEADERS = Path("build/headers")
SANITIZER = ["-fsanitize=address", "-fno-omit-frame-pointer"] if CHECKED else []
FLAGS = ["-O1", "-g1", "-DPORTFOLIO_CHECKED", *SANITIZER] if CHECKED else ["-O3", "-g0"]

# Cython looks a cimport up by its dotted name, so it needs the headers in their installed layout.
for header in Path("solvers").rglob("*.pxd"):
    target = HEADERS / "portfolio" / header
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(header, target)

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
    package_data={"": ["py.typed", "*.pyi", "shipped/*", "assets/*"]},
    exclude_package_data={"portfolio": [f"{part}.pyi" for part in PARTS]},
    include_package_data=False,
    ext_modules=cythonize(
        kernels,
        include_path=[str(HEADERS)],
        build_dir="build/c",
        nthreads=JOBS,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            # Pickling support and introspectable functions double a kernel's build time and serve nothing here.
            "auto_pickle": False,
            "binding": False,
        },
    ),
    options={"build_ext": {"parallel": JOBS}},
)
