# Generated from charts/folio-perms by "make generate". Do not edit.
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: mod-permissions
      app.kubernetes.io/instance: "folio-perms"
      app.kubernetes.io/component: operator
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: http
        - port: http-6-99-1
        - port: http-6-98-1
        - port: http-6-99-0
        - port: http-6-98-0
      from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: okapi
    # The replicas of any release in this namespace, since two may share a tenant while it moves.
    - ports:
        - port: peers
      from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: mod-permissions
              app.kubernetes.io/component: operator
