{{- include "admission.settings" . }}
{{- if .Settings.monitoring.serviceMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "admission.metadata" (list . "" .Settings.monitoring.labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "admission.release" . | nindent 6 }}
  endpoints:
    - port: http
      interval: 15s
      scheme: {{ include "admission.scheme" . }}
      {{- if not .Settings.auth.insecure }}
      authorization:
        credentials: {name: {{ include "admission.authSecret" . | quote }}, key: viewer-token}
      {{- end }}
      {{- if .Settings.tls.secret }}
      tlsConfig:
        serverName: {{ include "admission.host" . }}
        ca: {secret: {name: {{ .Settings.tls.secret | quote }}, key: ca.crt}}
      {{- end }}
{{- end }}
{{- if .Settings.monitoring.rules }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "admission.metadata" (list . "" .Settings.monitoring.labels) | nindent 2 }}
spec:
  {{- $own := printf "job=%q, namespace=%q" (include "admission.name" .) .Release.Namespace }}
  {{- .Files.Get "alerts.yaml" | replace "job=\"admission\"" $own | nindent 2 }}
{{- end }}
{{- if .Settings.monitoring.dashboards }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "admission.metadata" (list . "-dashboards" (dict "grafana_dashboard" "1")) | nindent 2 }}
data:
  {{- (.Files.Glob "dashboards/*.json").AsConfig | nindent 2 }}
{{- end }}
