version: "2"
run:
  build-tags: [slow]
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, gocritic, lll, misspell, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions:
        # A bufio.Writer keeps its first error for Flush.
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
    gocritic:
      disable-all: true
      enabled-checks: [initClause] # no step hidden in an if or a switch
    lll:
      line-length: 120
      tab-width: 4
    staticcheck:
      dot-import-whitelist:
        - github.com/mmcloughlin/avo/build
        - github.com/mmcloughlin/avo/operand
        - github.com/wtgrid/wtgrid/internal/testkit
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: context-as-argument
        - name: error-return
        - name: unused-parameter
        - name: var-naming
    depguard:
      # The layers of docs/architecture.md, from the bottom. Of this module, each may import only what it lists.
      rules:
        layer-base:
          files: ["${base-path}/internal/base/**", "!$test"]
          list-mode: lax
          deny: &module [{pkg: github.com/wtgrid/wtgrid, desc: "imports go one way, down the layers"}]
          allow:
            - &base github.com/wtgrid/wtgrid/internal/base
        layer-library:
          files: ["${base-path}/pkg/**", "${base-path}/proto/**", "${base-path}/experiments/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base,
            &pkg github.com/wtgrid/wtgrid/pkg,
            &proto github.com/wtgrid/wtgrid/proto,
            &experiments github.com/wtgrid/wtgrid/experiments]
        layer-protocol:
          files: ["${base-path}/internal/protocol/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments,
            &protocol github.com/wtgrid/wtgrid/internal/protocol]
        layer-records:
          files: ["${base-path}/internal/store/**", "${base-path}/internal/experiment/**", "${base-path}/internal/input/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol,
            &store github.com/wtgrid/wtgrid/internal/store,
            &experiment github.com/wtgrid/wtgrid/internal/experiment,
            &input github.com/wtgrid/wtgrid/internal/input]
        layer-analysis:
          files: ["${base-path}/internal/analysis/**", "!**/analysistest/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol, *store, *experiment, *input,
            &analysis github.com/wtgrid/wtgrid/internal/analysis]
        layer-report:
          files: ["${base-path}/internal/report/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol, *store, *experiment, *input, *analysis,
            &report github.com/wtgrid/wtgrid/internal/report]
        layer-client:
          files: ["${base-path}/internal/client/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol, *store, *experiment, *input, *analysis, *report,
            &client github.com/wtgrid/wtgrid/internal/client]
        layer-grid:
          files: ["${base-path}/coordinator/**", "${base-path}/worker/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol, *store, *experiment, *input, *analysis, *report, *client,
            &coordinator github.com/wtgrid/wtgrid/coordinator,
            &worker github.com/wtgrid/wtgrid/worker]
        layer-sweep:
          files: ["${base-path}/sweep/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol, *store, *experiment, *input, *analysis, *report, *client, *coordinator, *worker,
            &sweep github.com/wtgrid/wtgrid/sweep]
        layer-command:
          files: ["${base-path}/cli/**", "${base-path}/cmd/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*base, *pkg, *proto, *experiments, *protocol, *store, *experiment, *input, *analysis, *report, *client, *coordinator, *worker, *sweep,
            &cli github.com/wtgrid/wtgrid/cli]
        outside-the-layers:
          files:
            - $all
            - "!$test"
            - "!${base-path}/{cli,cmd,sweep,coordinator,worker,pkg,proto,experiments,examples}/**"
            - "!${base-path}/internal/{client,report,analysis,store,experiment,input,protocol,base,testkit}/**"
          deny: [{pkg: github.com/wtgrid/wtgrid, desc: give this package a layer}]
        examples:
          files: ["${base-path}/examples/**"]
          deny: [{pkg: github.com/wtgrid/wtgrid/internal, desc: an example must work in another module}]
        pkg:
          files: ["**/pkg/**"]
          deny:
            - {pkg: google.golang.org/grpc, desc: pkg knows nothing of the grid}
            - {pkg: github.com/wtgrid/wtgrid/proto, desc: pkg knows nothing of the grid}
            - {pkg: github.com/wtgrid/wtgrid/internal/store, desc: pkg knows nothing of the grid}
        solvers:
          files: ["**/pkg/solver/**", "!$test"]
          deny:
            - {pkg: github.com/wtgrid/wtgrid/pkg/benchmark, desc: solvers never see reference values}
            - {pkg: math/rand, desc: a run has one seeded source}
        checker:
          files: ["**/pkg/certificate/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/wtgrid/wtgrid/pkg/problem]
        worker:
          files: ["**/worker/**"]
          deny:
            - {pkg: github.com/wtgrid/wtgrid/internal/store, desc: workers keep nothing}
            - {pkg: github.com/wtgrid/wtgrid/coordinator, desc: workers know the coordinator only by the protocol}
        coordinator:
          files: ["**/coordinator/**", "!$test"]
          deny:
            - {pkg: github.com/wtgrid/wtgrid/worker, desc: the coordinator knows workers only by the protocol}
        bbolt:
          files: ["!**/internal/store/**"]
          deny:
            - {pkg: go.etcd.io/bbolt, desc: only the store knows its format}
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/wtgrid/wtgrid]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
