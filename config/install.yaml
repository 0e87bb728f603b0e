# Generated from config/default by "make generate". Do not edit.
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
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Delete=false,Prune=false
    controller-gen.kubebuilder.io/version: v0.23.0
    kustomize.toolkit.fluxcd.io/prune: disabled
  name: permissionrules.perms.folio.org
spec:
  group: perms.folio.org
  names:
    categories:
    - folio
    kind: PermissionRule
    listKind: PermissionRuleList
    plural: permissionrules
    shortNames:
    - permrule
    singular: permissionrule
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=='Violated')].status
      name: Violated
      type: string
    - jsonPath: .status.violationCount
      name: Violations
      type: integer
    - jsonPath: .spec.enforce
      name: Enforce
      type: boolean
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .spec.description
      name: Description
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          PermissionRule says who may never hold what, or what a set must give. It judges effective access: through sets and
          renames, now and when temporary grants start. Its namespace is its tenant.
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
            description: spec is the rule.
            properties:
              always:
                description: always says that a set gives all of the permissions.
                  It is never enforced, since nothing refuses a revocation.
                properties:
                  permissions:
                    description: permissions are what it must give.
                    items:
                      description: Name is the exact name of a FOLIO permission. Case
                        and blanks count.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  set:
                    description: set must contain them, at any depth.
                    maxLength: 1024
                    minLength: 1
                    type: string
                required:
                - permissions
                - set
                type: object
              description:
                description: description says the rule in words. A refusal repeats
                  it.
                maxLength: 1024
                nullable: true
                type: string
              enforce:
                description: 'enforce makes the REST API refuse a grant, or an edit
                  of a set, that adds a violation. Default: false.'
                nullable: true
                type: boolean
              exceptions:
                description: exceptions are users whom the rule passes over.
                items:
                  description: RuleException is a user whom a rule passes over.
                  properties:
                    reason:
                      description: reason says why.
                      maxLength: 256
                      nullable: true
                      type: string
                    until:
                      description: 'until is when the exception ends. Default: never.'
                      format: date-time
                      maxLength: 64
                      nullable: true
                      type: string
                    userId:
                      description: userId is the user's UUID in mod-users.
                      maxLength: 36
                      pattern: ^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$
                      type: string
                  required:
                  - userId
                  type: object
                  x-kubernetes-validations:
                  - message: until must be a date and time such as 2027-06-30T00:00:00Z
                    rule: '!has(self.until) || self.until > timestamp(''1970-01-01T00:00:00Z'')'
                maxItems: 1000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              exclusive:
                description: exclusive says that nobody holds one of these together
                  with one of those.
                properties:
                  these:
                    description: these are the permissions of one duty.
                    items:
                      description: Name is the exact name of a FOLIO permission. Case
                        and blanks count.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  those:
                    description: those are the permissions of the other.
                    items:
                      description: Name is the exact name of a FOLIO permission. Case
                        and blanks count.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                required:
                - these
                - those
                type: object
              never:
                description: never says that a set, or a user, has none of the permissions.
                properties:
                  permissions:
                    description: permissions are what is barred.
                    items:
                      description: Name is the exact name of a FOLIO permission. Case
                        and blanks count.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  set:
                    description: set must not contain them at any depth.
                    maxLength: 1024
                    minLength: 1
                    type: string
                  user:
                    description: user is the userId of someone who must not hold them.
                    maxLength: 36
                    pattern: ^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$
                    type: string
                required:
                - permissions
                type: object
                x-kubernetes-validations:
                - message: give either set or user
                  rule: has(self.set) != has(self.user)
              only:
                description: only says that none but some users hold the permissions,
                  unless it is through some sets.
                properties:
                  permissions:
                    description: permissions are what is confined.
                    items:
                      description: Name is the exact name of a FOLIO permission. Case
                        and blanks count.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                  through:
                    description: through are the sets through which anyone may hold
                      them.
                    items:
                      description: Name is the exact name of a FOLIO permission. Case
                        and blanks count.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    maxItems: 1000
                    nullable: true
                    type: array
                    x-kubernetes-list-type: atomic
                  users:
                    description: users are the userIds of those who may hold them
                      in any way.
                    items:
                      description: UUID is an identifier such as 0c9c1c0e-5b1e-4a57-9f0a-7d1c2f6b8a11.
                        Case does not count.
                      maxLength: 36
                      pattern: ^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$
                      type: string
                    maxItems: 1000
                    nullable: true
                    type: array
                    x-kubernetes-list-type: atomic
                required:
                - permissions
                type: object
            type: object
            x-kubernetes-validations:
            - message: give exactly one of exclusive, only, never and always
              rule: '[has(self.exclusive), has(self.only), has(self.never), has(self.always)].exists_one(given,
                given)'
          status:
            default:
              observedGeneration: -1
            description: status says who breaks it.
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
              observedGeneration:
                description: observedGeneration is the generation that this status
                  describes; -1 until the operator has seen the object.
                format: int64
                type: integer
              violationCount:
                description: violationCount is the number of users and sets that break
                  the rule, and of its names that nothing defines.
                format: int32
                type: integer
              violations:
                description: violations are the first 20 of them, each with its chains.
                  "folio-perms check" lists them all.
                items:
                  type: string
                maxItems: 20
                type: array
                x-kubernetes-list-type: atomic
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Delete=false,Prune=false
    controller-gen.kubebuilder.io/version: v0.23.0
    kustomize.toolkit.fluxcd.io/prune: disabled
  name: permissions.perms.folio.org
