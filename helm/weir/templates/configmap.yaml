{{- $files := dict "weir.yaml" (include "weir.config" .) }}
{{- range $name, $text := .Values.contracts }}
{{- $file := ternary $name (print $name ".yaml") (regexMatch "(?i)\\.(ya?ml|jsonc?|avsc|avdl|proto)$" $name) }}
{{- if or (hasKey $files $file) (regexMatch "^(weir|package|package-lock|tsconfig)\\.(ya?ml|json)$" $file) }}
{{- fail (printf "contracts.%s would be the file %s, and that name is taken" $name $file) }}
{{- end }}
{{- $_ := set $files $file $text }}
{{- end }}
{{- $_ := required "there are no contracts: set contracts, contractConfigMaps or config.contracts" (or .Values.contracts .Values.contractConfigMaps .Values.config.contracts nil) }}
apiVersion: v1
kind: ConfigMap
{{- /* Not last: Helm trims a manifest, which would cost the last file its final line break. */}}
data:
  {{- toYaml $files | nindent 2 }}
metadata:
  {{- include "weir.metadata" (list . nil "") | nindent 2 }}
