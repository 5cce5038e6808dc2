{{- include "admission.settings" . }}
{{- if .Settings.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "admission.metadata" (list . "" dict) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "admission.server" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: grpc}, {port: http}]
      from:
        - podSelector:
            matchLabels:
              {{- include "admission.release" . | nindent 14 }}
        {{- range .Settings.networkPolicy.from }}
        - {{ toJson . }}
        {{- end }}
{{- end }}