spec:
  group: perms.folio.org
  names:
    categories:
    - folio
    kind: Permission
    listKind: PermissionList
    plural: permissions
    shortNames:
    - perm
    singular: permission
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=='Ready')].status
      name: Ready
      type: string
    - jsonPath: .spec.module.name
      name: Module
      type: string
    - jsonPath: .status.childOfCount
      name: Parents
      type: integer
    - description: Users who list it directly; folio-perms who-can also finds those
        who hold it through sets
      jsonPath: .status.grantedToCount
      name: Holders
      type: integer
    - jsonPath: .status.deprecated
      name: Deprecated
      type: boolean
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .spec.permissionName
      name: Permission
      priority: 1
      type: string
    - jsonPath: .status.conditions[?(@.type=='Ready')].message
      name: Status
      priority: 1
      type: string
    - jsonPath: .spec.displayName
      name: Display name
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: Permission is one FOLIO permission, or a set of them. Its namespace
          is its tenant.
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
            description: spec defines the permission. Every field is optional.
            nullable: true
            properties:
              adoptable:
                description: adoptable lets the first module that lists this name
                  take it over. Import sets it on old records that have no owner.
                nullable: true
                type: boolean
              audit:
                description: audit says who made and last changed the permission.
                  The REST API and import write it.
                nullable: true
                properties:
                  createdByUserId:
                    description: createdByUserId is the FOLIO user who made the record.
                    maxLength: 36
                    nullable: true
                    type: string
                  createdByUsername:
                    description: createdByUsername is that user's name. Only imported
                      records have it.
                    maxLength: 256
                    nullable: true
                    type: string
                  createdDate:
                    description: 'createdDate is when the record was made. Default:
                      the object''s creation time.'
                    format: date-time
                    maxLength: 64
                    nullable: true
                    type: string
                  updatedByUserId:
                    description: updatedByUserId is the FOLIO user who made that change.
                    maxLength: 36
                    nullable: true
                    type: string
                  updatedByUsername:
                    description: updatedByUsername is that user's name. Only imported
                      records have it.
                    maxLength: 256
                    nullable: true
                    type: string
                  updatedDate:
                    description: updatedDate is when the REST API last changed the
                      record.
                    format: date-time
                    maxLength: 64
                    nullable: true
                    type: string
                type: object
              auditSeal:
                description: auditSeal ties audit to the content that it describes,
                  so that a change made with kubectl is credited to nobody. The operator
                  writes it.
                maxLength: 32
                nullable: true
                type: string
              deprecated:
                description: deprecated marks the permission for the next purge. Until
                  then it still grants.
                nullable: true
                type: boolean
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
              id:
                description: 'id is the UUID in /perms/permissions/{id}. It cannot
                  change. Default: derived from the tenant and the name.'
                maxLength: 36
                nullable: true
                type: string
                x-kubernetes-validations:
                - message: must be a UUID; leave it out to have one derived
                  rule: self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')
              module:
                description: module is the FOLIO module that owns the name. The operator
                  and import write it; leave it out of your own sets.
                nullable: true
                properties:
                  name:
                    description: name is the module's name without a version, such
                      as mod-users.
                    maxLength: 256
                    minLength: 1
                    type: string
                  version:
                    description: version is the version of the module that last changed
                      the permission.
                    maxLength: 256
                    nullable: true
                    type: string
                required:
                - name
                type: object
              mutable:
                description: 'mutable lets the REST API replace and delete the permission,
                  unless Git manages it. Default: false.'
                nullable: true
                type: boolean
              permissionName:
                description: |-
                  permissionName is the name that FOLIO checks and that users and sets list. It cannot change.
                  Default: metadata.name. Set it when the name is not a legal object name.
                maxLength: 1024
                minLength: 1
                nullable: true
                type: string
              replacedBy:
                description: |-
                  replacedBy are the names that a module renamed this one to. The operator writes it.
                  Users and sets that Git manages hold them for as long as they list this name, less those in their withheld.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 10000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              subPermissions:
                description: |-
                  subPermissions are the names that a holder of this one also gets, at any depth.
                  They need not exist yet, and cycles are legal.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 10000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              tags:
                description: tags are free words to search by.
                items:
                  maxLength: 256
                  type: string
                maxItems: 100
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              visible:
                description: 'visible offers the permission in FOLIO''s permission
                  picker. Default: false.'
                nullable: true
                type: boolean
              withheld:
                description: |-
                  withheld are new names of renamed members that the set does without. While Git manages the object, it holds
                  all other new names by implication. At other times the operator keeps this list, so that adopting it changes nothing.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 10000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
            type: object
          status:
            default:
              observedGeneration: -1
            description: status says where the permission is used.
            properties:
              childOf:
                description: childOf are the first 100 sets that list this permission.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 100
                type: array
                x-kubernetes-list-type: atomic
              childOfCount:
                description: childOfCount is the number of sets that list this permission.
                format: int32
                type: integer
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
              deprecated:
                description: deprecated is true when spec.deprecated is, or when the
                  owning module is gone.
                type: boolean
              grantedTo:
                description: grantedTo are the first 100 record ids (not userIds)
                  of the users who list this permission.
                items:
                  description: UUID is an identifier such as 0c9c1c0e-5b1e-4a57-9f0a-7d1c2f6b8a11.
                    Case does not count.
                  maxLength: 36
                  type: string
                maxItems: 100
                type: array
                x-kubernetes-list-type: atomic
              grantedToCount:
                description: |-
                  grantedToCount is the number of users who list this permission directly, which kubectl shows as HOLDERS.
                  It leaves out those who hold it through sets: "folio-perms who-can" lists them all.
                format: int32
                type: integer
              id:
                description: id is the UUID under which the REST API serves the permission.
                  It is absent while another permission holds spec.id.
                maxLength: 36
                type: string
              observedGeneration:
                description: observedGeneration is the generation that this status
                  describes; -1 until the operator has seen the object.
                format: int64
                type: integer
            type: object
        type: object
        x-kubernetes-validations:
        - message: 'spec.permissionName cannot change: create a Permission with the
            new name, grant it, then delete this one'
          rule: '(has(self.spec) && has(self.spec.permissionName) ? self.spec.permissionName
            : self.metadata.name) == (has(oldSelf.spec) && has(oldSelf.spec.permissionName)
            ? oldSelf.spec.permissionName : oldSelf.metadata.name)'
        - message: 'spec.id cannot change: keep the id that status.id shows, or delete
            the object and create it again'
          rule: '(has(self.spec) && has(self.spec.id) ? self.spec.id.lowerAscii()
            : ''none'') == (has(oldSelf.spec) && has(oldSelf.spec.id) ? oldSelf.spec.id.lowerAscii()
            : ''none'') || has(oldSelf.status) && (has(oldSelf.status.id) ? !has(self.spec)
            || !has(self.spec.id) || self.spec.id.lowerAscii() == oldSelf.status.id
            : has(oldSelf.status.conditions))'
    selectableFields:
    - jsonPath: .spec.module.name
    served: true
    storage: true
    subresources:
      status: {}
