PYTHON ?= python3
BIN := .venv/bin
# Many tests start a process, which should not have to compile the project, nor spin BLAS's idle threads.
PYTEST := $(BIN)/python -m compileall -q engine explorer ogive && OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal

.PHONY: run test quick phones lint bench pictures chromium nginx redis pins

# Arguments for the server go in ARGS: make run ARGS="--port 8000 --no-browser"
run: .venv/.app
	$(BIN)/ogive serve $(ARGS)

test: .venv/.dev chromium nginx redis
	$(PYTEST) $(ARGS)

# For daily work: the reference values, the pages without a browser, the released surface and the manual.
quick: .venv/.dev
	$(PYTEST) $(ARGS) tests/released tests/test_docs.py tests/test_lessons.py \
		$(addprefix tests/engine/test_,contract.py reference.py operations.py) \
		$(addprefix tests/explorer/test_,cli.py own_problems.py reactivity.py reading.py text.py)

# A short class in Firefox and in WebKit, the engine of every browser on an iPhone. `make test` leaves it out.
phones: .venv/.phones
	$(BIN)/python -m tests.phones.packages
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/phones $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.dev chromium redis
	$(BIN)/python -m benchmarks.frames
	$(BIN)/python -m benchmarks.formulas
	$(BIN)/python -m benchmarks.refusals
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.uploads
	$(BIN)/python -m benchmarks.fits
	$(BIN)/python -m benchmarks.browser
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.live_class
	$(BIN)/python -m benchmarks.neighbour
	$(BIN)/python -m benchmarks.corners

# All of docs/pictures, or some: make pictures ARGS="dice fit"
pictures: .venv/.dev chromium
	$(BIN)/python -m tests.pictures $(ARGS)

chromium: .venv/.dev
	$(BIN)/python -m tests.browser.chromium

nginx redis: .venv/.dev
	$(BIN)/python -m tests.debian $@

# Keeps every pin that still fits pyproject.toml. For the newest releases: make pins ARGS=--upgrade
pins: | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --quiet --output-file requirements.txt --universal --python-version 3.11 \
		--fork-strategy fewest --no-annotate --custom-compile-command "make pins" $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/.app

.venv/.phones: .venv/.dev
	$(BIN)/python -m pip install --quiet --editable '.[phones]'
	touch $@
