{{/*
Sets .Settings, which the templates read in place of .Values. It is a copy of them in which numbers have become text where Kubernetes
needs text, and to which an upgrade has added what it keeps. Every template includes this first, and the first one does the work.

"helm upgrade --reuse-values" takes its defaults from the chart that is installed, not from this one. So a value that release 0.1.0
did not have may be missing, and must then act as its default.
*/}}
{{- define "admission.settings" -}}
{{- if not .Settings }}
  {{- $settings := deepCopy .Values }}
  {{- range $section := list "serviceAccount" "upgrade" }}
    {{- $_ := set $settings $section (get $settings $section | default dict) }}
  {{- end }}
  {{- $_ := set . "Settings" $settings }}
  {{- $_ := set . "Kept" list }}
  {{- include "admission.numbersToText" $settings }}
  {{- include "admission.checkSettings" . }}
  {{- include "admission.readInstalled" . }}
  {{- if .Installed.server }}
    {{- include "admission.refuseDroppedValues" . }}
    {{- include "admission.keepImage" . }}
  {{- end }}
  {{- if .Installed.statefulSet }}
    {{- include "admission.keepStatefulSetFields" . }}
  {{- end }}
  {{- include "admission.chooseModel" . }}
{{- end }}
{{- end -}}

{{- define "admission.checkSettings" -}}
{{- with .Settings }}
  {{- if and (eq .store "etcd") (not .etcd.endpoints) }}
    {{- fail "store: etcd needs etcd.endpoints" }}
  {{- end }}
  {{- if and (ne .store "etcd") .etcd.endpoints }}
    {{- fail "etcd.endpoints needs store: etcd" }}
  {{- end }}
  {{- if and .model.volume .model.configMap }}
    {{- fail "give model.volume or model.configMap, not both" }}
  {{- end }}
  {{- if regexMatch `^[-\w./~]+$` (.model.content | default "") }}
    {{- fail (printf "model.content is the name %s, and not a model. Give the file with --set-file" .model.content) }}
  {{- end }}
  {{- if and (regexMatch `^[^@]*:[^/@]*$` .image.repository) (not .image.digest) }}
    {{- fail "image.repository ends in a tag. Give that as image.tag" }}
  {{- end }}
  {{- range $label, $_ := include "admission.server" $ | fromYaml }}
    {{- if hasKey ($.Settings.podLabels | default dict) $label }}
      {{- fail (printf "podLabels cannot set %s, by which the chart finds its pods" $label) }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end -}}

{{/* Takes the settings, and changes them in place. */}}
{{- define "admission.numbersToText" -}}
{{- /* Each item is the name of a map, the map, and those of its keys that hold text. */}}
{{- $texts := list
  (list "" . "priorityClassName")
  (list "image." .image "tag")
  (list "model." .model "configMap" "key")
  (list "persistence." .persistence "size" "storageClass")
  (list "etcd." .etcd "prefix" "tlsSecret" "user" "passwordSecret")
  (list "replanner." .replanner "every")
  (list "auth." .auth "secret")
  (list "tls." .tls "secret")
  (list "serviceAccount." .serviceAccount "name") }}
{{- $maps := dict
  "env." .env
  "podLabels." .podLabels
  "podAnnotations." .podAnnotations
  "nodeSelector." .nodeSelector
  "service.annotations." .service.annotations
  "serviceAccount.annotations." .serviceAccount.annotations
  "monitoring.labels." .monitoring.labels
  "replanner.env." .replanner.env }}
{{- range $name, $map := $maps }}
  {{- $texts = append $texts (concat (list $name $map) (keys ($map | default dict))) }}
{{- end }}
{{- range $name, $items := dict "tolerations" .tolerations "extraEnv" .extraEnv "replanner.extraEnv" .replanner.extraEnv }}
  {{- range $index, $item := $items }}
    {{- $texts = append $texts (list (printf "%s[%d]." $name $index) $item "value") }}
  {{- end }}
{{- end }}

{{- range $item := $texts }}
  {{- $map := index $item 1 }}
  {{- range $key := slice $item 2 }}
    {{- if hasKey $map $key }}
      {{- $_ := set $map $key (include "admission.text" (list (print (first $item) $key) (get $map $key))) }}
    {{- end }}
  {{- end }}
{{- end }}

{{- $domains := list }}
{{- range .replanner.domains }}
  {{- $domains = append $domains (include "admission.text" (list "replanner.domains" .)) }}
{{- end }}
{{- $_ := set .replanner "domains" $domains }}
{{- end -}}

{{/*
Takes the name of a value, and the value. Helm reads every number of a values file as a float, which toString would write as
2.0261225e+07. toJson writes it in full, but from 2^53 on its last digits were lost before the chart saw it.
*/}}
{{- define "admission.text" -}}
{{- $value := last . }}
{{- if kindIs "string" $value }}
  {{- $value }}
{{- else if and (kindIs "float64" $value) (or (ge $value 9007199254740992.0) (le $value -9007199254740992.0)) }}
  {{- fail (printf "%s is too large a number to be read exactly: put it in quotes" (first .)) }}
{{- else if not (kindIs "invalid" $value) }}
  {{- toJson $value }}
{{- end }}
{{- end -}}
