apiVersion: v2
name: folio-perms
description: FOLIO's permissions service as a Kubernetes operator
type: application
version: 0.3.0
appVersion: 0.3.0
kubeVersion: ">=1.32.0-0"
