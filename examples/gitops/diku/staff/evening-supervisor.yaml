apiVersion: perms.folio.org/v1alpha1
kind: PermissionUser
metadata:
  name: evening-supervisor
spec:
  userId: 77777777-7777-4777-8777-777777777777
  permissions: [evening-desk]
