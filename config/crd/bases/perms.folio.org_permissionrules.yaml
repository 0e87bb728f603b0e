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
