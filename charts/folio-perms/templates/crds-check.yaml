{{- /* Helm refuses to take over what it did not install, and does not say what to do instead. */ -}}
{{- if .Values.crds.install }}
{{- $foreign := list }}
{{- range list "permissions" "permissionusers" "permissionmodules" "permissionpacks" "permissionrules" }}
{{- with lookup "apiextensions.k8s.io/v1" "CustomResourceDefinition" "" (print . ".perms.folio.org") }}
{{- $owner := list (dig "labels" "app.kubernetes.io/managed-by" "" .metadata) (dig "annotations" "meta.helm.sh/release-namespace" "" .metadata) (dig "annotations" "meta.helm.sh/release-name" "" .metadata) }}
{{- if not (deepEqual $owner (list "Helm" $.Release.Namespace $.Release.Name)) }}
{{- $foreign = append $foreign .metadata.name }}
{{- end }}
{{- end }}
{{- end }}
{{- with join " " $foreign }}
{{- fail (printf `

The cluster has the CRDs already, and they are not this release's. Do not delete them: that deletes all permissions.
To leave them to whatever installed them, add --set crds.install=false
To have this release update them, run these two commands and try again, on Helm 4 with --force-conflicts:

  kubectl label crd %[1]s --overwrite app.kubernetes.io/managed-by=Helm
  kubectl annotate crd %[1]s --overwrite meta.helm.sh/release-namespace=%[2]s meta.helm.sh/release-name=%[3]s
` . $.Release.Namespace $.Release.Name) }}
{{- end }}
{{- end }}
