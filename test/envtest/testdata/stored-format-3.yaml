# Packs, with each form of line and what interrupted moves leave. Every later release must open this as it is.
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionPack
metadata:
  name: users-000001
spec:
  count: 7
  sealed: false
  entries:
    - '00000000-0000-4000-8000-000000000001,00000000-0000-4000-8000-000000000011,mjwaid1q,cXvi'
    - '00000000-0000-4000-8000-000000000002,00000000-0000-4000-8000-000000000012,mjwaid1q,-,ml62s387,AAAAAAAAQACAAAAAAAAABw,ynNf'
    - '00000000-0000-4000-8000-000000000003,{"user":{"userId":"00000000-0000-4000-8000-000000000003","id":"00000000-0000-4000-8000-000000000013","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}}},qDv3'
    - '00000000-0000-4000-8000-000000000004,{"user":{"userId":"00000000-0000-4000-8000-000000000004","id":"00000000-0000-4000-8000-000000000014","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}},"arriving":true},U0AA'
    - '00000000-0000-4000-8000-000000000005,{"user":{"userId":"00000000-0000-4000-8000-000000000005","id":"00000000-0000-4000-8000-000000000015","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}},"arriving":true},BK-i'
    - '00000000-0000-4000-8000-000000000006,{"user":{"userId":"00000000-0000-4000-8000-000000000006","id":"00000000-0000-4000-8000-000000000016","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}},"leaving":{"uid":"00000000-0000-4000-8000-000000000066","version":"1"}},XnQs'
    - '00000000-0000-4000-8000-000000000007,{"leaving":{"uid":"00000000-0000-4000-8000-000000000077","version":"1"}},-ssE'
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionPack
metadata:
  name: modules-000001
spec:
  count: 2
  sealed: false
  entries:
    - 'a.old,{"permission":{"id":"00000000-0000-4000-8000-000000000021","subPermissions":["a.new"],"deprecated":true,"module":{"name":"mod-a","version":"1.0.0"},"replacedBy":["a.new"]}},wF8j'
    - 'a.new,{"permission":{"id":"00000000-0000-4000-8000-000000000022","module":{"name":"mod-a","version":"2.0.0"}}},kpfi'
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: 00000000-0000-4000-8000-000000000004
  annotations: {perms.folio.org/packing: users-000001/1}
spec: {"userId":"00000000-0000-4000-8000-000000000004","id":"00000000-0000-4000-8000-000000000014","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: 00000000-0000-4000-8000-000000000008
  annotations: {perms.folio.org/unpacking: new}
spec: {"userId":"00000000-0000-4000-8000-000000000008","id":"00000000-0000-4000-8000-000000000018","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: 00000000-0000-4000-8000-000000000009
  annotations: {perms.folio.org/unpacking: users-000001/0123456789abcdef}
spec: {"userId":"00000000-0000-4000-8000-000000000009","id":"00000000-0000-4000-8000-000000000019","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-a
spec: {moduleName: mod-a, moduleVersion: 2.0.0, permissions: [{permissionName: a.new}]}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionPack
metadata:
  name: users-000002
spec:
  count: 3
  sealed: false
  entries:
    - '00000000-0000-4000-8000-000000000030,{"user":{"userId":"00000000-0000-4000-8000-000000000030","id":"00000000-0000-4000-8000-000000000130","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}},"leaving":{"uid":"00000000-0000-4000-8000-000000000066","version":"1","pack":"00000000-0000-4000-8000-000000000088"}},lJz0'
    - '00000000-0000-4000-8000-000000000031,{"user":{"userId":"00000000-0000-4000-8000-000000000031","id":"00000000-0000-4000-8000-000000000131","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}},"leaving":{"uid":"00000000-0000-4000-8000-000000000067","version":"99999999999","pack":"00000000-0000-4000-8000-000000000088"}},V-Bj'
    - '00000000-0000-4000-8000-000000000032,{"leaving":{"uid":"00000000-0000-4000-8000-000000000068","version":"99999999999"}},wA5v'
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: 00000000-0000-4000-8000-000000000030
  annotations: {perms.folio.org/unpacking: users-000002/0123456789abcdef}
spec: {"userId":"00000000-0000-4000-8000-000000000030","id":"00000000-0000-4000-8000-000000000130","audit":{"createdDate":"2026-01-02T03:04:05.006+00:00"}}
