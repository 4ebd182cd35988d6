#!/usr/bin/env bash
# Regenerates the Go and Python code of mrec_plugin.proto. It needs protoc
# (Debian's protobuf-compiler), and builds the Go generators outside go.mod.
set -euo pipefail
cd "$(dirname "$0")/../.."

GOBIN=$(mktemp -d)
export GOBIN
trap 'rm -rf "$GOBIN"' EXIT
go install google.golang.org/protobuf/cmd/protoc-gen-go
go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2

python=../examples/plugins/python
PATH=$GOBIN:$PATH protoc mrec_plugin.proto \
  --go_out=paths=source_relative:internal/wire --go-grpc_out=paths=source_relative:internal/wire \
  --python_out="$python" --pyi_out="$python"

for file in "$python"/mrec_plugin_pb2.py{,i}; do
  printf '# flake8: noqa\n# mypy: ignore-errors\n%s\n' "$(<"$file")" >"$file"
done
