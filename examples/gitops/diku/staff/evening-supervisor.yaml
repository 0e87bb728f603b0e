apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: evening-supervisor
spec:
  userId: 55555555-5555-4555-8555-555555555555
  permissions: [evening-desk]
