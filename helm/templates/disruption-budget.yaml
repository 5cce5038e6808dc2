{{- include "admission.settings" . }}
{{- if eq .Settings.store "etcd" }}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "admission.metadata" (list . "" dict) | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "admission.server" . | nindent 6 }}
{{- end }}
