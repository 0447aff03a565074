{{/* A name that is cut gets a hash, so that two long ones stay apart. */}}
{{- define "weir.name" -}}
{{- $name := ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) (and (eq .Release.Name .Chart.Name) (not .Values.sidecar)) | lower -}}
{{- if gt (len $name) 53 -}}
{{- $name = printf "%s-%s" (trunc 44 $name | trimAll "-.") (sha256sum $name | trunc 8) -}}
{{- end -}}
{{- $name -}}
{{- end -}}

{{/* The label that marks a pod with this Weir in it. It is Weir's own, so it fits beside any application's. */}}
{{- define "weir.podLabels" -}}
weir-instance: {{ include "weir.name" . | quote }}
{{- end -}}

{{- define "weir.appLabels" -}}
app.kubernetes.io/name: weir
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* An object's name, namespace and labels. Takes (list CONTEXT MORE_LABELS NAME_SUFFIX). */}}
{{- define "weir.metadata" -}}
{{- $chart := index . 0 -}}
{{- $labels := include "weir.appLabels" $chart | fromYaml -}}
{{- $_ := set $labels "app.kubernetes.io/managed-by" $chart.Release.Service -}}
name: {{ print (include "weir.name" $chart) (index . 2) | quote }}
namespace: {{ $chart.Release.Namespace | quote }}
labels:
  {{- mergeOverwrite $labels (index . 1 | default dict) | toYaml | nindent 2 }}
{{- end -}}

{{- define "weir.serviceAccountName" -}}
{{- .Values.serviceAccount.name | default (ternary (include "weir.name" .) "default" .Values.serviceAccount.create) -}}
{{- end -}}
