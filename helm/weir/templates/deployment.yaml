{{- if not .Values.sidecar }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "weir.metadata" (list . nil "") | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas | int }}
  {{- end }}
  # A pod that refuses a new configuration never becomes ready, and the old ones stay.
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels:
      {{- include "weir.podLabels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "weir.podLabels" . | fromYaml) .Values.podLabels (include "weir.appLabels" . | fromYaml) | toYaml | nindent 8 }}
      annotations:
        {{- merge (include "weir.podAnnotations" . | fromYaml) .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      serviceAccountName: {{ include "weir.serviceAccountName" . | quote }}
      # Weir never calls Kubernetes. A cloud's workload identity mounts a token of its own.
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds | int }}
      containers:
        {{- include "weir.container" . | nindent 8 }}
      volumes:
        {{- include "weir.volumes" . | nindent 8 }}
      {{- with .Values.podSecurityContext }}
      securityContext:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- range $key, $value := pick .Values "imagePullSecrets" "priorityClassName" "nodeSelector" "tolerations" "affinity" "topologySpreadConstraints" }}
      {{- if $value }}
      {{- dict $key $value | toYaml | nindent 6 }}
      {{- end }}
      {{- end }}
{{- end }}
