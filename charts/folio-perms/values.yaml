replicas: 2

image:
  # Build the image from the Dockerfile, and name your copy of it here.
  repository: folio-perms
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

crds:
  # The CRDs, and so the data, survive an uninstall. Only one release in a cluster may install them.
  install: true

# Tenant diku lives in the namespace <namespacePrefix>diku.
namespacePrefix: folio-
# Serve and cache only these tenants. Empty means all.
tenants: []
# Whether enabling a tenant may create its namespace.
createNamespaces: true
# Refuse reads after being cut off from the API server for this long. 0s means never.
maxStaleness: 0s
# How long a pod goes on answering after SIGTERM, while Okapi learns that it is going.
shutdownDelay: 15s
extraArgs: []

okapi:
  # Label the Service so that Okapi's Kubernetes discovery finds it.
  discovery: true
  # The version in the id that "folio-perms descriptor" prints.
  moduleVersion: 6.99.0-operator.1
  # Where Okapi's pods are. Default: the release's namespace.
  namespace: ""
  # Helm adds your labels to this one. To do without it, set it to null.
  podLabels:
    app.kubernetes.io/name: okapi

networkPolicy:
  # The REST port trusts its caller. Turn this off only if something else keeps all but Okapi away.
  enabled: true
  # NetworkPolicy peers that may also call the REST port.
  restFrom: []
  # NetworkPolicy peers that may scrape /metrics.
  metricsFrom: []

resources:
  requests:
    cpu: 100m
    memory: 256Mi
  limits:
    memory: 1Gi

podAnnotations: {}
nodeSelector: {}
tolerations: []
priorityClassName: ""
