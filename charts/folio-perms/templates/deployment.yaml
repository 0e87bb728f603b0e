{{- $shutdownSeconds := include "folio-perms.shutdownSeconds" . -}}
{{- $otherIDs := include "folio-perms.otherIDs" . | fromYamlArray -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "folio-perms.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  selector:
    matchLabels:
      {{- include "folio-perms.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "folio-perms.selector" . | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- include "folio-perms.textMap" . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "folio-perms.name" . }}
      # The shutdown delay, and 30 seconds for the requests in flight.
      terminationGracePeriodSeconds: {{ add 30 $shutdownSeconds }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: folio-perms
          image: {{ printf "%s:%s" .Values.image.repository (include "folio-perms.text" .Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - serve
            - --listen=:8081
            {{- range $otherIDs }}
            - --also-listen=:{{ .port }}
            {{- end }}
            - --peer-listen=[$(POD_IP)]:8082
            - --metrics-bind-address=:8080
            - --health-probe-bind-address=:8083
            - --namespace-prefix={{ include "folio-perms.text" .Values.namespacePrefix }}
            - --max-staleness={{ include "folio-perms.duration" .Values.maxStaleness }}
            - --shutdown-delay={{ $shutdownSeconds }}s
            {{- with .Values.tenants }}
            - --tenants={{ join "," . }}
            {{- end }}
            {{- with .Values.pack }}
            - --pack={{ join "," . }}
            {{- end }}
            {{- if (.Values.explorer).enabled }}
            - --explorer
            {{- end }}
            {{- range .Values.extraArgs }}
            - {{ include "folio-perms.text" . | quote }}
            {{- end }}
          env:
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
          ports:
            - name: http
              containerPort: 8081
            {{- range $otherIDs }}
            - name: http-{{ .suffix }}
              containerPort: {{ .port }}
            {{- end }}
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
            {{- range $kind, $amounts := .Values.resources }}
            {{ $kind }}:
              {{- if kindIs "map" $amounts }}
              {{- include "folio-perms.textMap" $amounts | nindent 14 }}
              {{- else }} {{ toJson $amounts }}
              {{- end }}
            {{- end }}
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
              {{- include "folio-perms.selector" . | nindent 14 }}
      {{- with .Values.imagePullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - {{ include "folio-perms.textMap" . | indent 10 | trim }}
        {{- end }}
      {{- end }}
      {{- with .Values.nodeSelector }}
      nodeSelector:
        {{- include "folio-perms.textMap" . | nindent 8 }}
      {{- end }}
      {{- with .Values.tolerations }}
      tolerations:
        {{- range . }}
        - {{ omit . "tolerationSeconds" | include "folio-perms.textMap" | fromYaml | merge (pick . "tolerationSeconds") | toJson }}
        {{- end }}
      {{- end }}
      {{- with include "folio-perms.text" .Values.priorityClassName }}
      priorityClassName: {{ quote . }}
      {{- end }}
