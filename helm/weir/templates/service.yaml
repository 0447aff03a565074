{{- if and .Values.service.enabled (not .Values.sidecar) }}
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list . nil "") | nindent 2 }}
spec:
  selector:
    {{- include "weir.podLabels" . | nindent 4 }}
  ports:
    - name: http
      port: {{ .Values.port | int }}
      targetPort: weir
{{- end }}
