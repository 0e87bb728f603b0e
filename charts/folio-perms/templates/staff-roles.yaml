# Bind these with a RoleBinding in a tenant's namespace. They are not aggregated into view and edit,
# because writing these resources amounts to holding every permission in the tenant.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "folio-perms.name" . }}-viewer
rules:
  - apiGroups: [perms.folio.org]
    resources: [permissions, permissionusers, permissionmodules, permissionpacks, permissionrules]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "folio-perms.name" . }}-editor
rules:
  - apiGroups: [perms.folio.org]
    resources: [permissions, permissionusers, permissionmodules, permissionpacks, permissionrules]
    verbs: [get, list, watch]
  - apiGroups: [perms.folio.org]
    resources: [permissions, permissionusers]
    verbs: [create, update, patch, delete]
