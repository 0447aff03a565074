{{- if .Values.prometheusRule.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "weir.metadata" (list . .Values.prometheusRule.labels "") | nindent 2 }}
spec:
  {{- .Files.Get "files/alert-rules.yaml" | required "the chart lacks files/alert-rules.yaml" | nindent 2 }}
{{- end }}
