apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "folio-perms.selector" . | nindent 6 }}
