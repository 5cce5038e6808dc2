{{/*
Sets .Model, from the values, or else from what is installed, or else from the sample. It has:
  kind, key  as in the values
  volume     the source of a volume of the user's that holds the file, or else
  content    the file itself, with
  field      data or binaryData, and
  parts      what each of its ConfigMaps holds in that field
*/}}
{{- define "admission.chooseModel" -}}
{{- $given := .Settings.model }}
{{- $sample := .Files.Get "files/sample-model.yaml" }}
{{- $model := dict "kind" $given.kind "key" $given.key }}
{{- $_ := set . "Model" $model }}

{{- if $given.volume }}
  {{- $_ := set $model "volume" $given.volume }}
{{- else if $given.configMap }}
  {{- $_ := set $model "volume" (dict "configMap" (dict "name" $given.configMap)) }}
{{- /* The sample was the default of release 0.1.0, so it comes with --reuse-values, and with copies of that values file. */}}
{{- else if and $given.content (ne $given.content $sample) }}
  {{- $_ := set $model "content" $given.content }}
  {{- include "admission.restoreBinaryModel" . }}
{{- else if and .Installed.service (not (has "model" .Settings.upgrade.allowDefaults)) }}
  {{- include "admission.keepModel" . }}
{{- end }}

{{- if not $model.volume }}
  {{- $_ := set $model "content" ($model.content | default $sample) }}
  {{- $_ := set $model "isSample" (eq $model.content $sample) }}
  {{- include "admission.splitModel" $model }}
{{- end }}
{{- if and (contains "/" $model.key) (or $given.configMap (not $model.volume)) }}
  {{- fail "model.key can have a slash only with model.volume" }}
{{- end }}
{{- end -}}

{{/* Takes any bytes, and gives them as JSON carries them: each byte that is not UTF-8 has become U+FFFD. */}}
{{- define "admission.throughJson" -}}
{{- (dict "text" . | toJson | fromJson).text }}
{{- end -}}

{{/* Helm stores values as JSON, so reusing them brings a file that is not UTF-8, such as a gzip file, back damaged. */}}
{{- define "admission.restoreBinaryModel" -}}
{{- if and .Installed.server (contains "\uFFFD" .Model.content) }}
  {{- include "admission.readInstalledContent" . }}
  {{- if eq .Model.content (include "admission.throughJson" .Installed.content) }}
    {{- $_ := set .Model "content" .Installed.content }}
  {{- end }}
{{- end }}
{{- end -}}

{{- define "admission.keepModel" -}}
{{- $model := .Model }}
{{- $installed := .Installed }}
{{- $sample := .Files.Get "files/sample-model.yaml" }}
{{- if $installed.server }}
  {{- if hasKey $installed.flags "plan" }}
    {{- $_ := set $model "kind" "plan" }}
  {{- end }}
  {{- if eq $model.key "model.yaml" }}
    {{- $_ := set $model "key" (include "admission.installedKey" .) }}
  {{- end }}
  {{- include "admission.readInstalledContent" . }}
  {{- if $installed.content }}
    {{- $_ := set $model "content" $installed.content }}
  {{- else if $installed.hasOwnConfigMaps }}
    {{- include "admission.failToKeepModel" "its ConfigMaps are missing or have been changed" }}
  {{- else }}
    {{- $_ := set $model "volume" $installed.volumes.model }}
  {{- end }}
  {{- if ne $installed.content $sample }}
    {{- $_ := set . "Kept" (append .Kept (printf "the %s" $model.kind)) }}
  {{- end }}
{{- else }}
  {{- $configMap := lookup "v1" "ConfigMap" .Release.Namespace (include "admission.modelConfigMap" .) }}
  {{- if ne (dig "data" "model.yaml" "" $configMap) $sample }}
    {{- include "admission.failToKeepModel" "the server's StatefulSet or Deployment is gone" }}
  {{- end }}
{{- end }}
{{- end -}}

{{- define "admission.failToKeepModel" -}}
{{- $advice := "Give it again, as model.content, model.configMap or model.volume. For the sample, add --set 'upgrade.allowDefaults={model}'" }}
{{- fail (printf "this upgrade gives no model, and the installed one cannot be kept, because %s. %s" . $advice) }}
{{- end -}}

{{- define "admission.installedKey" -}}
{{- or (get .Installed.flags "plan") (get .Installed.flags "model") | trimPrefix "/etc/admission/model/" }}
{{- end -}}

