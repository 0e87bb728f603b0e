apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - bases/perms.folio.org_permissions.yaml
  - bases/perms.folio.org_permissionusers.yaml
  - bases/perms.folio.org_permissionmodules.yaml
  - bases/perms.folio.org_permissionpacks.yaml
  - bases/perms.folio.org_permissionrules.yaml
