version: "2"
run:
  timeout: 20m
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - ginkgolinter
    - gocritic
    - gocyclo
    - intrange
    - loggercheck
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    depguard:
      rules:
        rules-know-no-transport:
          files:
            - "**/internal/access/*.go"
            - "**/internal/budget/*.go"
            - "**/internal/cql/*.go"
            - "**/internal/fault/*.go"
            - "**/internal/graph/*.go"
            - "**/internal/hashindex/*.go"
            - "**/internal/ledger/*.go"
            - "**/internal/namelist/*.go"
            - "**/internal/naming/*.go"
            - "**/internal/objectname/*.go"
            - "**/internal/okapi/*.go"
            - "**/internal/ownership/*.go"
            - "**/internal/policy/*.go"
            - "**/internal/query/*.go"
            - "**/internal/service/*.go"
            - "**/internal/tenant/*.go"
            - "**/internal/usertext/*.go"
            - "!$test"
          deny:
            - {pkg: net/http, desc: rule packages know no HTTP}
            - {pkg: github.com/gin-gonic, desc: rule packages know no HTTP}
            - {pkg: github.com/folioperms/folio-perms/internal/rest, desc: rule packages know no HTTP}
            - {pkg: github.com/folioperms/folio-perms/internal/peer, desc: rule packages know no HTTP}
            - {pkg: k8s.io, desc: rule packages know no Kubernetes}
            - {pkg: sigs.k8s.io/controller-runtime, desc: rule packages know no Kubernetes}
            - {pkg: github.com/folioperms/folio-perms/api, desc: rule packages know no Kubernetes}
            - {pkg: github.com/folioperms/folio-perms/internal/kube, desc: rule packages know no Kubernetes}
            - {pkg: github.com/folioperms/folio-perms/internal/manifest, desc: rule packages know no Kubernetes}
            - {pkg: github.com/folioperms/folio-perms/internal/store, desc: rule packages know no Kubernetes}
        service-knows-no-command:
          files: ["**/internal/**/*.go", "!**/internal/cli/**", "!$test"]
          deny:
            - {pkg: github.com/folioperms/folio-perms/internal/cli, desc: only commands use what is under internal/cli}
    forbidigo:
      analyze-types: true
      forbid:
        - {pattern: '\.DeclaredBy$', msg: ask package ownership who owns a record}
    gocyclo:
      min-complexity: 20
    staticcheck:
      dot-import-whitelist: [github.com/onsi/ginkgo/v2, github.com/onsi/gomega]
  exclusions:
    rules:
      # These store the mark, read it from an object, decide what follows, or stand in for the API server.
      - path: (^internal/(graph|manifest|ownership|cli/sandbox)/|_test\.go|^test/)
        linters: [forbidigo]
      # Ginkgo and Gomega are made to be dot-imported.
      - path: (_test\.go|^test/)
        linters: [revive]
        text: dot-imports
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/folioperms/folio-perms]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
