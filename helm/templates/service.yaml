{{- include "admission.settings" . }}
apiVersion: v1
kind: Service
metadata:
  {{- include "admission.metadata" (list . "" dict) | nindent 2 }}
  annotations: {{ toJson .Settings.service.annotations }}
spec:
  type: {{ .Settings.service.type }}
  selector:
    {{- include "admission.server" . | nindent 4 }}
  ports:
    - {name: grpc, port: {{ .Settings.service.grpcPort }}, targetPort: grpc}
    - {name: http, port: {{ .Settings.service.httpPort }}, targetPort: http}
