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
