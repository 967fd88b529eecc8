version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions:
        # A bufio.Writer keeps its first error for Flush.
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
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
      # Imports run one way: cli → coordinator, worker → internal → pkg.
      rules:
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
        worker:
          files: ["**/worker/**"]
          deny:
            - {pkg: github.com/wtgrid/wtgrid/internal/store, desc: workers keep nothing}
            - {pkg: github.com/wtgrid/wtgrid/coordinator, desc: workers know the coordinator only by the protocol}
        coordinator:
          files: ["**/coordinator/**", "!$test"]
          deny:
            - {pkg: github.com/wtgrid/wtgrid/worker, desc: the coordinator knows workers only by the protocol}
        libraries:
          files: ["**/pkg/**", "**/internal/**", "!**/coordinator/**", "!**/worker/**"]
          deny:
            - {pkg: github.com/wtgrid/wtgrid/cli, desc: imports run one way}
            - {pkg: github.com/wtgrid/wtgrid/coordinator, desc: imports run one way}
            - {pkg: github.com/wtgrid/wtgrid/worker, desc: imports run one way}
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
