replicas: 2

image:
  # Build the image with "make image" or the Dockerfile, and name your copy of it here.
  repository: folio-perms
  # Default: the chart's appVersion. In a file, quote a tag such as "1.0" or "007", which YAML would read as another number.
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
# What the tenants that it creates keep in packs: users, modules, or "users,modules". See docs/packing.md.
pack: ""
# Refuse reads after being cut off from the API server for this long. 0s means never.
maxStaleness: 0s
# How long a pod goes on answering after SIGTERM, while its callers learn that it is going.
# With okapi.discovery it is at least okapi.refreshInterval and 10s more.
shutdownDelay: 15s
extraArgs: []

explorer:
  # Serve the read-only page on who can do what. See docs/explorer.md.
  enabled: false

okapi:
  # Have a Service for each module id, labelled so that Okapi's Kubernetes discovery finds it.
  discovery: true
  # Okapi's kube_refresh_interval, in seconds rather than its milliseconds.
  refreshInterval: 30s
  # The id that the main Service carries. Never change it on a release: Okapi's discovery stalls when an address changes its id.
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