---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    argocd.argoproj.io/sync-options: Delete=false,Prune=false
    controller-gen.kubebuilder.io/version: v0.23.0
    kustomize.toolkit.fluxcd.io/prune: disabled
  name: permissionusers.perms.folio.org
spec:
  group: perms.folio.org
  names:
    categories:
    - folio
    kind: PermissionUser
    listKind: PermissionUserList
    plural: permissionusers
    shortNames:
    - permuser
    singular: permissionuser
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=='Ready')].status
      name: Ready
      type: string
    - jsonPath: .spec.userId
      name: User
      type: string
    - jsonPath: .status.effectiveCount
      name: Effective
      type: integer
    - jsonPath: .status.missingCount
      name: Missing
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.conditions[?(@.type=='Ready')].message
      name: Status
      priority: 1
      type: string
    - jsonPath: .status.nextChange
      name: Next change
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: PermissionUser grants permissions to one FOLIO user. Its namespace
          is its tenant.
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
            description: spec says who is granted what.
            properties:
              audit:
                description: audit says who made and last changed the record. The
                  REST API and import write it.
                nullable: true
                properties:
                  createdByUserId:
                    description: createdByUserId is the FOLIO user who made the record.
                    maxLength: 36
                    nullable: true
                    type: string
                  createdByUsername:
                    description: createdByUsername is that user's name. Only imported
                      records have it.
                    maxLength: 256
                    nullable: true
                    type: string
                  createdDate:
                    description: 'createdDate is when the record was made. Default:
                      the object''s creation time.'
                    format: date-time
                    maxLength: 64
                    nullable: true
                    type: string
                  updatedByUserId:
                    description: updatedByUserId is the FOLIO user who made that change.
                    maxLength: 36
                    nullable: true
                    type: string
                  updatedByUsername:
                    description: updatedByUsername is that user's name. Only imported
                      records have it.
                    maxLength: 256
                    nullable: true
                    type: string
                  updatedDate:
                    description: updatedDate is when the REST API last changed the
                      record.
                    format: date-time
                    maxLength: 64
                    nullable: true
                    type: string
                type: object
              auditSeal:
                description: auditSeal ties audit to the content that it describes,
                  so that a change made with kubectl is credited to nobody. The operator
                  writes it.
                maxLength: 32
                nullable: true
                type: string
              id:
                description: 'id is the UUID in /perms/users/{id}. It cannot change.
                  Default: derived from the tenant and metadata.name.'
                maxLength: 36
                nullable: true
                type: string
                x-kubernetes-validations:
                - message: must be a UUID; leave it out to have one derived
                  rule: self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')
              permissions:
                description: permissions are the names granted to the user. They need
                  not exist yet.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 10000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              temporary:
                description: temporary are grants that count only for a time. They
                  start and end with no change to this object.
                items:
                  description: TemporaryGrant is a name that a user holds for a time.
                  properties:
                    from:
                      description: 'from is when the grant starts to count, such as
                        "2027-01-11T00:00:00Z". Default: at once.'
                      format: date-time
                      maxLength: 64
                      nullable: true
                      type: string
                    name:
                      description: name is the permission or set.
                      maxLength: 1024
                      minLength: 1
                      type: string
                    reason:
                      description: reason says why it was granted.
                      maxLength: 256
                      nullable: true
                      type: string
                    until:
                      description: until is when it stops.
                      format: date-time
                      maxLength: 64
                      type: string
                  required:
                  - name
                  - until
                  type: object
                  x-kubernetes-validations:
                  - message: until must be later than from
                    rule: 'has(self.from) ? self.from < self.until : self.until >
                      timestamp(''1970-01-01T00:00:00Z'')'
                maxItems: 1000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
              userId:
                description: userId is the user's UUID in mod-users. A tenant has
                  one record for each; of two, the one that Git manages counts, or
                  else the older.
                maxLength: 36
                type: string
                x-kubernetes-validations:
                - message: 'must be a UUID: use the id of the user''s record in mod-users,
                    not the username'
                  rule: self.matches('^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$')
              withheld:
                description: |-
                  withheld are new names of renamed grants that the user does without. While Git manages the object, it holds
                  all other new names by implication. At other times the operator keeps this list, so that adopting it changes nothing.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 10000
                nullable: true
                type: array
                x-kubernetes-list-type: atomic
            required:
            - userId
            type: object
          status:
            default:
              observedGeneration: -1
            description: status says what the grants amount to.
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
              deprecated:
                description: deprecated are the first 100 granted names that are deprecated.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 100
                type: array
                x-kubernetes-list-type: atomic
              deprecatedCount:
                description: deprecatedCount is the number of such names.
                format: int32
                type: integer
              effectiveCount:
                description: effectiveCount is the number of permissions that the
                  user holds, directly or through sets.
                format: int32
                type: integer
              id:
                description: id is the UUID under which the REST API serves the record.
                  It is absent while another user holds spec.id.
                maxLength: 36
                type: string
              missing:
                description: missing are the first 100 granted names that nothing
                  defines. They grant nothing.
                items:
                  description: Name is the exact name of a FOLIO permission. Case
                    and blanks count.
                  maxLength: 1024
                  minLength: 1
                  type: string
                maxItems: 100
                type: array
                x-kubernetes-list-type: atomic
              missingCount:
                description: missingCount is the number of such names.
                format: int32
                type: integer
              nextChange:
                description: nextChange is when the next temporary grant starts or
                  ends.
                format: date-time
                maxLength: 64
                type: string
              observedGeneration:
                description: observedGeneration is the generation that this status
                  describes; -1 until the operator has seen the object.
                format: int64
                type: integer
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: 'spec.id cannot change: keep the id that status.id shows, or delete
            the object and create it again'
          rule: '(has(self.spec) && has(self.spec.id) ? self.spec.id.lowerAscii()
            : ''none'') == (has(oldSelf.spec) && has(oldSelf.spec.id) ? oldSelf.spec.id.lowerAscii()
            : ''none'') || has(oldSelf.status) && (has(oldSelf.status.id) ? !has(self.spec)
            || !has(self.spec.id) || self.spec.id.lowerAscii() == oldSelf.status.id
            : has(oldSelf.status.conditions))'
    selectableFields:
    - jsonPath: .spec.userId
    served: true
    storage: true
    subresources:
      status: {}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
  name: folio-perms
  namespace: folio
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
  name: folio-perms
  namespace: folio
