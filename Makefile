# Static binaries, built as the control plane is, so that both share their compiled packages.
export CGO_ENABLED := 0

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
LDFLAGS := -s -w -X github.com/folioperms/folio-perms/internal/version.stamped=$(VERSION)
FUZZTIME ?= 3m
# Only the command line sets these, so that a stray IMAGE in the environment pushes nothing.
ARCHES := amd64 arm64
IMAGE :=
IMAGE_FILE := dist/folio-perms-$(VERSION)-image.tar

.PHONY: help build run control-plane test test-e2e test-browser screenshot fuzz bench lint lint-web generate verify dist image

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' Makefile

build: ## Build bin/folio-perms
	go build -ldflags '$(LDFLAGS)' -o bin/folio-perms ./cmd/folio-perms

run: build ## Start the service on a control plane of its own; ARGS are passed on
	@exec bin/folio-perms local $(ARGS)

control-plane: ## Build etcd, kube-apiserver and kubectl unless they are cached, and print their folder
	@go run ./hack/controlplane

# Go's race detector needs cgo, and so a C compiler, everywhere but on macOS.
RACE_CGO := $(if $(filter darwin,$(shell go env GOOS)),0,$(if $(shell command -v $(shell go env CC)),1))
RACE := $(if $(RACE_CGO),-race)

# The envtest suite often waits for its control plane, so two processes share it, each with one of its own.
test: control-plane ## Run the unit, property and envtest suites with the race detector
	$(if $(RACE),,@echo "There is no C compiler, so the tests run without the race detector." >&2)
	CGO_ENABLED=$(or $(RACE_CGO),0) go test $(RACE) -timeout 40m $$(go list ./... | grep -v -e /test/e2e -e /test/browser -e /test/envtest)
	CGO_ENABLED=$(or $(RACE_CGO),0) go run github.com/onsi/ginkgo/v2/ginkgo $(RACE) --procs=2 --timeout=40m ./test/envtest

test-e2e: build control-plane ## Run replicas, faults and packaging with real processes; REPLAY names an API suite to add
	REPLAY='$(REPLAY)' go test -count=1 -timeout 40m ./test/e2e -v -ginkgo.v

WEB_TOOLS := hack/web/node_modules

$(WEB_TOOLS): hack/web/package-lock.json
	npm ci --prefix hack/web --ignore-scripts --no-audit --no-fund
	@touch $@

test-browser: build control-plane $(WEB_TOOLS) ## Walk the explorer in Chromium; SCREENSHOTS names a folder for pictures of each view
	SCREENSHOTS='$(abspath $(SCREENSHOTS))' go test -count=1 ./test/browser -v -ginkgo.v

screenshot: build control-plane $(WEB_TOOLS) ## Take the README's picture of the explorer anew
	README_SCREENSHOT='$(CURDIR)/docs/explorer.png' go test -count=1 ./test/browser -ginkgo.label-filter=screenshot

fuzz: ## Run each fuzz target for FUZZTIME
	go test ./internal/cql -run '^$$' -fuzz FuzzQuery -fuzztime $(FUZZTIME)
	go test ./internal/rest -run '^$$' -fuzz FuzzRequest -fuzztime $(FUZZTIME)
	go test ./internal/objectname -run '^$$' -fuzz FuzzObjectName -fuzztime $(FUZZTIME)

bench: build ## Run the benchmark; ARGS=--help lists its flags
	go run ./test/bench $(ARGS)

lint: ## Run go vet, golangci-lint and helm lint
	go vet ./...
	go tool -modfile=hack/tools/golangci-lint.mod golangci-lint run
	go tool -modfile=hack/tools/helm.mod helm lint --strict --kube-version 1.37.2 charts/folio-perms

lint-web: $(WEB_TOOLS) ## Check the explorer's types, and lint it; this needs npm
	$(WEB_TOOLS)/.bin/tsc -p hack/web
	$(WEB_TOOLS)/.bin/biome ci --error-on-warnings --config-path hack/web internal/explorer/page

generate: ## Write the CRDs, deep copies, kustomize bases and Argo CD patch
	hack/generate.sh

verify: generate ## Fail if a generated file or go.mod is out of date
	go mod tidy -diff
	@test -z "$$(git status --porcelain -- api charts config)" || { git status --short -- api charts config; echo "Commit what make generate wrote." >&2; exit 1; }

dist: build ## Write an archive that runs without Go
	hack/dist.sh '$(VERSION)'

image: ## Build the image for ARCHES; write it to IMAGE_FILE, or push it to IMAGE
	for arch in $(ARCHES); do GOOS=linux GOARCH=$$arch go build -ldflags '$(LDFLAGS)' -o bin/linux-$$arch/folio-perms ./cmd/folio-perms || exit; done
	go run ./hack/image --version '$(VERSION)' $(foreach arch,$(ARCHES),--binary $(arch)=bin/linux-$(arch)/folio-perms) $(if $(IMAGE),--push '$(IMAGE)',--file '$(IMAGE_FILE)')
