{{/* weir.yaml. Two releases that shared a consumer group would each get half of the messages. */}}
{{- define "weir.config" -}}
{{- $_ := required "config.routes is missing: give at least one route, as in weir.yaml" (.Values.config.routes | default nil) -}}
{{- $defaults := dict "contracts" "." "namespace" (printf "%s.%s" .Release.Namespace .Release.Name) -}}
{{- mergeOverwrite $defaults (deepCopy .Values.config) | toYaml -}}
{{- end -}}

{{/* Rolls the pods when a setting changes that Weir reads only at its start. The keys left out reload. */}}
{{- define "weir.podAnnotations" -}}
{{- $fixed := omit (include "weir.config" . | fromYaml) "contracts" "extensions" -}}
{{- $routes := dict -}}
{{- range $fixed.routes -}}
{{- $route := omit . "contract" "mode" "paused" "on_violation" "tombstones" "version_field" "default_version" "on_unknown_version" "unknown_version_timeout" "shadow" "envelope" "payload_path" "skip_when" "encoding" "key_contract" -}}
{{- $_ := set $routes (toString .name) $route -}}
{{- end -}}
checksum/weir-config: {{ set $fixed "routes" $routes | toJson | sha256sum | quote }}
{{- end -}}
