PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/ready
JOBS ?= 2
NOTEBOOKS := build/notebooks
export DENO_NO_UPDATE_CHECK := 1

.PHONY: html check test lint test-library test-chapters test-site test-wheel lab pdf bench clean

# Every build starts clean: Sphinx cannot see that a change in the library outdates a page.
html: $(READY)
	rm -rf book/_build
	"$(BIN)/jupyter-book" build book --all -W -n --keep-going

$(READY): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet -r requirements.txt
	touch $@

check: lint
	"$(BIN)/pytest" -q -n $(JOBS) -m "not slow" --ignore tests/site --ignore tests/test_wheel.py

test: lint test-library test-chapters test-site test-wheel

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/deno" fmt --check --quiet
	"$(BIN)/deno" lint --quiet
	"$(BIN)/deno" check --quiet src book/_static

test-library: $(READY)
	"$(BIN)/pytest" -q -n $(JOBS) --ignore tests/site --ignore tests/test_wheel.py

test-chapters: $(READY)
	rm -rf $(NOTEBOOKS) && mkdir -p $(NOTEBOOKS)
	"$(BIN)/python" -m scripts.notebooks $(NOTEBOOKS)
	"$(BIN)/ruff" check $(NOTEBOOKS)/*.ipynb
	"$(BIN)/ruff" format --diff --line-length 90 $(NOTEBOOKS)/*.ipynb # the width of a page
	PYTHONPATH="$(CURDIR)" "$(BIN)/pytest" -q -n $(JOBS) --dist loadscope --nbval-lax -W default \
	  $(NOTEBOOKS)

test-site: html
	"$(BIN)/pytest" -q -n $(JOBS) --dist loadfile tests/site

test-wheel: $(READY)
	"$(BIN)/pytest" -q tests/test_wheel.py

lab: $(READY)
	JUPYTER_CONFIG_PATH="$(CURDIR)/.jupyter" "$(BIN)/jupyter-lab" --ServerApp.root_dir=book \
	  --LabApp.default_url=/lab/tree/chapters --allow-root

# The one-page edition reuses the pages that `html` has just run.
pdf: html
	"$(BIN)/jupyter-book" build book --builder singlehtml -W -n --keep-going
	"$(BIN)/python" -m scripts.print_book

bench: $(READY)
	"$(BIN)/python" -m pip install --quiet --only-binary heyoka -e ".[bench]"
	"$(BIN)/python" -m benchmarks

clean:
	rm -rf book/_build build dist
