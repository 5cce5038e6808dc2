{{- include "admission.settings" . }}
{{- if not (or .Settings.auth.insecure .Settings.auth.secret) }}
{{- $kept := (lookup "v1" "Secret" .Release.Namespace (include "admission.authSecret" .)).data | default dict }}
{{- $callers := dict }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "admission.metadata" (list . "-auth" dict) | nindent 2 }}
data:
  {{- range $caller, $role := dict "operator" "operator" "replanner" "operator" "controller" "controller" "viewer" "viewer" }}
  {{- $token := get $kept (printf "%s-token" $caller) | b64dec | default (randAlphaNum 40) }}
  {{- $_ := set $callers $caller (dict "role" $role "token" $token) }}
  {{ $caller }}-token: {{ b64enc $token }}
  {{- end }}
  credentials.yaml: {{ toYaml (dict "version" 1 "callers" $callers) | b64enc }}
{{- end }}
