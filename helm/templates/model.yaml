{{- include "admission.settings" . }}
{{- range $index, $part := .Model.parts }}
{{- $key := ternary (include "admission.partKey" $index) $.Model.key $.Model.isSplit }}
{{- $suffix := ternary (printf "-model-%s" $key) "-model" $.Model.isSplit }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "admission.metadata" (list $ $suffix dict) | nindent 2 }}
{{ $.Model.field }}:
  {{- include "admission.configMapEntry" (list $key $part) | nindent 2 }}
{{- end }}
