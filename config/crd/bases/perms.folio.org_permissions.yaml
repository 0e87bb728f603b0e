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
