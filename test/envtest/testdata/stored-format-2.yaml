# A tenant in the second stored format: withheld names, seals, custody, a refused module, and a bounded purge under way.
# Every later release must open it: never edit it.
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-a
  annotations:
    perms.folio.org/applied: '{"fingerprint":"10afa1d0b8e9b1c17168557cdbe02fa9"}'
spec:
  moduleName: "mod-a"
  moduleVersion: "2.0.0"
  permissions: [{"permissionName": "a.view", "replaces": ["a.old"]}, {"permissionName": "a.delete", "replaces": ["a.old"]}]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-b
  annotations:
    perms.folio.org/applied: '{"fingerprint":"7f4727dfa5a317eb13ec2c0cbfb3493f","gzip":"H4sIAAAAAAAA/zzKsa6DIBQG4Hf5Z0NUvCGXh2i6Nw5gD+YMIjkgHQjv3rh0/r6GwHEnScKxwMKExczmHdyf05MhP2na5m3cfPB6+dcBA5JQ5fPKsA2VJPMZYTGpUY0YQLEIU4Z9NSSSg/MdHu4gWHi1U8GAfPnnz+4LpyrTB2tfe/8GAAD//4KcMeKUAAAA"}'
spec:
  moduleName: "mod-b"
  moduleVersion: "2.0.0"
  permissions: [{"permissionName": "desk"}]
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: a.delete
spec:
  id: "c53785b9-5177-5f64-8cbc-a01b428fdec4"
  module: {"name": "mod-a", "version": "2.0.0"}
  permissionName: "a.delete"
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: a.old
spec:
  deprecated: true
  id: "b17355a0-8dc6-559e-b06f-dc92b6ff2aa4"
  module: {"name": "mod-a", "version": "1.0.0"}
  permissionName: "a.old"
  replacedBy: ["a.view", "a.delete"]
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: a.view
spec:
  id: "86d0519f-1540-52e9-82db-79ff42e949df"
  module: {"name": "mod-a", "version": "2.0.0"}
  permissionName: "a.view"
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: b.get
spec:
  id: "1fc99c20-817f-51a9-ac9e-30031cca100c"
  module: {"name": "mod-b", "version": "1.0.0"}
  permissionName: "b.get"
  subPermissions: ["a.view"]
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: desk
  annotations:
    perms.folio.org/custody: '{"edited":{"date":"2026-12-23T03:04:31.651+00:00","seal":"szd-jrEkSVCpx4h6"}}'
spec:
  audit: {"createdDate": "2026-12-23T03:04:31.387+00:00", "updatedDate": "2026-12-23T03:04:31.387+00:00"}
  auditSeal: "szd-jrEk96rWXopN"
  id: "00000000-0000-4000-8000-000000000021"
  mutable: true
  permissionName: "desk"
  subPermissions: ["b.get"]
  visible: true
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: 00000000-0000-4000-8000-000000000001
spec:
  audit: {"createdDate": "2026-12-23T03:04:31.392+00:00", "updatedDate": "2026-12-23T03:04:31.445+00:00"}
  auditSeal: "6M-jMZE4wq5sNWM1"
  id: "00000000-0000-4000-8000-000000000011"
  permissions: ["a.old", "a.view"]
  userId: "00000000-0000-4000-8000-000000000001"
  withheld: ["a.delete"]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: 00000000-0000-4000-8000-000000000002
  annotations:
    perms.folio.org/custody: '{"rank":"displaced","yieldsTo":"porter"}'
spec:
  audit: {"createdDate": "2026-12-23T03:04:31.397+00:00", "updatedDate": "2026-12-23T03:04:31.565+00:00"}
  auditSeal: "YuoyDZO_KpTI6C9t"
  id: "00000000-0000-4000-8000-000000000012"
  userId: "00000000-0000-4000-8000-000000000002"
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: porter
  annotations:
    perms.folio.org/custody: '{"adopted":true,"applier":"kubectl","loan":{"key":"00000000-0000-4000-8000-000000000002","id":"00000000-0000-4000-8000-000000000012"}}'
    perms.folio.org/read-only: 'true'
spec:
  permissions: ["desk"]
  userId: "00000000-0000-4000-8000-000000000002"
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: x.doomed
  annotations:
    perms.folio.org/removing: '{"since":"2026-01-02T03:04:05Z","scope":"deprecated","only":"MQW-1Z9X"}'
spec:
  deprecated: true
