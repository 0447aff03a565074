{{- if .Values.podMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "weir.metadata" (list . .Values.podMonitor.labels "") | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "weir.podLabels" . | nindent 6 }}
  podMetricsEndpoints:
    - port: weir
      path: /metrics
      interval: {{ .Values.podMonitor.interval | quote }}
{{- end }}
