version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck and unused
  enable:
    - copyloopvar
    - errorlint
    - nolintlint
    - unconvert

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
