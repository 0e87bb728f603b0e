#!/usr/bin/env bash
# Writes every generated file. The Go types are the source of the CRDs, and the chart is the source of the kustomize bases.
set -euo pipefail
cd "$(dirname "$0")/.."

tool() { go tool -modfile="hack/tools/$1.mod" "$@"; }
notice() { echo "# Generated from $1 by \"make generate\". Do not edit."; }

tool controller-gen object crd paths=./api/... output:crd:artifacts:config=config/crd/bases

{
  notice config/crd/bases
  echo '{{- if .Values.crds.install }}'
  awk '{ print } /^  annotations:$/ { print "    helm.sh/resource-policy: keep" }' config/crd/bases/*.yaml
  echo '{{- end }}'
} >charts/folio-perms/templates/crds.yaml

for file in rbac/rbac rbac/staff-roles manager/deployment manager/service manager/pdb network-policy/networkpolicy; do
  {
    notice charts/folio-perms
    tool helm template folio-perms charts/folio-perms --namespace folio --kube-version 1.37.2 \
      --show-only "templates/${file#*/}.yaml" | grep -v -e '^# Source:' -e '^$'
  } >"config/$file.yaml"
done

{
  notice config/default
  "$(go run ./hack/controlplane)/kubectl" kustomize config/default
} >config/install.yaml

{
  notice config/argocd/health.lua
  echo 'data:'
  for kind in Permission PermissionUser PermissionModule PermissionRule; do
    echo "  resource.customizations.health.perms.folio.org_$kind: |"
    sed 's/^./    &/' config/argocd/health.lua
  done
} >config/argocd/argocd-cm-patch.yaml
