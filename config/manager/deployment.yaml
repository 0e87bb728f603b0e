# Generated from charts/folio-perms by "make generate". Do not edit.
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: folio-perms
  namespace: "folio"
  labels:
    app.kubernetes.io/name: mod-permissions
    app.kubernetes.io/instance: "folio-perms"
    app.kubernetes.io/component: operator
spec:
  replicas: 2
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: mod-permissions
      app.kubernetes.io/instance: "folio-perms"
      app.kubernetes.io/component: operator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: mod-permissions
        app.kubernetes.io/instance: "folio-perms"
        app.kubernetes.io/component: operator
    spec:
      serviceAccountName: folio-perms
      # The shutdown delay, and 30 seconds for the requests in flight.
      terminationGracePeriodSeconds: 70
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: folio-perms
          image: "folio-perms:0.3.0"
          imagePullPolicy: IfNotPresent
          args:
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
          ports:
            - name: http
              containerPort: 8081
            - name: http-6-99-1
              containerPort: 8087
            - name: http-6-98-1
              containerPort: 8088
            - name: http-6-99-0
              containerPort: 8084
            - name: http-6-98-0
              containerPort: 8085
            - name: peers
              containerPort: 8082
            - name: metrics
              containerPort: 8080
            - name: probes
              containerPort: 8083
          startupProbe:
            httpGet:
              path: /healthz
              port: probes
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet:
              path: /healthz
              port: probes
            timeoutSeconds: 5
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
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: mod-permissions
              app.kubernetes.io/instance: "folio-perms"
              app.kubernetes.io/component: operator
