apiVersion: perms.folio.org/v1alpha1
kind: Permission
metadata:
  name: evening-desk
spec:
  displayName: Evening desk
  visible: true
  subPermissions: [rooms.book]
