---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Delete=false,Prune=false
    controller-gen.kubebuilder.io/version: v0.23.0
    kustomize.toolkit.fluxcd.io/prune: disabled
  name: permissionpacks.perms.folio.org
spec:
  group: perms.folio.org
  names:
    categories:
    - folio
    kind: PermissionPack
    listKind: PermissionPackList
    plural: permissionpacks
    shortNames:
    - permpack
    singular: permissionpack
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.count
      name: Entries
      type: integer
    - jsonPath: .spec.sealed
      name: Sealed
      type: boolean
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          PermissionPack holds many small records that no person writes: users who are granted nothing, or permissions that
          modules define. It is their only copy. Only the operator writes it; the namespace's perms.folio.org/pack annotation
          says what is packed. Its namespace is its tenant.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: spec holds the records.
            properties:
              count:
                description: count is the number of entries that the operator last
                  wrote.
                format: int32
                type: integer
              entries:
                description: |-
                  entries are the records, one line each, in order of arrival. A line starts with the name that the record's own
                  object would have, and ends with a checksum. One that has been edited counts for nothing.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              sealed:
                description: sealed is true once the pack takes no new records.
                type: boolean
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources: {}
