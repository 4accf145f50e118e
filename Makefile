RELEASE := $(shell sed -n 's/^const release = "\(.*\)"/\1/p' internal/cli/version.go)
REVISION := $(shell test -e .git && git describe --always --dirty=.dirty --abbrev=7 --exclude='*')
MODULES := $(shell find . -name go.mod -not -path './.*' -exec dirname {} \;)
PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
MAINTAINER ?= $(shell git config user.name >/dev/null && echo "$$(git config user.name) <$$(git config user.email)>" || git log -1 --format='%an <%ae>')

# Builds for OS-ARCH. On Linux, internal/entry runs first, to name a ulimit that is too low for Go's runtime.
build_for = CGO_ENABLED=0 GOOS=$(firstword $(subst -, ,$1)) GOARCH=$(lastword $(subst -, ,$1)) go build -trimpath \
	-ldflags '-X seqjoin/internal/cli.revision=$(REVISION) $(if $(filter linux-amd64 linux-arm64,$1),-E seqjoin/internal/entry.start)'

.PHONY: build example test race test-workflows bench lint check-api check-modules cross install dist clean

build:
	$(call build_for,$(shell go env GOOS)-$(shell go env GOARCH)) -o seqjoin .

example: build
	./seqjoin run -in testdata/proteins.fasta -identity 0.85 -header -out pairs.tsv
	@head -n 6 pairs.tsv

# Some tests build the binary themselves, so a cached result could be that of older code.
test:
	go test -count=1 ./...

# The tests of what runs on several goroutines. Those that are mostly arithmetic would take minutes more.
SLOW_TESTS := Recall|Scripts|Interval|Filler|Short|Stretches|Long|Curve|Warn|Defaults|Combinations|GetsChosen|FragmentsAre|Foreseen|JaccardAgainst|ExactIsBrute|DenseData|EveryOffset
race:
	go test -race -short -skip '$(SLOW_TESTS)' \
		./fasta/... ./join ./join/cluster ./join/internal/pipeline ./join/internal/shuffle ./join/internal/store ./join/internal/work ./internal/cli

test-workflows: build
	go test -count=1 -v -timeout 15m -exec '$(CURDIR)/internal/workflowtest/with-slurm' ./internal/workflowtest -run 'Cookbook/Run_on|Slurm|Snakemake' -schedulers

# For example: make bench BENCH='-only proteins-85,otu-table -runs 5 -peers=false'
bench: build
	go run ./internal/bench $(BENCH)

lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt would change:" $$unformatted; exit 1; }
	for module in $(MODULES); do (cd $$module && go vet ./... && golangci-lint run --config '$(CURDIR)/.golangci.yml') || exit 1; done

check-api:
	.ci/check-api

check-modules:
	for module in $(MODULES); do (cd $$module && go mod tidy -diff) || exit 1; done

cross:
	$(foreach platform,$(PLATFORMS),$(call build_for,$(platform)) -o dist/bin/$(platform)/seqjoin . &&) true

install: build
	internal/packaging/stage ./seqjoin '$(DESTDIR)$(PREFIX)'

dist: build cross
	internal/packaging/dist $(RELEASE) "$(MAINTAINER)" $(PLATFORMS)

clean:
	rm -rf seqjoin dist pairs.tsv
