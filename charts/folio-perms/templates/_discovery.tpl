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
