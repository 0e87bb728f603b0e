---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Delete=false,Prune=false
    controller-gen.kubebuilder.io/version: v0.23.0
    kustomize.toolkit.fluxcd.io/prune: disabled
  name: permissionmodules.perms.folio.org
spec:
  group: perms.folio.org
  names:
    categories:
    - folio
    kind: PermissionModule
    listKind: PermissionModuleList
    plural: permissionmodules
    shortNames:
    - permmod
    singular: permissionmodule
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=='Ready')].status
      name: Ready
      type: string
    - jsonPath: .spec.moduleVersion
      name: Version
      type: string
    - jsonPath: .status.permissionCount
      name: Permissions
      type: integer
    - jsonPath: .status.deprecatedCount
      name: Deprecated
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.conditions[?(@.type=='Ready')].message
      name: Status
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          PermissionModule is what one FOLIO module defines. The operator keeps one Permission for each entry,
          and deprecates those that the module stops listing. Its namespace is its tenant.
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
            description: spec is the module's definition, as Okapi would send it.
            properties:
              moduleName:
                description: moduleName is the module's id without its version, such
                  as mod-users. It cannot change.
                maxLength: 256
                minLength: 1
                type: string
                x-kubernetes-validations:
                - message: 'must not hold a version: move it to moduleVersion'
                  rule: '!self.matches(''-[0-9]'')'
                - message: 'cannot change: create a PermissionModule that lists the
                    old name in replaces'
                  rule: self == oldSelf
              moduleVersion:
                description: moduleVersion is the module's version, such as 19.3.0.
                maxLength: 256
                nullable: true
                type: string
              permissions:
                description: permissions are what the module defines. Of a name defined
                  twice, the later counts.
                items:
                  description: ModulePermission is one permission that a module defines.
                  properties:
                    description:
                      description: description says what the permission allows.
                      maxLength: 8192
                      nullable: true
                      type: string
                    displayName:
                      description: displayName is the title that FOLIO's screens show.
                      maxLength: 2048
                      nullable: true
                      type: string
                    permissionName:
                      description: permissionName is the name that FOLIO checks.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    replaces:
                      description: replaces are this module's earlier names for the
                        permission. When the name is new, their holders gain it.
                      items:
                        description: Name is the exact name of a FOLIO permission.
                          Case and blanks count.
                        maxLength: 1024
                        minLength: 1
                        type: string
                      maxItems: 10000
                      nullable: true
                      type: array
                      x-kubernetes-list-type: atomic
                    subPermissions:
                      description: subPermissions are the names that a holder of this
                        one also gets. Those that nothing defines become dummies.
                      items:
                        description: Name is the exact name of a FOLIO permission.
                          Case and blanks count.
                        maxLength: 1024
                        minLength: 1
                        type: string
                      maxItems: 10000
                      nullable: true
                      type: array
                      x-kubernetes-list-type: atomic
                    visible:
                      description: 'visible offers the permission in FOLIO''s permission
                        picker. Default: false.'
                      nullable: true
                      type: boolean
                  required:
                  - permissionName
                  type: object
                maxItems: 5000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              replaces:
                description: replaces are the names of modules whose permissions this
                  one may take over when it is first installed.
                items:
                  maxLength: 256
                  type: string
                maxItems: 100
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
            required:
            - moduleName
            type: object
          status:
            default:
              observedGeneration: -1
            description: status says whether the definition is in force.
            properties:
              conditions:
                description: conditions always hold Ready. Stalled, Reconciling and
                  the warnings appear only while they are true.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                maxItems: 8
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              deprecatedCount:
                description: deprecatedCount is the number of its permissions that
                  await a purge.
                format: int32
                type: integer
              observedGeneration:
                description: observedGeneration is the generation that this status
                  describes; -1 until the operator has seen the object.
                format: int64
                type: integer
              permissionCount:
                description: permissionCount is the number of live permissions that
                  the module owns.
                format: int32
                type: integer
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
