# Generated from charts/folio-perms by "make generate". Do not edit.
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: mod-permissions
      app.kubernetes.io/instance: "folio-perms"
      app.kubernetes.io/component: operator
