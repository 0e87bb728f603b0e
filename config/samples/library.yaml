# A small library: one module, three roles and four users. No name here is used by a real FOLIO module.
apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-lending
spec:
  moduleName: mod-lending
  moduleVersion: 1.0.0
  permissions:
    - permissionName: lending.loans.get
      displayName: "Lending: see loans"
    - permissionName: lending.loans.post
      displayName: "Lending: check out"
    - permissionName: lending.loans.put
      displayName: "Lending: renew and check in"
    - permissionName: lending.fines.get
      displayName: "Lending: see fines"
    - permissionName: lending.fines.waive
      displayName: "Lending: waive fines"
    - permissionName: lending.view
      displayName: "Lending: view"
      visible: true
      # No module here defines members.get, so it is a dummy.
      subPermissions: [lending.loans.get, lending.fines.get, members.get]
    - permissionName: lending.checkout
      displayName: "Lending: check items out and in"
      visible: true
      subPermissions: [lending.view, lending.loans.post, lending.loans.put]
    - permissionName: lending.all
      displayName: "Lending: everything"
      visible: true
      subPermissions: [lending.checkout, lending.fines.waive]
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: reference-desk
spec:
  displayName: Reference desk
  subPermissions: [lending.view]
  visible: true
  mutable: true
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: circulation-desk
spec:
  displayName: Circulation desk
  subPermissions: [lending.checkout]
  visible: true
  mutable: true
---
apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: circulation-lead
spec:
  displayName: Head of circulation
  subPermissions: [circulation-desk, reference-desk, lending.fines.waive]
  visible: true
  mutable: true
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: desk-assistant
spec:
  userId: 11111111-1111-4111-8111-111111111111
  permissions: [circulation-desk]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: head-of-circulation
spec:
  userId: 22222222-2222-4222-8222-222222222222
  permissions: [circulation-lead]
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: reference-librarian
spec:
  userId: 33333333-3333-4333-8333-333333333333
  permissions: [reference-desk]
  temporary:
    - {name: circulation-desk, from: "2099-07-01T00:00:00Z", until: "2099-09-01T00:00:00Z", reason: Summer cover}
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: patron
spec:
  userId: 44444444-4444-4444-8444-444444444444
---
apiVersion: perms.folio.org/v1alpha1
kind: PermissionRule
metadata:
  name: only-the-head-waives
spec:
  description: Only the head of circulation waives fines
  only: {permissions: [lending.fines.waive], through: [circulation-lead]}
