GO      ?= go
MODULE  := github.com/wtgrid/wtgrid
TOOLS   := $(CURDIR)/.tools
RELEASE ?= $(or $(shell git describe --tags --exact-match 2>/dev/null),dev)
COMMIT  := $(shell git describe --always --abbrev=12 --dirty --exclude='*' 2>/dev/null)
BUILD   := -trimpath -ldflags '-s -w -X $(MODULE)/internal/base/version.release=$(RELEASE) -X $(MODULE)/internal/base/version.commit=$(COMMIT)'
TARGETS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
APIS    := e2e/testdata/api
FUZZTIME ?= 2m

.PHONY: help build run install dist test test-slow test-long race soak fuzz bench lint generate verify verify-bounds record-api clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build bin/wtgrid
	CGO_ENABLED=0 $(GO) build $(BUILD) -o bin/wtgrid ./cmd/wtgrid

run: build ## Run the quick experiment, and print its class table
	bin/wtgrid run quick

install: ## Install wtgrid into Go's bin folder, or GOBIN
	CGO_ENABLED=0 $(GO) install $(BUILD) ./cmd/wtgrid

dist: ## Build release archives and their checksums in dist/
	rm -rf dist
	set -e; for target in $(TARGETS); do \
		os=$${target%/*}; arch=$${target#*/}; name=wtgrid_$(RELEASE)_$${os}_$$arch; \
		mkdir -p dist/$$name; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch $(GO) build $(BUILD) -o dist/$$name/ ./cmd/wtgrid; \
		cp -R LICENSE README.md docs examples dist/$$name/; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && $$(command -v sha256sum || echo shasum -a 256) wtgrid_* > SHA256SUMS

test: ## Run the tests, but for the slow scenarios
	$(GO) test ./...

test-slow: ## Run the slow scenarios: chaos, Slurm, Chromium, LaTeX and many proofs
	$(GO) test -timeout 20m -tags slow -run '^TestSlow' ./...

test-long: ## Run the solver tests on every published instance, and over 300,000 proofs
	WTGRID_TEST_LONG=1 $(GO) test -count 1 -timeout 2h -tags slow ./pkg/solver/...

race: ## Run the concurrent packages' tests under the race detector
	GORACE=atexit_sleep_ms=0 $(GO) test -race ./sweep ./coordinator/... ./worker/... ./internal/store ./pkg/solver
	GORACE=atexit_sleep_ms=0 $(GO) test -race -run Threads ./pkg/solver/builtin
	GORACE=atexit_sleep_ms=0 $(GO) test -race -short -tags slow -run 'Chaos|LongLived|BesideASweep|ThroughARestart|EndsItsPrograms' ./e2e

soak: ## Deal 250 faults to a sweep; needs root
	WTGRID_TEST_FAULTS=250 WTGRID_TEST_NO_SKIP=1 $(GO) test -count 1 -timeout 1h -v -tags slow -run Chaos ./e2e

fuzz: ## Fuzz each parser for FUZZTIME
	set -e; for target in Benchmark Numbers CSV JSON XLSX Archive; do $(GO) test -run '^$$' -fuzz Fuzz$$target -fuzztime $(FUZZTIME) ./pkg/format; done
	$(GO) test -run '^$$' -fuzz FuzzExperiment -fuzztime $(FUZZTIME) ./internal/experiment
	$(GO) test -run '^$$' -fuzz FuzzParameters -fuzztime $(FUZZTIME) ./internal/experiment/space
	$(GO) test -run '^$$' -fuzz FuzzDecode -fuzztime $(FUZZTIME) ./pkg/problem
	$(GO) test -run '^$$' -fuzz FuzzVerify -fuzztime $(FUZZTIME) ./pkg/certificate

bench: ## Measure the solvers and the grid
	$(GO) test -run '^$$' -bench . -benchtime 3s ./pkg/solver/builtin
	$(GO) test -p 1 -run '^$$' -bench . -benchtime 1x -timeout 1h ./coordinator ./sweep ./e2e

lint: $(TOOLS)/golangci-lint $(TOOLS)/buf ## Run go vet, golangci-lint and buf lint
	$(GO) vet -tags slow ./...
	$(TOOLS)/golangci-lint run
	$(TOOLS)/buf lint

generate: $(TOOLS)/buf $(TOOLS)/protoc-gen-go $(TOOLS)/protoc-gen-go-grpc ## Write the gRPC code and the vector kernels
	$(TOOLS)/buf generate
	$(GO) generate ./...

GENERATED = cat proto/wtgrid/v1/*.pb.go pkg/solver/internal/*/*.s | cksum

verify: $(TOOLS)/buf $(TOOLS)/apidiff ## Check that generated code is current, and that the protocol and Go names keep their promises
	before=$$($(GENERATED)); $(MAKE) generate && test "$$before" = "$$($(GENERATED))" || { echo 'generated code was stale'; exit 1; }
	$(TOOLS)/buf breaking --against proto/released.binpb
	set -e; for recorded in $(APIS)/*.zip; do \
		$(TOOLS)/apidiff -m -incompatible $$recorded $(MODULE) > $(TOOLS)/breaks 2> $(TOOLS)/log || { cat $(TOOLS)/log; exit 1; }; \
		if grep . $(TOOLS)/breaks; then echo "these changes break programs written against $$recorded"; exit 1; fi; \
	done
	$(GO) mod tidy -diff

verify-bounds: ## Check the certificate of every lower bound of wtsds-large
	WTGRID_TEST_LONG=1 $(GO) test -count 1 -timeout 2h -parallel 2 -v -run TheBoundsAre ./pkg/benchmark

record-api: $(TOOLS)/apidiff ## At a release, record its exported Go names for verify
	GOFLAGS=-trimpath $(TOOLS)/apidiff -m -w $(APIS)/$(COMMIT).zip $(MODULE)

clean: ## Remove what was built
	rm -rf bin dist

$(TOOLS)/apidiff:
	GOBIN=$(TOOLS) $(GO) install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
$(TOOLS)/buf:
	GOBIN=$(TOOLS) $(GO) install github.com/bufbuild/buf/cmd/buf@v1.75.0
$(TOOLS)/golangci-lint:
	GOBIN=$(TOOLS) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
$(TOOLS)/protoc-gen-go:
	GOBIN=$(TOOLS) $(GO) install google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.12
$(TOOLS)/protoc-gen-go-grpc:
	GOBIN=$(TOOLS) $(GO) install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2
