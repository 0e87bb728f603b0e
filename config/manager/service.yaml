# Generated from charts/folio-perms by "make generate". Do not edit.
---
apiVersion: v1
kind: Service
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
    app.kubernetes.io/version: "6.99.0-operator.1"
spec:
  selector:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
  ports:
    - name: http
      port: 80
      targetPort: http
