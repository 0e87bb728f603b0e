# A tenant as the first release stores it, in the middle of an install and a delete. Every later release must open it: never edit it.
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: a.old
spec:
  deprecated: true
  replacedBy: [a.new]
  module: {name: mod-a, version: 1.0.0}
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: a.new
spec:
  module: {name: mod-a, version: 2.0.0}
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: a.moved
spec:
  module: {name: mod-b, version: 1.0.0}
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: b.all
spec:
  subPermissions: [a.old, a.new]
  module: {name: mod-b, version: 1.0.0}
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: c.old
spec:
  module: {name: mod-c, version: 1.0.0}
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: orphan
spec:
  adoptable: true
  subPermissions: [ghost]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: ann
spec:
  userId: 00000000-0000-4000-8000-000000000001
  id: 00000000-0000-4000-8000-000000000011
  permissions: [b.all, c.old, desk]
  audit: {createdDate: "2026-01-02T03:04:05.006+00:00"}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: bob
  annotations:
    perms.folio.org/read-only: 'true'
spec:
  userId: 00000000-0000-4000-8000-000000000002
  permissions: [a.old]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-a
  annotations:
    perms.folio.org/applied: '{"fingerprint":"a71304d0dcb47a9042316d938fed4176","released":["a.moved"]}'
spec:
  moduleName: mod-a
  moduleVersion: 2.0.0
  permissions: [{permissionName: a.new, replaces: [a.old]}, {permissionName: a.moved}]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-b
  annotations:
    perms.folio.org/applied: '{"fingerprint":"5918f9f964d649e1273aaa22da83c25b","edits":[{"name":"a.old","add":"a.new"},{"name":"a.purged"}]}'
spec:
  moduleName: mod-b
  moduleVersion: 1.0.0
  permissions: [{permissionName: b.all, subPermissions: [a.old, a.purged]}, {permissionName: a.moved}]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-c
  annotations:
    perms.folio.org/applied: '{"fingerprint":"80ee75587e71be25cf9d91dc22cae6f5"}'
    perms.folio.org/installing: '{"since":"2026-01-02T03:04:05Z","renames":[{"name":"c.old","add":"c.new"}]}'
spec:
  moduleName: mod-c
  moduleVersion: 2.0.0
  permissions: [{permissionName: c.new, replaces: [c.old]}]
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: desk
  annotations:
    perms.folio.org/removing: '{"since":"2026-01-02T03:04:05Z","scope":"self"}'
spec:
  mutable: true
