openapi: 3.0.3
info:
  title: folio-perms
  version: "5.8"
  description: >-
    FOLIO's permissions API. Every path also takes a trailing slash, and unknown query parameters are ignored.
    A reply of more than about 2 MiB comes in chunks, and lacks the last one if it was cut short.
paths:
  /perms/users:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: listUsers
      summary: Search user records
      parameters:
        - $ref: "#/components/parameters/query"
        - $ref: "#/components/parameters/sortBy"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/length"
        - $ref: "#/components/parameters/start"
        - $ref: "#/components/parameters/totalRecords"
        - {name: hasPermissions, in: query, schema: {type: string}, description: "Comma-separated names that a user must all hold, directly or through sets."}
      responses:
        "200":
          description: One page of matches.
          content:
            application/json:
              schema:
                type: object
                required: [permissionUsers, totalRecords, resultInfo]
                properties:
                  permissionUsers: {type: array, items: {$ref: "#/components/schemas/User"}}
                  totalRecords: {type: integer}
                  resultInfo: {type: object}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: createUser
      summary: Create a user record
      requestBody: {$ref: "#/components/requestBodies/User"}
      responses:
        "201": {$ref: "#/components/responses/User"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        default: {$ref: "#/components/responses/Error"}
  /perms/users/{id}:
    parameters: [$ref: "#/components/parameters/tenant", $ref: "#/components/parameters/id"]
    get:
      operationId: getUser
      summary: Read a user record
      parameters: [$ref: "#/components/parameters/indexField"]
      responses:
        "200": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: replaceUser
      summary: Replace a user record; the path always holds the record id
      requestBody: {$ref: "#/components/requestBodies/User"}
      responses:
        "200": {$ref: "#/components/responses/User"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteUser
      summary: Delete a user record
      parameters: [$ref: "#/components/parameters/indexField"]
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Error"}
  /perms/users/{id}/permissions:
    parameters: [$ref: "#/components/parameters/tenant", $ref: "#/components/parameters/id", $ref: "#/components/parameters/indexField"]
    get:
      operationId: listGrants
      summary: List what a user holds
      parameters:
        - {name: expanded, in: query, schema: {type: boolean}, description: "Include what sets contain, at any depth, each name once."}
        - {name: full, in: query, schema: {type: boolean}, description: Return permission records instead of names.}
      responses:
        "200": {$ref: "#/components/responses/Names"}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: grant
      summary: Grant one permission
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Grant"}
      responses:
        "200":
          description: Granted.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Grant"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        default: {$ref: "#/components/responses/Error"}
  /perms/users/{id}/permissions/{name}:
    parameters:
      - $ref: "#/components/parameters/tenant"
      - $ref: "#/components/parameters/id"
      - $ref: "#/components/parameters/indexField"
      - {name: name, in: path, required: true, schema: {type: string}}
    delete:
      operationId: revoke
      summary: Revoke one directly granted permission
      responses:
        "204": {description: Revoked.}
        default: {$ref: "#/components/responses/Error"}
  /perms/permissions:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: listPermissions
      summary: Search permissions
      parameters:
        - $ref: "#/components/parameters/query"
        - $ref: "#/components/parameters/sortBy"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/length"
        - $ref: "#/components/parameters/start"
        - $ref: "#/components/parameters/totalRecords"
        - {name: expandSubs, in: query, schema: {type: boolean}, description: Return one level of subPermissions as records. Wins over expanded.}
        - {name: expanded, in: query, schema: {type: boolean}, description: Return the names at every depth as subPermissions.}
        - {name: includeDummy, in: query, schema: {type: boolean}, description: Include names that modules list but nothing defines.}
        - {name: memberOf, in: query, schema: {type: string}, description: "Comma-separated sets that a permission must all be below, at any depth."}
        - {name: ownedBy, in: query, schema: {type: string}, description: Comma-separated userIds or record ids of users who must all hold the permission.}
      responses:
        "200":
          description: One page of matches.
          content:
            application/json:
              schema:
                type: object
                required: [permissions, totalRecords]
                properties:
                  permissions: {type: array, items: {$ref: "#/components/schemas/Permission"}}
                  totalRecords: {type: integer}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: createSet
      summary: Create a mutable set
      requestBody: {$ref: "#/components/requestBodies/Set"}
      responses:
        "201": {$ref: "#/components/responses/Set"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        default: {$ref: "#/components/responses/Error"}
  /perms/permissions/{id}:
    parameters: [$ref: "#/components/parameters/tenant", $ref: "#/components/parameters/id"]
    get:
      operationId: getPermission
      summary: Read a permission
      responses:
        "200":
          description: The permission.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Permission"}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: replaceSet
      summary: Replace a mutable set; its id and name must be sent unchanged
      requestBody: {$ref: "#/components/requestBodies/Set"}
      responses:
        "200": {$ref: "#/components/responses/Set"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteSet
      summary: Delete a mutable set, and take it out of every user and set
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Error"}
  /perms/purge-deprecated:
    parameters: [$ref: "#/components/parameters/tenant"]
    post:
      operationId: purgeDeprecated
      summary: Delete the deprecated permissions; a Warning header names those that Git keeps
      responses:
        "200": {$ref: "#/components/responses/Names"}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/can:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: canUser
      summary: Tell whether a user holds some permissions
      parameters:
        - $ref: "#/components/parameters/user"
        - $ref: "#/components/parameters/at"
        - {name: permission, in: query, schema: {type: array, maxItems: 1000, items: {type: string}}, description: Required unless change or all is true. Repeat it for a batch.}
        - {name: change, in: query, schema: {type: boolean}, description: "Answer instead what granting or revoking would meet with, for this caller. A userId then needs no record."}
        - {name: from, in: query, schema: {type: string, format: date-time}, description: "With change, the start of the grants."}
        - {name: until, in: query, schema: {type: string, format: date-time}, description: "With change, their end."}
        - {name: all, in: query, schema: {type: boolean}, description: "Without permission, answer instead with granted, temporary and held."}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                properties:
                  userId: {type: string}
                  allowed: {type: boolean, description: True if the user holds them all.}
                  permissions:
                    type: array
                    items: {type: object, properties: {permissionName: {type: string}, allowed: {type: boolean}, exists: {type: boolean}}}
                  hasRecord: {type: boolean, description: "With change, as are the members below."}
                  refusal: {type: string, description: Why the record cannot be changed.}
                  granted: {$ref: "#/components/schemas/Names"}
                  implied: {$ref: "#/components/schemas/Names"}
                  temporary: {$ref: "#/components/schemas/Temporary"}
                  held: {$ref: "#/components/schemas/Names"}
                  grants:
                    type: array
                    items: {type: object, properties: {permissionName: {type: string}, held: {type: boolean}, grantable: {type: boolean}, refusal: {type: string}}}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/why:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: explainAccess
      summary: List the chains of sets from a user to a permission, shortest first
      parameters:
        - $ref: "#/components/parameters/user"
        - $ref: "#/components/parameters/at"
        - $ref: "#/components/parameters/permission"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 100, default: 10}}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                properties:
                  userId: {type: string}
                  permissionName: {type: string}
                  allowed: {type: boolean}
                  exists: {type: boolean}
                  chains: {type: array, items: {$ref: "#/components/schemas/Names"}}
                  temporary: {$ref: "#/components/schemas/Temporary"}
                  truncated: {type: boolean, description: True if there are more chains than limit.}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/holders:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: listHolders
      summary: List who holds a permission, directly or through sets, by record id
      parameters:
        - {name: permission, in: query, schema: {type: string}, description: Required unless all is true.}
        - $ref: "#/components/parameters/at"
        - {name: all, in: query, schema: {type: boolean}, description: "Without permission, answer instead with all who hold anything and all that they hold, in one page."}
        - {name: limit, in: query, schema: {type: integer, format: int32, minimum: 0, default: 100}}
        - $ref: "#/components/parameters/offset"
        - {name: after, in: query, schema: {type: string}, description: "Start after this record id. Unlike offset, it skips nobody when grants change between pages."}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                properties:
                  permissionName: {type: string}
                  holders:
                    type: array
                    items: {type: object, properties: {id: {type: string}, userId: {type: string}, through: {$ref: "#/components/schemas/Names"}, temporary: {$ref: "#/components/schemas/Temporary"}}}
                  totalRecords: {type: integer}
                  permissions:
                    description: With all, those that anyone holds, and their direct members.
                    type: array
                    items: {type: object, properties: {permissionName: {type: string}, displayName: {type: string}, visible: {type: boolean}, members: {$ref: "#/components/schemas/Names"}}}
                  users:
                    description: With all, those who hold anything, and their own grants.
                    type: array
                    items: {type: object, properties: {userId: {type: string}, granted: {$ref: "#/components/schemas/Names"}, temporary: {$ref: "#/components/schemas/Temporary"}}}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/tree:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: showTree
      summary: List what a set contains, or what contains a permission; each name once, the root first
      parameters:
        - $ref: "#/components/parameters/permission"
        - {name: up, in: query, schema: {type: boolean}, description: Go to the sets that contain it.}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                properties:
                  up: {type: boolean}
                  nodes:
                    type: array
                    items:
                      type: object
                      properties:
                        permissionName: {type: string}
                        dummy: {type: boolean}
                        deprecated: {type: boolean}
                        missing: {type: boolean}
                        edges: {type: array, items: {type: object, properties: {to: {type: string}, cycle: {type: boolean}}}}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/names:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: listNames
      summary: List what people know permissions by; without a parameter all of them, and no description
      parameters:
        - {name: search, in: query, schema: {type: string, maxLength: 1000}, description: "Only those with all these words, the closest first."}
        - {name: permission, in: query, schema: {type: string}, description: "Only this one, and managedBy."}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                properties:
                  permissions:
                    type: array
                    items:
                      type: object
                      properties:
                        permissionName: {type: string}
                        displayName: {type: string}
                        label: {type: string, description: Stands in for a display name that could be taken for another permission.}
                        description: {type: string}
                        moduleName: {type: string}
                        visible: {type: boolean}
                        deprecated: {type: boolean}
                        dummy: {type: boolean}
                  suggestions: {type: array, items: {type: string}, description: For a search that found nothing.}
                  managedBy: {type: string, description: The tool that applies it from Git.}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/overview:
    parameters: [$ref: "#/components/parameters/tenant"]
    get:
      operationId: showOverview
      summary: List what may need attention; each list has the first 200 and the total
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                properties:
                  rules: {type: integer}
                  violations: &findings
                    type: object
                    properties:
                      first: {type: array, items: {}}
                      total: {type: integer}
                  ending: {<<: *findings, description: Grants in force that end within 14 days.}
                  unheld: {<<: *findings, description: Names of people's sets that nobody holds.}
                  stale: {<<: *findings, description: Deprecated or missing names that users or people's sets list.}
        default: {$ref: "#/components/responses/Error"}
  /perms/explorer:
    get:
      operationId: redirectToExplorer
      responses:
        "302": {description: To the same address with a slash.}
  /perms/explorer/:
    get:
      operationId: showExplorer
      summary: The read-only page, if the service runs with --explorer
      responses:
        "200": {description: The page.}
        default: {$ref: "#/components/responses/Error"}
  /perms/explorer/{file}:
    get:
      operationId: getExplorerFile
      parameters: [{name: file, in: path, required: true, schema: {type: string}}]
      responses:
        "200": {description: "A script, style or image of the page."}
        default: {$ref: "#/components/responses/Error"}
  /perms/access/grants:
    parameters: [$ref: "#/components/parameters/tenant"]
    post:
      operationId: grantDated
      summary: Grant a name for a time, or for good in place of a temporary grant
      description: It takes the place of the user's grants of that name which it overlaps, but for one that is in force before it starts.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [userId, permissionName]
              properties:
                userId: {type: string}
                permissionName: {type: string}
                from: {type: string, format: date-time}
                until: {type: string, format: date-time, description: Required unless forGood is true.}
                reason: {type: string, maxLength: 256}
                forGood: {type: boolean}
      responses:
        "204": {description: Granted.}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: revokeDated
      summary: Revoke a name, with the grants of it that have yet to start
      parameters:
        - {name: userId, in: query, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/permission"
      responses:
        "204": {description: Revoked.}
        default: {$ref: "#/components/responses/Error"}
  /_/tenant:
    parameters: [$ref: "#/components/parameters/tenant"]
    post:
      operationId: changeTenant
      summary: Enable or upgrade (module_to), disable (module_from alone) or purge a tenant
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                module_from: {type: string}
                module_to: {type: string}
                purge: {type: boolean, description: Counts only without module_to.}
                parameters:
                  description: permsForce=true lets an upgrade pass that is refused because it would lock the tenant's users out.
                  type: array
                  items: {type: object, properties: {key: {type: string}, value: {type: string}}}
      responses:
        "204": {description: Done; there is no job to poll.}
        default: {$ref: "#/components/responses/Error"}
  /_/tenant/{id}:
    parameters: [$ref: "#/components/parameters/tenant", $ref: "#/components/parameters/id"]
    get:
      operationId: getTenantJob
      summary: Look for a tenant job
      responses:
        "404": {$ref: "#/components/responses/Error"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteTenantJob
      summary: Forget a tenant job
      responses:
        "404": {$ref: "#/components/responses/Error"}
        default: {$ref: "#/components/responses/Error"}
  /_/tenantpermissions:
    parameters: [$ref: "#/components/parameters/tenant"]
    post:
      operationId: installModule
      summary: Install, upgrade or disable a module's permissions
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Module"}
      responses:
        "201":
          description: In force.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Module"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        default: {$ref: "#/components/responses/Error"}
  /admin/health:
    get:
      operationId: health
      summary: Tell whether this replica can answer
      responses:
        "200":
          description: It can.
          content:
            application/json:
              schema: {type: string, enum: [OK]}
        default: {$ref: "#/components/responses/Error"}
  /admin/openapi.json:
    get:
      operationId: describeAPI
      summary: This description
      responses:
        "200":
          description: An OpenAPI document.
          content:
            application/json:
              schema: {type: object}
components:
  parameters:
    tenant: {name: X-Okapi-Tenant, in: header, schema: {type: string}, description: Required unless the server has a default tenant.}
    id: {name: id, in: path, required: true, schema: {type: string}}
    user: {name: user, in: query, required: true, schema: {type: string}, description: "A userId, a record id or the name of a PermissionUser."}
    at: {name: at, in: query, schema: {type: string, format: date-time}, description: Answer as the temporary grants make it at this moment.}
    permission: {name: permission, in: query, required: true, schema: {type: string}}
    indexField: {name: indexField, in: query, schema: {type: string, enum: [id, userId], default: id}, description: The field that the path holds.}
    query: {name: query, in: query, schema: {type: string, maxLength: 65536}, description: A CQL query.}
    sortBy: {name: sortBy, in: query, schema: {type: string}, description: "Comma-separated fields, after those of the query's own sortBy."}
    limit: {name: limit, in: query, schema: {type: integer, format: int32, minimum: 0, default: 10}}
    offset: {name: offset, in: query, schema: {type: integer, format: int32, minimum: 0, default: 0}}
    length: {name: length, in: query, schema: {type: integer, format: int32, minimum: 1, default: 10}, description: Overrides limit unless it is 10.}
    start: {name: start, in: query, schema: {type: integer, format: int32, minimum: 1, default: 1}, description: Counts from 1. Overrides offset unless it is 1.}
    totalRecords: {name: totalRecords, in: query, schema: {type: string, enum: [auto, exact, estimated, none]}, description: The total is always exact.}
  requestBodies:
    User:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/User"}
    Set:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Set"}
  responses:
    User:
      description: The user record.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/User"}
    Set:
      description: The set.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Set"}
    Names:
      description: Names, or records where they were asked for.
      content:
        application/json:
          schema:
            type: object
            required: [permissionNames, totalRecords]
            properties:
              permissionNames: {$ref: "#/components/schemas/NamesOrRecords"}
              totalRecords: {type: integer}
    Error:
      description: 400 bad input, 403 may not hand out, 404 no such record, 408 and 413 past a limit, 503 try again, or a search passed its 2 s.
      content:
        text/plain:
          schema: {type: string}
    Unprocessable:
      description: A field's value cannot be accepted.
      content:
        application/json:
          schema:
            type: object
            properties:
              errors:
                type: array
                items:
                  type: object
                  required: [message]
                  properties:
                    message: {type: string}
                    type: {type: string}
                    code: {type: string}
                    parameters:
                      type: array
                      items: {type: object, properties: {key: {type: string}, value: {type: string}}}
  schemas:
    Temporary:
      description: Grants that count only for a time.
      type: array
      items: {type: object, properties: {name: {type: string}, from: {type: string, format: date-time}, until: {type: string, format: date-time}, reason: {type: string}}}
    Names: {type: array, items: {type: string}}
    NamesOrRecords:
      type: array
      items:
        oneOf: [type: string, $ref: "#/components/schemas/Permission"]
    Metadata:
      type: object
      description: Set by the server; a value that is sent is ignored.
      additionalProperties: false
      required: [createdDate]
      properties:
        createdDate: {type: string, format: date-time}
        createdByUserId: {type: string}
        createdByUsername: {type: string}
        updatedDate: {type: string, format: date-time}
        updatedByUserId: {type: string}
        updatedByUsername: {type: string}
    User:
      type: object
      additionalProperties: false
      required: [userId]
      properties:
        id: {type: string, format: uuid}
        userId: {type: string, format: uuid}
        permissions: {$ref: "#/components/schemas/Names"}
        metadata: {$ref: "#/components/schemas/Metadata"}
    Grant:
      type: object
      required: [permissionName]
      properties:
        permissionName: {type: string}
    Set:
      type: object
      additionalProperties: false
      properties:
        permissionName: {type: string, description: "Default: the id."}
        displayName: {type: string}
        id: {type: string, format: uuid}
        description: {type: string}
        tags: {type: array, items: {type: string}}
        subPermissions: {$ref: "#/components/schemas/Names"}
        mutable: {type: boolean, description: Ignored; always true.}
        visible: {type: boolean, default: true}
        metadata: {$ref: "#/components/schemas/Metadata"}
    Permission:
      type: object
      additionalProperties: false
      required: [permissionName, id, tags, subPermissions, childOf, grantedTo, mutable, visible, dummy, deprecated]
      properties:
        permissionName: {type: string}
        displayName: {type: string}
        id: {type: string, format: uuid}
        description: {type: string}
        tags: {type: array, items: {type: string}}
        subPermissions: {$ref: "#/components/schemas/NamesOrRecords"}
        childOf: {$ref: "#/components/schemas/Names"}
        grantedTo: {type: array, items: {type: string, format: uuid}, description: "Record ids, not userIds."}
        mutable: {type: boolean}
        visible: {type: boolean}
        dummy: {type: boolean}
        deprecated: {type: boolean}
        moduleName: {type: string}
        moduleVersion: {type: string}
        metadata: {$ref: "#/components/schemas/Metadata"}
    Module:
      type: object
      required: [moduleId]
      properties:
        moduleId: {type: string, example: mod-users-19.3.0}
        replaces: {type: array, items: {type: string}}
        perms:
          type: array
          items:
            type: object
            required: [permissionName]
            properties:
              permissionName: {type: string}
              displayName: {type: string}
              description: {type: string}
              subPermissions: {$ref: "#/components/schemas/Names"}
              visible: {type: boolean}
              replaces: {$ref: "#/components/schemas/Names"}
