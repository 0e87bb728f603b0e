{{/* A value as text. Helm reads the numbers in a file as floats, and would print 20260101 with an exponent. */}}
{{- define "folio-perms.text" -}}
{{- if kindIs "string" . }}{{ . }}{{ else if not (kindIs "invalid" .) }}{{ toJson . }}{{ end -}}
{{- end -}}

{{/* Labels or annotations, which Kubernetes takes only as text. Under --reuse-values, Helm leaves in the nulls that removed a key. */}}
{{- define "folio-perms.textMap" -}}
{{- $texts := dict -}}
{{- range $key, $value := . -}}
{{- if not (kindIs "invalid" $value) }}{{ $_ := set $texts $key (include "folio-perms.text" $value) }}{{ end -}}
{{- end -}}
{{- toYaml $texts -}}
{{- end -}}

{{/* A duration, where a bare number means seconds. */}}
{{- define "folio-perms.duration" -}}
{{- regexReplaceAll "^([0-9]+)$" (include "folio-perms.text" .) "${1}s" -}}
{{- end -}}

{{- define "folio-perms.seconds" -}}
{{- include "folio-perms.text" . | trimSuffix "s" | atoi -}}
{{- end -}}
