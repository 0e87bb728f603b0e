apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: diku-permissions
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.org/library/permissions.git
    targetRevision: main
    path: diku
    directory:
      recurse: true
  destination:
    server: https://kubernetes.default.svc
    namespace: folio-diku
  syncPolicy:
    automated:
      prune: true
      selfHeal: true
    syncOptions:
      # Client-side apply copies each manifest into an annotation, which a large module outgrows.
      - ServerSideApply=true
      - ApplyOutOfSyncOnly=true
