{{/*
Okapi calls a pod until its next poll, and never retries. So the delay outlasts a poll, even if "helm upgrade --reuse-values"
has kept a shorter one. That upgrade also leaves out the values that are newer than the release, hence the default here.
*/}}
{{- define "folio-perms.shutdownSeconds" -}}
{{- $seconds := include "folio-perms.seconds" .Values.shutdownDelay -}}
{{- if .Values.okapi.discovery -}}
{{- $seconds = max $seconds (add 10 (include "folio-perms.seconds" (default 30 .Values.okapi.refreshInterval))) -}}
{{- end -}}
{{- $seconds -}}
{{- end -}}

{{/*
The module ids that the main Service does not carry. Each has a port of its own: Okapi names an instance by its address
alone, and an address under two ids stops its discovery of every module, and its start. So never give a port to another id.
*/}}
{{- define "folio-perms.otherIDs" -}}
{{- if .Values.okapi.discovery -}}
{{- range list
  (dict "version" "6.99.1" "suffix" "6-99-1" "port" 8087)
  (dict "version" "6.98.1" "suffix" "6-98-1" "port" 8088)
  (dict "version" "6.99.0" "suffix" "6-99-0" "port" 8084)
  (dict "version" "6.98.0" "suffix" "6-98-0" "port" 8085)
  (dict "version" "6.99.0-operator.1" "suffix" "op-1" "port" 8086) }}
{{- if ne .version $.Values.okapi.moduleVersion }}
- {{ toJson . }}
{{- end }}
{{- end }}
{{- end }}
{{- end -}}
