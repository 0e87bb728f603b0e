# Generated from charts/folio-perms by "make generate". Do not edit.
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: folio-perms
rules:
  - apiGroups: [perms.folio.org]
    resources: [permissions, permissionusers, permissionmodules]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [perms.folio.org]
    resources: [permissionpacks]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [perms.folio.org]
    resources: [permissionrules]
    verbs: [get, list, watch]
  - apiGroups: [perms.folio.org]
    resources: [permissions/status, permissionusers/status, permissionmodules/status, permissionrules/status]
    verbs: [update]
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get, list, watch, create]
  - apiGroups: [events.k8s.io]
    resources: [events]
    verbs: [create, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: folio-perms
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: folio-perms
subjects:
  - kind: ServiceAccount
    name: folio-perms
    namespace: "folio"
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [get, list, create, update, patch, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: folio-perms
subjects:
  - kind: ServiceAccount
    name: folio-perms
    namespace: "folio"