rules:
- apiGroups:
  - coordination.k8s.io
  resources:
  - leases
  verbs:
  - get
  - list
  - create
  - update
  - patch
  - delete
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: folio-perms
rules:
- apiGroups:
  - perms.folio.org
  resources:
  - permissions
  - permissionusers
  - permissionmodules
  verbs:
  - get
  - list
  - watch
  - create
  - patch
  - delete
- apiGroups:
  - perms.folio.org
  resources:
  - permissionpacks
  verbs:
  - get
  - list
  - watch
  - create
  - update
  - delete
- apiGroups:
  - perms.folio.org
  resources:
  - permissionrules
  verbs:
  - get
  - list
  - watch
- apiGroups:
  - perms.folio.org
  resources:
  - permissions/status
  - permissionusers/status
  - permissionmodules/status
  - permissionrules/status
  verbs:
  - update
- apiGroups:
  - ""
  resources:
  - namespaces
  verbs:
  - get
  - list
  - watch
  - create
- apiGroups:
  - events.k8s.io
  resources:
  - events
  verbs:
  - create
  - patch
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: folio-perms-editor
rules:
- apiGroups:
  - perms.folio.org
  resources:
  - permissions
  - permissionusers
  - permissionmodules
  - permissionpacks
  - permissionrules
  verbs:
  - get
  - list
  - watch