{{/* Sets .Installed.hasOwnConfigMaps if the server reads ConfigMaps of this chart's, and .Installed.content if those are whole. */}}
{{- define "admission.readInstalledContent" -}}
{{- $installed := .Installed }}
{{- $name := include "admission.modelConfigMap" . }}
{{- $_ := set $installed "content" "" }}
{{- if hasKey $installed.volumes "model-parts" }}
  {{- $_ := set $installed "hasOwnConfigMaps" true }}
  {{- $parts := list }}
  {{- range $index, $source := (get $installed.volumes "model-parts").projected.sources }}
    {{- $configMap := lookup "v1" "ConfigMap" $.Release.Namespace $source.configMap.name }}
    {{- $parts = append $parts (include "admission.fileIn" (list $configMap (include "admission.partKey" $index))) }}
  {{- end }}
  {{- $content := join "" $parts }}
  {{- if eq (sha256sum $content) (dig "metadata" "annotations" "checksum/model" "" $installed.pod) }}
    {{- $_ := set $installed "content" $content }}
  {{- end }}
{{- else if eq (dig "model" "configMap" "name" "" $installed.volumes) $name }}
  {{- /* A ConfigMap of the user's may have the same name. */}}
  {{- $configMap := lookup "v1" "ConfigMap" .Release.Namespace $name }}
  {{- if or (not $configMap) (include "admission.isOwn" (list . $configMap)) }}
    {{- $_ := set $installed "hasOwnConfigMaps" true }}
    {{- $_ := set $installed "content" (include "admission.fileIn" (list $configMap (include "admission.installedKey" .))) }}
  {{- end }}
{{- end }}
{{- end -}}

{{/* Takes a ConfigMap and a key. */}}
{{- define "admission.fileIn" -}}
{{- or (dig "data" (last .) "" (first .)) (dig "binaryData" (last .) "" (first .) | b64dec) }}
{{- end -}}

{{/*
Takes .Model, checks its content, and sets its field and parts. "kubectl apply" copies an object, as JSON, into an annotation of at most
256 KiB, so a part is measured with its escapes.

Helm keeps the content twice, or after --reuse-values three times, compressed and then in base64, in a Secret of 1 MiB. A template cannot
compress, so the limit on text assumes that it shrinks to a ninth. Imported models shrink to a twelfth or less.
*/}}
{{- define "admission.splitModel" -}}
{{- $maxPartBytes := 240000 }}
{{- $isText := eq .content (include "admission.throughJson" .content) }}
{{- $maxBytes := ternary 250000 2000000 (hasPrefix "\x1f\x8b" .content) }}
{{- if gt (len .content) $maxBytes }}
  {{- $advice := "Put the file on a volume, and name that in model.volume. See docs/guides/kubernetes.md" }}
  {{- fail (printf "model.content has %d bytes, and a Helm release holds 2000000 of text or 250000 of gzip. %s" (len .content) $advice) }}
{{- end }}
{{- if and $isText (ne (eq .kind "plan") (regexMatch `"ranking"\s*:\s*\[` .content)) }}
  {{- fail "model.kind must be plan if model.content is a plan, and otherwise model" }}
{{- end }}

{{- $text := .content }}
{{- if not $isText }}
  {{- $text = b64enc .content }}
{{- end }}
{{- $parts := list }}
{{- $pieces := list }}
{{- $bytes := 0 }}
{{- /* A piece ends between characters, and in base64 between groups of four. */}}
{{- range $piece := regexFindAll "(?s).{1,1000}" $text -1 }}
  {{- $pieceBytes := max (len (toJson $piece)) (len (quote $piece)) }}
  {{- if gt (add $bytes $pieceBytes) $maxPartBytes }}
    {{- $parts = append $parts (join "" $pieces) }}
    {{- $pieces = list }}
    {{- $bytes = 0 }}
  {{- end }}
  {{- $pieces = append $pieces $piece }}
  {{- $bytes = add $bytes $pieceBytes }}
{{- end }}
{{- $_ := set . "parts" (append $parts (join "" $pieces)) }}
{{- $_ := set . "isSplit" (gt (len .parts) 1) }}
{{- $_ := set . "field" (ternary "data" "binaryData" $isText) }}
{{- end -}}

{{- define "admission.modelConfigMap" -}}
{{ include "admission.name" . }}-model
{{- end -}}

{{/* Takes the index of a part. The keys sort in the order of the parts. */}}
{{- define "admission.partKey" -}}
{{ printf "part-%02d" (add1 .) }}
{{- end -}}

{{/*
Takes a key and a text, and gives them as YAML. A block is easier to read in a diff, but only a quoted string carries every text exactly.
Helm deletes "<no value>" from whatever it renders.
*/}}
{{- define "admission.configMapEntry" -}}
{{- $text := last . }}
{{- $isPlain := and (lt (len $text) 50000) (regexMatch `^[!-~][ -~\pL\n]*[!-~]\n$` $text) (not (contains "<no value>" $text)) }}
{{- if $isPlain }}
  {{- printf "%s: |" (first . | quote) }}
  {{- trimSuffix "\n" $text | nindent 2 }}
{{- else }}
  {{- printf "%s: %s" (first . | quote) (quote $text | replace "<no value>" `\x3cno value>`) }}
{{- end }}
{{- end -}}
