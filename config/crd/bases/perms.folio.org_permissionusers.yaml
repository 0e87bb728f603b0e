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
