{{- include "admission.settings" . }}
{{- if .Settings.serviceAccount.create }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "admission.serviceAccount" . | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "admission.labels" . | nindent 4 }}
  annotations: {{ toJson (.Settings.serviceAccount.annotations | default dict) }}
automountServiceAccountToken: false
{{- end }}
