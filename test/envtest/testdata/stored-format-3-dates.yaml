# Temporary grants, their seal, and each form of rule. Every later release must open this as it is.
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata: {name: a}
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata: {name: b}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata: {name: 00000000-0000-4000-8000-000000000001}
spec:
  userId: 00000000-0000-4000-8000-000000000001
  id: 00000000-0000-4000-8000-000000000011
  temporary:
    - {name: a, until: "2099-01-01T01:00:00+01:00"}
    - {name: b, from: "2091-01-11T00:00:00Z", until: "2091-05-15T00:00:00Z", reason: Spring term}
  audit: {createdDate: "2026-01-02T03:04:05.006+00:00", updatedDate: "2026-01-02T03:04:05.006+00:00", updatedByUserId: 00000000-0000-4000-8000-000000000007}
  auditSeal: "0r1QkHQV407FyKOB"
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionRule
metadata: {name: apart}
spec: {exclusive: {these: [a], those: [b]}, enforce: true, exceptions: [{userId: 00000000-0000-4000-8000-000000000001, reason: Cover, until: "2090-01-01T00:00:00Z"}]}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionRule
metadata: {name: confined}
spec: {only: {permissions: [a, b], users: [00000000-0000-4000-8000-000000000001], through: [a]}}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionRule
metadata: {name: barred}
spec: {never: {user: 00000000-0000-4000-8000-000000000001, permissions: [a]}, exceptions: [{userId: 00000000-0000-4000-8000-000000000001}]}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionRule
metadata: {name: keeps}
spec: {always: {set: a, permissions: [b]}}
