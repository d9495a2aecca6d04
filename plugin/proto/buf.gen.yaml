# Paths are from the root of the repository, where "go generate ./plugin" runs buf.
version: v2
inputs:
  - directory: plugin/proto
plugins:
  - local: [go, tool, -modfile=tools/gen.mod, protoc-gen-go]
    out: .
    opt: module=github.com/faultline-eda/faultline
  - local: [go, tool, -modfile=tools/gen.mod, protoc-gen-go-grpc]
    out: .
    opt: module=github.com/faultline-eda/faultline
