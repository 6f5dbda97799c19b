# make demo                   build, then show a racy commit refused and its fix accepted
# make test                   lints, type checks, the oracle on its fixture, and every test
# make build                  target/release/lockcheck
# make oracle SOURCES=path    compare name resolution with javac's   [CLASSPATH=jars] [V=1 lists misses]
# make bench SOURCES=path     cold time, peak memory, hook latency   [COMMITS=n] [SEED=n]
# make library JAVA=java      regenerate the JDK's signatures; the committed ones are JDK 25's
#
# Each target first installs whatever it needs and the machine lacks.

SHELL := bash
export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)

JAVA ?= java
TARGET := $(or $(CARGO_TARGET_DIR),target)
BINARY := $(TARGET)/release/lockcheck
JAVAC := javac -encoding UTF-8 -Xlint:all -Werror
JAVAC_INTERNALS := $(foreach name,code tree,--add-exports jdk.compiler/com.sun.tools.javac.$(name)=ALL-UNNAMED)
ORACLE := $(TARGET)/oracle
FIXTURE := tests/oracle/fixture

NEED_SOURCES = $(if $(SOURCES),,$(error name a folder of Java sources: make $@ SOURCES=path))

# $(call compare,SOURCES,CARGO_FLAGS)
define compare
cargo run $(2) -q -p lockcheck-link --example resolutions -- "$(1)" > $(ORACLE)/lockcheck.tsv
java $(JAVAC_INTERNALS) -XX:MaxRAMPercentage=60 -cp $(ORACLE) Oracle $(if $(V),-v) \
	"$(1)" $(ORACLE)/lockcheck.tsv $(ORACLE)/javac "$(CLASSPATH)"
endef

.PHONY: demo test build lint oracle oracle-fixture bench library setup-build setup-java setup-python setup-lint setup-test
.NOTPARALLEL:

demo: build
	examples/demo.sh $(BINARY)

test: lint oracle-fixture setup-test
	cargo test --workspace

build: setup-build
	cargo build --release

lint: setup-build setup-java setup-lint $(ORACLE)/Oracle.class
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- --deny warnings
	target/venv/bin/mypy --strict --cache-dir $(TARGET)/mypy \
		$$(find . -name '*.py' -not -path './target/*' -not -path './.git/*')
	$(JAVAC) -d $(TARGET)/library analysis/link/library/GenerateApi.java

oracle: setup-build $(ORACLE)/Oracle.class
	$(NEED_SOURCES)
	$(call compare,$(SOURCES),--release)

# javac compiles the fixture first, because the oracle would quietly leave out a use that is in error.
oracle-fixture: V := 1
oracle-fixture: setup-build $(ORACLE)/Oracle.class
	javac -encoding UTF-8 -d $(TARGET)/oracle-fixture $$(find $(FIXTURE) -name '*.java')
	$(call compare,$(FIXTURE))

# javac's saved answers go with the classes that recorded them.
$(ORACLE)/Oracle.class: $(wildcard tests/oracle/src/*.java) | setup-java
	rm -rf $(ORACLE)
	$(JAVAC) $(JAVAC_INTERNALS) -d $(ORACLE) $^

bench: setup-python build
	$(NEED_SOURCES)
	python3 -B tests/bench/bench.py $(BINARY) "$(SOURCES)" $(COMMITS:%=--commits %) $(SEED:%=--seed %)

library: setup-java
	$(JAVA) analysis/link/library/GenerateApi.java analysis/link/library/jdk.api

setup-build setup-java setup-python setup-lint setup-test: setup-%:
	@scripts/setup $*
