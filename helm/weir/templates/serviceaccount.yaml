{{- if and .Values.serviceAccount.create (not .Values.sidecar) }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- set (include "weir.metadata" (list . nil "") | fromYaml) "name" (include "weir.serviceAccountName" .) | toYaml | nindent 2 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
