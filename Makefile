# Go 1.26 or later is the one thing to install by hand: each target fetches the rest.

GO      ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LDFLAGS := -X github.com/hoare-imp/hoare/internal/cli.version=$(VERSION)
BUILD    = CGO_ENABLED=0 $(GO) build -trimpath

# The programs that the tests run; scripts/install knows how to get each.
TEST_TOOLS := z3 cvc5 chromium nvim pdflatex ps

GOLANGCI_VERSION := v2.15.0
GOLANGCI         ?= bin/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint

PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

.PHONY: build demo test lint bench bench-infer campaign plants mutants limits fuzz release clean

# Builds bin/hoare.
build:
	$(BUILD) -ldflags '$(LDFLAGS)' -o bin/ ./cmd/hoare

# Proves factorial, and refutes a wrong one. A refutation is exit status 1.
demo: build
	@scripts/install z3
	bin/hoare verify proofs/basics/factorial.imp
	bin/hoare verify proofs/wrong/factorial.imp; test $$? -eq 1

test:
	@scripts/install $(TEST_TOOLS)
	$(GO) test -timeout 30m ./...

lint: $(GOLANGCI)
	$(GO) vet ./...
	$(GOLANGCI) run ./...
	GOOS=darwin GOARCH=arm64 $(BUILD) ./...
	GOOS=windows GOARCH=amd64 $(BUILD) ./...

$(GOLANGCI):
	GOBIN='$(CURDIR)/$(@D)' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

# Times hoare beside Boogie, Why3, Dafny and CPython, where those are installed.
bench: build
	@scripts/install z3
	$(GO) run ./internal/bench -hoare bin/hoare $(BENCHFLAGS)

# Counts the programs under DIR that are decided unaided: make bench-infer DIR=proofs INFERFLAGS=-strip
bench-infer: build
	@scripts/install z3
	$(GO) run ./internal/bench/inference -hoare bin/hoare $(INFERFLAGS) $(DIR)

# The long searches for false verdicts; docs/soundness.md describes them.
PROGRAMS  ?= 100000
FROM      ?= 0
SOLVERS   ?= z3 cvc5
FUZZTIME  ?= 1m
SOUNDNESS  = scripts/install z3 cvc5 && $(GO) test ./internal/soundness -v -count=1 -timeout=0 -from $(FROM) -solvers '$(SOLVERS)'

campaign:
	$(SOUNDNESS) -run 'Campaign|Operators|Quantifiers' -programs $(PROGRAMS) -formulas $$(($(PROGRAMS) / 20)) -all

plants:
	$(SOUNDNESS) -run Planted -plants 10000

mutants:
	$(SOUNDNESS) -run Mutants -mutants 1

limits:
	$(SOUNDNESS) -run 'Excessive|Densest' -all

fuzz:
	@set -e; for package in $$($(GO) list ./...); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			$(GO) test $$package -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 200x; \
		done; \
	done

# Writes an archive for each platform, and their checksums, to dist/.
release:
	@scripts/install zip
	GO='$(GO)' LDFLAGS='$(LDFLAGS)' scripts/release '$(VERSION)' $(PLATFORMS)

clean:
	rm -rf bin dist
