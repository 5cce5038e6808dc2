{{- include "admission.settings" . }}
{{- if .Settings.replanner.enabled }}
{{- range $domain := .Settings.replanner.domains }}
{{- with $ }}
{{- $suffix := printf "%s-%s" ($domain | replace "_" "-" | trunc 8 | trimAll "-") (sha256sum $domain | trunc 4) }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "admission.metadata" (list . (printf "-replan-%s" $suffix) dict) | nindent 2 }}
spec:
  replicas: 1
  selector:
    matchLabels:
      {{- include "admission.release" . | nindent 6 }}
      app.kubernetes.io/component: replanner-{{ $suffix }}
  template:
    metadata:
      labels:
        {{- include "admission.release" . | nindent 8 }}
        app.kubernetes.io/component: replanner-{{ $suffix }}
        {{- with .Settings.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      annotations: {{ toJson .Settings.podAnnotations }}
    spec:
      {{- include "admission.pod" . | nindent 6 }}
      containers:
        - name: replanner
          {{- include "admission.container" . | nindent 10 }}
          args:
            - replan
            - --json
            - --every={{ .Settings.replanner.every }}
            - --domain={{ $domain }}
            - --server={{ include "admission.scheme" . }}://{{ include "admission.host" . }}:{{ int .Settings.service.grpcPort }}
            {{- if not .Settings.auth.insecure }}
            - --token-file=/etc/admission/auth/token
            {{- end }}
            {{- if .Settings.tls.secret }}
            - --ca=/etc/admission/tls/ca.crt
            {{- end }}
          {{- with include "admission.env" (list .Settings.replanner dict) | trim }}
          env:
            {{- . | nindent 12 }}
          {{- end }}
          {{- with .Settings.replanner.envFrom }}
          envFrom: {{ toJson . }}
          {{- end }}
          resources: {{ toJson .Settings.replanner.resources }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            {{- if not .Settings.auth.insecure }}
            - {name: auth, mountPath: /etc/admission/auth, readOnly: true}
            {{- end }}
            {{- if .Settings.tls.secret }}
            - {name: tls, mountPath: /etc/admission/tls, readOnly: true}
            {{- end }}
            {{- range .Settings.replanner.extraVolumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- if not .Settings.auth.insecure }}
        - name: auth
          secret: {secretName: {{ include "admission.authSecret" . | quote }}, items: [{key: replanner-token, path: token}]}
        {{- end }}
        {{- with .Settings.tls.secret }}
        - name: tls
          secret: {secretName: {{ . | quote }}, items: [{key: ca.crt, path: ca.crt}]}
        {{- end }}
        {{- range .Settings.replanner.extraVolumes }}
        - {{ toJson . }}
        {{- end }}
{{- end }}
{{- end }}
{{- end }}
