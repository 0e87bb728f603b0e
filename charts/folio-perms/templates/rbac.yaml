{{- $name := include "folio-perms.name" . -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $name }}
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
    verbs: [get, list, watch{{ if .Values.createNamespaces }}, create{{ end }}]
  - apiGroups: [events.k8s.io]
    resources: [events]
    verbs: [create, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ $name }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ $name }}
subjects:
  - kind: ServiceAccount
    name: {{ $name }}
    namespace: {{ .Release.Namespace | quote }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [get, list, create, update, patch, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ $name }}
subjects:
  - kind: ServiceAccount
    name: {{ $name }}
    namespace: {{ .Release.Namespace | quote }}
