PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
KERNELS := $(shell find solvers -name '*.pyx' -o -name '*.pxd')
SAMPLE := data/samples/car.xml

.PHONY: demo test lint test-checked test-lowest models docs clean

demo: $(VENV)/built
	$(BIN)/portfolio solve $(SAMPLE)
	$(BIN)/portfolio minimal $(SAMPLE) --assume engine=electric

test: $(VENV)/built $(VENV)/extra-test
	$(BIN)/python -m pytest -q -n 2

lint: $(VENV)/built $(VENV)/extra-test $(VENV)/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(KERNELS)
	$(BIN)/mypy
	$(BIN)/python tests/support/installed_tree.py build/layers
	cd build/layers && $(CURDIR)/$(BIN)/lint-imports --no-cache $(CURDIR)/.importlinter

# The suite on kernels with bounds checks and AddressSanitizer, in a copy, so that the normal build stays as it is.
test-checked:
	rm -rf build/checked && mkdir -p build/checked
	git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t build/checked
	cd build/checked && PORTFOLIO_CHECKED=1 $(MAKE) $(VENV)/built $(VENV)/extra-test
	cd build/checked && ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
		$(BIN)/python -m pytest -q -n 2

# The suite with exactly the lowest versions that pyproject.toml allows. The kernels are those of the normal build.
test-lowest: $(VENV)/built
	rm -rf build/lowest && $(PYTHON) -m venv build/lowest
	$(BIN)/python tests/support/lowest_versions.py > build/lowest/requirements.txt
	build/lowest/bin/pip install --quiet --requirement build/lowest/requirements.txt
	cp -r $(VENV)/lib/python*/site-packages/*csp_portfolio* build/lowest/lib/python*/site-packages/
	sed '1s|.*|#!$(CURDIR)/build/lowest/bin/python|' $(BIN)/portfolio > build/lowest/bin/portfolio
	chmod +x build/lowest/bin/portfolio
	build/lowest/bin/python -m pytest -q -n 2

models: $(VENV)/built
	$(BIN)/python benchmarks/rebuild_models.py

docs: $(VENV)/built
	$(BIN)/portfolio algorithms --markdown > docs/algorithms.md
	$(BIN)/python benchmarks/feature_list.py > docs/feature-list.md
	$(BIN)/python benchmarks/command_list.py > docs/commands.md
	$(BIN)/python benchmarks/family_list.py > docs/generators.md

clean:
	rm -rf $(VENV) build dist *.egg-info
	find solvers -name '*.so' -delete

$(VENV)/tools:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet 'setuptools>=77' 'Cython>=3.1'
	touch $@

$(VENV)/built: $(VENV)/tools pyproject.toml setup.py $(KERNELS)
	@echo "Compiling the kernels; the first time this takes a few minutes."
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	$(BIN)/python -m compileall -q portfolio solvers features models
	touch $@

# Installing an extra by name would compile the kernels again, so its requirements are read out instead.
$(VENV)/extra-%: $(VENV)/built
	$(BIN)/python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']['$*'], sep='\n')" > $@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	touch $@
