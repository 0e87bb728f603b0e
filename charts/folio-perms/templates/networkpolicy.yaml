{{- if .Values.networkPolicy.enabled }}
{{- $okapiLabels := include "folio-perms.textMap" .Values.okapi.podLabels }}
{{- if not (fromYaml $okapiLabels) }}{{ fail "okapi.podLabels is empty, which would admit every pod as Okapi" }}{{ end }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "folio-perms.selector" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: http
        {{- range include "folio-perms.otherIDs" . | fromYamlArray }}
        - port: http-{{ .suffix }}
        {{- end }}
      from:
        - podSelector:
            matchLabels:
              {{- $okapiLabels | nindent 14 }}
          {{- with include "folio-perms.text" .Values.okapi.namespace }}
          namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: {{ quote . }}
          {{- end }}
        {{- with .Values.networkPolicy.restFrom }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    # The replicas of any release in this namespace, since two may share a tenant while it moves.
    - ports:
        - port: peers
      from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: mod-permissions
              app.kubernetes.io/component: operator
    {{- with .Values.networkPolicy.metricsFrom }}
    - ports:
        - port: metrics
      from:
        {{- toYaml . | nindent 8 }}
    {{- end }}
{{- end }}
