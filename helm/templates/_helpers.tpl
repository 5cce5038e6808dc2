{{/* Short enough for every suffix here, and for the labels of a StatefulSet's pods. A name that is cut keeps a hash of the whole. */}}
{{- define "admission.name" -}}
{{- $name := ternary .Release.Name (printf "%s-admission" .Release.Name) (contains "admission" .Release.Name) -}}
{{- if gt (len $name) 40 -}}
{{- printf "%s-%s" ($name | trunc 33 | trimSuffix "-") ($name | sha256sum | trunc 6) -}}
{{- else -}}
{{- $name -}}
{{- end -}}
{{- end -}}

{{- define "admission.release" -}}
app.kubernetes.io/name: admission
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "admission.server" -}}
{{ include "admission.release" . }}
app.kubernetes.io/component: server
{{- end -}}

{{- define "admission.labels" -}}
{{ include "admission.release" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{/* Takes the root, a suffix for the name, and more labels. */}}
{{- define "admission.metadata" -}}
{{- $root := index . 0 -}}
name: {{ include "admission.name" $root }}{{ index . 1 }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "admission.labels" $root | nindent 2 }}
  {{- with index . 2 }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end -}}

{{- define "admission.authSecret" -}}
{{ .Settings.auth.secret | default (printf "%s-auth" (include "admission.name" .)) }}
{{- end -}}

{{/* Empty for the namespace's default account. */}}
{{- define "admission.serviceAccount" -}}
{{- if .Settings.serviceAccount.name }}
  {{- .Settings.serviceAccount.name }}
{{- else if .Settings.serviceAccount.create }}
  {{- include "admission.name" . }}
{{- end }}
{{- end -}}

{{- define "admission.defaultEtcdPrefix" -}}
/admission/{{ .Release.Namespace }}/{{ .Release.Name }}/
{{- end -}}

{{- define "admission.scheme" -}}
{{ if .Settings.tls.secret }}https{{ else }}http{{ end }}
{{- end -}}

{{- define "admission.host" -}}
{{ include "admission.name" . }}.{{ .Release.Namespace }}.svc
{{- end -}}

{{- define "admission.pod" -}}
automountServiceAccountToken: false
{{/* A Service's variables could be taken for our own ADMISSION_ ones. */ -}}
enableServiceLinks: false
securityContext:
  {{- toYaml (merge (dict "runAsNonRoot" true "seccompProfile" (dict "type" "RuntimeDefault")) (.Settings.podSecurityContext | default dict)) | nindent 2 }}
imagePullSecrets: {{ toJson .Settings.imagePullSecrets }}
nodeSelector: {{ toJson .Settings.nodeSelector }}
tolerations: {{ toJson .Settings.tolerations }}
{{- with include "admission.serviceAccount" . }}
serviceAccountName: {{ quote . }}
{{- end }}
{{- with .Settings.priorityClassName }}
priorityClassName: {{ quote . }}
{{- end }}
{{- end -}}

{{- define "admission.image" -}}
{{- $image := .Settings.image }}
{{- if not $image.digest }}
  {{- printf "%s:%s" $image.repository ($image.tag | default .Chart.AppVersion) }}
{{- else if $image.tag }}
  {{- printf "%s:%s@%s" $image.repository $image.tag $image.digest }}
{{- else }}
  {{- printf "%s@%s" $image.repository $image.digest }}
{{- end }}
{{- end -}}

{{/* Takes settings that have env and extraEnv, and a map of defaults. Gives a container's variables, with each name only once. */}}
{{- define "admission.env" -}}
{{- $settings := first . }}
{{- $values := deepCopy (last .) }}
{{- range $name, $value := $settings.env }}
  {{- $_ := set $values $name $value }}
{{- end }}
{{- range $settings.extraEnv }}
  {{- $_ := unset $values .name }}
{{- end }}
{{- range $name, $value := $values }}
- {name: {{ quote $name }}, value: {{ quote $value }}}
{{- end }}
{{- range $settings.extraEnv }}
- {{ toJson . }}
{{- end }}
{{- end -}}

{{- define "admission.container" -}}
image: {{ include "admission.image" . | quote }}
imagePullPolicy: {{ .Settings.image.pullPolicy }}
{{/* So that "kubectl describe pod" says why a container would not start. */ -}}
terminationMessagePolicy: FallbackToLogsOnError
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end -}}
