apiVersion: perms.folio.org/v1alpha1
kind: PermissionModule
metadata:
  name: mod-rooms
spec:
  moduleName: mod-rooms
  moduleVersion: 2.0.0
  permissions:
    - permissionName: rooms.bookings.get
    - permissionName: rooms.bookings.post
    - permissionName: rooms.book
      displayName: "Rooms: book a study room"
      visible: true
      subPermissions: [rooms.bookings.get, rooms.bookings.post]
