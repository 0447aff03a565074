{{- $weir := .Subcharts.weir }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ .Release.Name | quote }}
  namespace: {{ .Release.Namespace | quote }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels:
      app.kubernetes.io/instance: {{ .Release.Name | quote }}
  template:
    metadata:
      labels:
        app.kubernetes.io/instance: {{ .Release.Name | quote }}
        {{- include "weir.podLabels" $weir | nindent 8 }}
      annotations:
        {{- include "weir.podAnnotations" $weir | nindent 8 }}
    spec:
      # The application's stop and then Weir's must both fit in this.
      terminationGracePeriodSeconds: 60
      initContainers:
        {{- include "weir.sidecar" $weir | nindent 8 }}
      containers:
        - name: application
          # Weir's image has Node, which spares the example a second one.
          image: {{ include "weir.image" $weir | quote }}
          command: [node, -e, {{ .Files.Get "files/application.js" | toJson }}]
          resources:
            requests: { cpu: 10m, memory: 64Mi }
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
      volumes:
        {{- include "weir.volumes" $weir | nindent 8 }}
