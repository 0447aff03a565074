{{/* An item of `initContainers`, for another chart: include "weir.sidecar" .Subcharts.weir */}}
{{- define "weir.sidecar" -}}
{{- if not .Values.sidecar -}}
{{- fail "set sidecar: true in Weir's values, or its own Deployment would take messages too" -}}
{{- end -}}
{{ include "weir.container" . }}
  restartPolicy: Always
{{- end -}}

{{- define "weir.container" -}}
- name: weir
  image: {{ include "weir.image" . | quote }}
  imagePullPolicy: {{ .Values.image.pullPolicy }}
  args: [run, --config, /etc/weir/weir.yaml]
  # Variables rather than flags, so that `weir route` finds the port too.
  env:
    - name: WEIR_HOST
      value: {{ .Values.host | quote }}
    - name: WEIR_PORT
      value: {{ .Values.port | int | quote }}
    {{- if .Values.apiTokenSecret.name }}
    - name: WEIR_API_TOKEN
      valueFrom:
        secretKeyRef:
          {{- toYaml .Values.apiTokenSecret | nindent 10 }}
    {{- else if dig "http" "api" "tokens" list .Values.config }}
    {{- fail "apiTokenSecret.name is missing: with config.http.api.tokens, the pre-stop hook needs a token too" }}
    {{- end }}
    {{- with .Values.env }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  {{- with .Values.envFrom }}
  envFrom:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  ports:
    - name: weir
      containerPort: {{ .Values.port | int }}
  {{- range $probe, $path := dict "startupProbe" "/readyz" "livenessProbe" "/healthz" "readinessProbe" "/readyz" }}
  {{ $probe }}:
    {{- dict "httpGet" (dict "path" $path "port" "weir") | merge (get $.Values $probe | default dict | deepCopy) | toYaml | nindent 4 }}
  {{- end }}
  # A sidecar is signalled only after the application has gone, and would go on taking messages for it.
  lifecycle:
    preStop:
      exec:
        {{- if and .Values.service.enabled (not .Values.sidecar) }}
        # A Service goes on sending requests for a moment after the pod has left it.
        command: [sh, -c, "weir route drain; sleep 5"]
        {{- else }}
        command: [weir, route, drain]
        {{- end }}
  terminationMessagePolicy: FallbackToLogsOnError
  resources:
    {{- toYaml .Values.resources | nindent 4 }}
  securityContext:
    {{- toYaml .Values.securityContext | nindent 4 }}
  volumeMounts:
    - name: weir
      mountPath: /etc/weir
      readOnly: true
    # A run keeps its records here until it uploads them to S3.
    - name: weir-tmp
      mountPath: /tmp
    {{- range $index, $name := .Values.secrets }}
    - name: weir-secret-{{ $index }}
      mountPath: {{ printf "/etc/weir-secrets/%s" $name | quote }}
      readOnly: true
    {{- end }}
{{- end -}}

{{/* One volume, so that routes and contracts change together. Naming its files would roll the pods for each new one. */}}
{{- define "weir.volumes" -}}
- name: weir
  projected:
    sources:
      {{- range prepend .Values.contractConfigMaps (include "weir.name" .) }}
      - configMap:
          name: {{ quote . }}
      {{- end }}
- name: weir-tmp
  emptyDir: {}
{{- range $index, $name := .Values.secrets }}
- name: weir-secret-{{ $index }}
  secret:
    secretName: {{ quote $name }}
{{- end }}
{{- end -}}

{{- define "weir.image" -}}
{{- $repository := required "image.repository is missing: build Weir's Dockerfile, push it to your registry, and name it here" .Values.image.repository -}}
{{- if .Values.image.digest -}}
{{ $repository }}@{{ .Values.image.digest }}
{{- else -}}
{{ $repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end -}}
{{- end -}}
