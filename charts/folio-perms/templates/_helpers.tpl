{{- define "folio-perms.name" -}}
{{- ternary .Release.Name (printf "%s-folio-perms" .Release.Name) (contains "folio-perms" .Release.Name) | trunc 56 | trimSuffix "-" -}}
{{- end -}}

{{/* Okapi's discovery joins the name and version labels into the module id. */}}
{{- define "folio-perms.selector" -}}
app.kubernetes.io/name: mod-permissions
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: operator
{{- end -}}

{{- define "folio-perms.metadata" -}}
name: {{ include "folio-perms.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "folio-perms.selector" . | nindent 2 }}
{{- end -}}
