#!/usr/bin/env bash
# Packs bin/folio-perms with the control plane beside it, so that "folio-perms local" runs without Go.
set -euo pipefail
cd "$(dirname "$0")/.."

name="folio-perms-$1-$(go env GOOS)-$(go env GOARCH)"
plane=$(go run ./hack/controlplane)
rm -rf "dist/$name"
mkdir -p "dist/$name"
cp -R bin/folio-perms "$plane"/{etcd,kube-apiserver,kubectl} README.md docs charts config examples "dist/$name/"
rm "dist/$name"/config/*.go

# The control plane is other people's work, and goes with their licences.
for module in k8s.io/kubernetes go.etcd.io/etcd/server/v3; do
  source=$(go mod download -modfile=internal/cli/controlplane/controlplane.mod -json "$module" | sed -n 's/.*"Dir": "\(.*\)",/\1/p')
  install -m 644 "$source/LICENSE" "dist/$name/LICENSE.${module//\//-}"
done

tar -C dist -czf "dist/$name.tar.gz" "$name"
rm -rf "dist/$name"
echo "dist/$name.tar.gz"