- apiGroups:
  - perms.folio.org
  resources:
  - permissions
  - permissionusers
  verbs:
  - create
  - update
  - patch
  - delete
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: folio-perms-viewer
rules:
- apiGroups:
  - perms.folio.org
  resources:
  - permissions
  - permissionusers
  - permissionmodules
  - permissionpacks
  - permissionrules
  verbs:
  - get
  - list
  - watch
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
  name: folio-perms
  namespace: folio
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: folio-perms
subjects:
- kind: ServiceAccount
  name: folio-perms
  namespace: folio
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: folio-perms
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: folio-perms
subjects:
- kind: ServiceAccount
  name: folio-perms
  namespace: folio
---
apiVersion: v1
kind: Service
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/version: 6.99.0-operator.1
  name: folio-perms
  namespace: folio
spec:
  ports:
  - name: http
    port: 80
    targetPort: http
  selector:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
---
apiVersion: v1
kind: Service
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/version: 6.98.0
  name: folio-perms-6-98-0
  namespace: folio
spec:
  ports:
  - name: http
    port: 80
    targetPort: http-6-98-0
  selector:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
---
apiVersion: v1
kind: Service
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/version: 6.98.1
  name: folio-perms-6-98-1
  namespace: folio
spec:
  ports:
  - name: http
    port: 80
    targetPort: http-6-98-1
  selector:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
