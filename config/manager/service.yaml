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
---
apiVersion: v1
kind: Service
metadata:
  name: folio-perms-6-99-1
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
    app.kubernetes.io/version: "6.99.1"
spec:
  selector:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
  ports:
    - name: http
      port: 80
      # By name, so that an older pod without this port is left out.
      targetPort: http-6-99-1
---
apiVersion: v1
kind: Service
metadata:
  name: folio-perms-6-98-1
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
    app.kubernetes.io/version: "6.98.1"
spec:
  selector:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
  ports:
    - name: http
      port: 80
      # By name, so that an older pod without this port is left out.
      targetPort: http-6-98-1
---
apiVersion: v1
kind: Service
metadata:
  name: folio-perms-6-99-0
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
    app.kubernetes.io/version: "6.99.0"
spec:
  selector:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
  ports:
    - name: http
      port: 80
      # By name, so that an older pod without this port is left out.
      targetPort: http-6-99-0
---
apiVersion: v1
kind: Service
metadata:
  name: folio-perms-6-98-0
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
    app.kubernetes.io/version: "6.98.0"
spec:
  selector:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
  ports:
    - name: http
      port: 80
      # By name, so that an older pod without this port is left out.
      targetPort: http-6-98-0
