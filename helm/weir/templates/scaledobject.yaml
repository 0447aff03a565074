{{- /*
Every replica reports a RabbitMQ queue's whole length, so it counts once. More replicas cannot help a route
that is paused, halted or waiting for a sink, so its lag counts only while some replica is running it.
*/}}
{{- define "weir.lagQuery" -}}
{{- if not .Values.podMonitor.enabled -}}
{{- fail "autoscaling needs podMonitor.enabled, or an autoscaling.query of your own" -}}
{{- end -}}
{{- $job := printf "job=\"%s/%s\"" .Release.Namespace (include "weir.name" .) -}}
sum(max by (route, source, partition) (weir_source_lag_messages{ {{- $job -}} }) and on (route) (weir_route_state{ {{- $job -}} , state="running"} == 1))
{{- end -}}

{{- if and .Values.autoscaling.enabled (not .Values.sidecar) }}
{{- if gt (int .Values.autoscaling.minReplicas) (int .Values.autoscaling.maxReplicas) }}
{{- fail "autoscaling.minReplicas is above autoscaling.maxReplicas" }}
{{- end }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "weir.metadata" (list . nil "") | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "weir.name" . | quote }}
  minReplicaCount: {{ .Values.autoscaling.minReplicas | int }}
  maxReplicaCount: {{ .Values.autoscaling.maxReplicas | int }}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ required "autoscaling.prometheusUrl is missing" .Values.autoscaling.prometheusUrl | quote }}
        threshold: {{ .Values.autoscaling.lagPerReplica | int | quote }}
        query: {{ or .Values.autoscaling.query (include "weir.lagQuery" .) | toJson }}
{{- end }}