---
apiVersion: v1
kind: Service
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/version: 6.99.0
  name: folio-perms-6-99-0
  namespace: folio
spec:
  ports:
  - name: http
    port: 80
    targetPort: http-6-99-0
  selector:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
---
apiVersion: v1
kind: Service
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/version: 6.99.1
  name: folio-perms-6-99-1
  namespace: folio
spec:
  ports:
  - name: http
    port: 80
    targetPort: http-6-99-1
  selector:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
---
apiVersion: apps/v1
kind: Deployment
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
  name: folio-perms
  namespace: folio
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/component: operator
      app.kubernetes.io/instance: folio-perms
      app.kubernetes.io/name: mod-permissions
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/component: operator
        app.kubernetes.io/instance: folio-perms
        app.kubernetes.io/name: mod-permissions
    spec:
      containers:
      - args:
        - serve
        - --listen=:8081
        - --also-listen=:8087
        - --also-listen=:8088
        - --also-listen=:8084
        - --also-listen=:8085
        - --peer-listen=[$(POD_IP)]:8082
        - --metrics-bind-address=:8080
        - --health-probe-bind-address=:8083
        - --namespace-prefix=folio-
        - --max-staleness=0s
        - --shutdown-delay=40s
        env:
        - name: POD_IP
          valueFrom:
            fieldRef:
              fieldPath: status.podIP
        image: folio-perms:0.3.0
        imagePullPolicy: IfNotPresent
        livenessProbe:
          httpGet:
            path: /healthz
            port: probes
          timeoutSeconds: 5
        name: folio-perms
        ports:
        - containerPort: 8081
          name: http
        - containerPort: 8087
          name: http-6-99-1
        - containerPort: 8088
          name: http-6-98-1
        - containerPort: 8084
          name: http-6-99-0
        - containerPort: 8085
          name: http-6-98-0
        - containerPort: 8082
          name: peers
        - containerPort: 8080
          name: metrics
        - containerPort: 8083
          name: probes
        readinessProbe:
          httpGet:
            path: /readyz
            port: probes
          periodSeconds: 2
          timeoutSeconds: 2
        resources:
          limits:
            memory: 1Gi
          requests:
            cpu: 100m
            memory: 256Mi
        securityContext:
          allowPrivilegeEscalation: false
          capabilities:
            drop:
            - ALL
          readOnlyRootFilesystem: true
        startupProbe:
          failureThreshold: 30
          httpGet:
            path: /healthz
            port: probes
          periodSeconds: 2
      securityContext:
        runAsGroup: 65532
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      serviceAccountName: folio-perms
      terminationGracePeriodSeconds: 70
      topologySpreadConstraints:
      - labelSelector:
          matchLabels:
            app.kubernetes.io/component: operator
            app.kubernetes.io/instance: folio-perms
            app.kubernetes.io/name: mod-permissions
        maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
  name: folio-perms
  namespace: folio
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: operator
      app.kubernetes.io/instance: folio-perms
      app.kubernetes.io/name: mod-permissions
  unhealthyPodEvictionPolicy: AlwaysAllow
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  labels:
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: folio-perms
    app.kubernetes.io/name: mod-permissions
  name: folio-perms
  namespace: folio
spec:
  ingress:
  - from:
    - podSelector:
        matchLabels:
          app.kubernetes.io/name: okapi
    ports:
    - port: http
    - port: http-6-99-1
    - port: http-6-98-1
    - port: http-6-99-0
    - port: http-6-98-0
  - from:
    - podSelector:
        matchLabels:
          app.kubernetes.io/component: operator
          app.kubernetes.io/name: mod-permissions
    ports:
    - port: peers
  podSelector:
    matchLabels:
      app.kubernetes.io/component: operator
      app.kubernetes.io/instance: folio-perms
      app.kubernetes.io/name: mod-permissions
  policyTypes:
  - Ingress
