apiVersion: v1
kind: Service
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
    {{- if .Values.okapi.discovery }}
    app.kubernetes.io/version: {{ .Values.okapi.moduleVersion | quote }}
    {{- end }}
spec:
  selector:
    {{- include "folio-perms.selector" . | nindent 4 }}
  ports:
    - name: http
      port: 80
      targetPort: http
{{- range include "folio-perms.otherIDs" . | fromYamlArray }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "folio-perms.name" $ }}-{{ .suffix }}
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- include "folio-perms.selector" $ | nindent 4 }}
    app.kubernetes.io/version: {{ quote .version }}
spec:
  selector:
    {{- include "folio-perms.selector" $ | nindent 4 }}
  ports:
    - name: http
      port: 80
      # By name, so that an older pod without this port is left out.
      targetPort: http-{{ .suffix }}
{{- end }}
