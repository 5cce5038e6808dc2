{{/*
"helm upgrade" forgets every earlier value as soon as one is given. So the chart looks at what is installed, and either keeps a value that
would be lost or fails before anything has changed. Where there is no cluster to ask, as in "helm template", it finds nothing installed.
*/}}

{{/* Sets .Installed. It reads only what the chart of release 0.1.0 made too. */}}
{{- define "admission.readInstalled" -}}
{{- $name := include "admission.name" . }}
{{- $namespace := .Release.Namespace }}
{{- $installed := dict "flags" dict "env" dict "volumes" dict }}
{{- $_ := set . "Installed" $installed }}
{{- if .Release.IsUpgrade }}
  {{- $_ := set $installed "service" (lookup "v1" "Service" $namespace $name) }}
  {{- $_ := set $installed "statefulSet" (lookup "apps/v1" "StatefulSet" $namespace $name) }}
  {{- $workload := or $installed.statefulSet (lookup "apps/v1" "Deployment" $namespace $name) }}
  {{- /* A StatefulSet that was deleted with --cascade=orphan has left its pod. */}}
  {{- $pod := or (dig "spec" "template" dict $workload) (lookup "v1" "Pod" $namespace (printf "%s-0" $name)) }}
  {{- $_ := set $installed "pod" $pod }}
  {{- range dig "spec" "volumes" list $pod }}
    {{- $_ := set $installed.volumes .name (omit . "name") }}
  {{- end }}
  {{- range dig "spec" "containers" list $pod }}
    {{- if eq .name "server" }}
      {{- $_ := set $installed "server" . }}
      {{- range .args }}
        {{- $flag := splitn "=" 2 (trimPrefix "--" .) }}
        {{- $_ := set $installed.flags $flag._0 ($flag._1 | default "true") }}
      {{- end }}
      {{- range .env }}
        {{- $_ := set $installed.env .name .value }}
      {{- end }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end -}}

{{/* Takes the root and an object that was looked up. Gives "true" if this chart made the object for this release. */}}
{{- define "admission.isOwn" -}}
{{- $isOfRelease := eq (dig "metadata" "annotations" "meta.helm.sh/release-name" "" (last .)) (first .).Release.Name }}
{{- $isOfChart := eq (dig "metadata" "labels" "app.kubernetes.io/name" "" (last .)) "admission" }}
{{- if and $isOfRelease $isOfChart }}true{{ end }}
{{- end -}}

{{/* Fails if a value whose loss does harm would go back to its default. A change to anything else was typed, and so is meant. */}}
{{- define "admission.refuseDroppedValues" -}}
{{- $settings := .Settings }}
{{- $flags := .Installed.flags }}
{{- $volumes := .Installed.volumes }}
{{- $name := include "admission.name" . }}
{{- $dropped := dict }}

{{- if and (eq $settings.store "sqlite") (ne (get $flags "store") "sqlite") }}
  {{- $_ := set $dropped "store" (printf "is %s. The server would start on another store, and forget every grant." $flags.store) }}
{{- end }}
{{- $prefix := get $flags "etcd-prefix" }}
{{- if and $prefix (not $settings.etcd.prefix) (ne $prefix (include "admission.defaultEtcdPrefix" .)) }}
  {{- $_ := set $dropped "etcd.prefix" (printf "is %s. Under another prefix, the servers would forget every grant." $prefix) }}
{{- end }}
{{- $tlsSecret := dig "tls" "secret" "secretName" "" $volumes }}
{{- if and $tlsSecret (not $settings.tls.secret) }}
  {{- $_ := set $dropped "tls.secret" (printf "is %s. TLS would be turned off." $tlsSecret) }}
{{- end }}
{{- if and (hasKey $flags "client-ca") $settings.tls.secret (not $settings.tls.clientCertificates) }}
  {{- $_ := set $dropped "tls.clientCertificates" "is true. Callers that have only a certificate would be refused." }}
{{- end }}
{{- if not (or $settings.auth.secret $settings.auth.insecure) }}
  {{- $authSecret := dig "auth" "secret" "secretName" "" $volumes }}
  {{- if hasKey $flags "insecure" }}
    {{- $_ := set $dropped "auth.insecure" "is true. Callers that have no token would be refused." }}
  {{- else if ne $authSecret (include "admission.authSecret" .) }}
    {{- $_ := set $dropped "auth.secret" (printf "is %s. New tokens would be made, and every caller refused." $authSecret) }}
  {{- end }}
{{- end }}
{{- if and (hasPrefix "[" (get $flags "grpc")) (not $settings.ipv6) }}
  {{- $_ := set $dropped "ipv6" "is true. The server would no longer listen on IPv6." }}
{{- end }}
{{- $domain := get .Installed.env "ADMISSION_DOMAIN" }}
{{- $variables := include "admission.env" (list $settings dict) | fromYamlArray }}
{{- $namesDomain := false }}
{{- range $variables }}
  {{- $namesDomain = or $namesDomain (eq .name "ADMISSION_DOMAIN") }}
{{- end }}
{{- if and $domain (ne $domain "default") (not $namesDomain) }}
  {{- $_ := set $dropped "env.ADMISSION_DOMAIN" (printf "is %s. Its model would replace that of the default domain." $domain) }}
{{- end }}
{{- $serviceType := dig "spec" "type" "ClusterIP" .Installed.service }}
{{- if and (ne $serviceType "ClusterIP") (eq $settings.service.type "ClusterIP") }}
  {{- $_ := set $dropped "service.type" (printf "is %s. The Service would lose its address outside the cluster." $serviceType) }}
{{- end }}
{{- /* The lookup is left out where it can be, because not everyone who may upgrade may read these. */}}
{{- if not (or $settings.networkPolicy.enabled (has "networkPolicy.enabled" $settings.upgrade.allowDefaults)) }}
  {{- if include "admission.isOwn" (list . (lookup "networking.k8s.io/v1" "NetworkPolicy" .Release.Namespace $name)) }}
    {{- $_ := set $dropped "networkPolicy.enabled" "is true. Any pod could connect." }}
  {{- end }}
{{- end }}

{{- range $settings.upgrade.allowDefaults }}
  {{- $_ := unset $dropped . }}
{{- end }}
{{- if $dropped }}
  {{- $lines := list "this upgrade would put values back to their defaults, as Helm does with each one that is not given again:" }}
  {{- range $value, $harm := $dropped }}
    {{- $lines = append $lines (printf "  %s %s" $value $harm) }}
  {{- end }}
  {{- $lines = append $lines "Nothing was changed. To keep them, add --reset-then-reuse-values, or give them again." }}
  {{- $lines = append $lines (printf "To drop them on purpose, add --set 'upgrade.allowDefaults={%s}'" (keys $dropped | sortAlpha | join ",")) }}
  {{- fail (join "\n" $lines) }}
{{- end }}
{{- end -}}

{{/* No cluster can pull the default repository, and the default tag may be older than the store. */}}
{{- define "admission.keepImage" -}}
{{- $image := .Settings.image }}
{{- if and (eq $image.repository "admission") (not (has "image" .Settings.upgrade.allowDefaults)) }}
  {{- $reference := splitn "@" 2 .Installed.server.image }}
  {{- $tag := regexFind ":[^:/]+$" $reference._0 }}
  {{- $repository := trimSuffix $tag $reference._0 }}
  {{- $defaultTag := printf ":%s" (dig "metadata" "labels" "app.kubernetes.io/version" "" .Installed.service) }}
  {{- $hasOwnRepository := ne $repository $image.repository }}
  {{- if $hasOwnRepository }}
    {{- $_ := set $image "repository" $repository }}
    {{- $_ := set . "Kept" (append .Kept "image.repository") }}
    {{- if and .Installed.pod.spec.imagePullSecrets (not .Settings.imagePullSecrets) }}
      {{- $_ := set .Settings "imagePullSecrets" .Installed.pod.spec.imagePullSecrets }}
      {{- $_ := set . "Kept" (append .Kept "imagePullSecrets") }}
    {{- end }}
  {{- end }}
  {{- if and (not $image.tag) (not $image.digest) (or $reference._1 (ne $tag $defaultTag)) }}
    {{- $_ := set $image "tag" (trimPrefix ":" $tag) }}
    {{- $_ := set $image "digest" $reference._1 }}
    {{- $_ := set . "Kept" (append .Kept "the image's tag or digest") }}
  {{- end }}
{{- end }}
{{- end -}}

{{/* Kubernetes refuses any change to these fields, but only after Helm has changed other objects. */}}
{{- define "admission.keepStatefulSetFields" -}}
{{- $settings := .Settings }}
{{- $spec := .Installed.statefulSet.spec }}
{{- $wayOut := printf "Run \"kubectl -n %s delete statefulset %s --cascade=orphan\" first, which leaves its pod and its volume. See docs/guides/runbook.md" .Release.Namespace (include "admission.name" .) }}
{{- if ne $settings.store "etcd" }}
  {{- if and $settings.podManagementPolicy (ne $settings.podManagementPolicy $spec.podManagementPolicy) }}
    {{- fail (printf "podManagementPolicy is %s, and a StatefulSet cannot change it. %s" $spec.podManagementPolicy $wayOut) }}
  {{- end }}
  {{- $_ := set $settings "podManagementPolicy" $spec.podManagementPolicy }}
  {{- if ne (eq $settings.store "sqlite") (hasKey $spec "volumeClaimTemplates") }}
    {{- fail (printf "store: %s would add or remove the volume, and a StatefulSet cannot do that. %s" $settings.store $wayOut) }}
  {{- end }}
  {{- range $spec.volumeClaimTemplates }}
    {{- $size := .spec.resources.requests.storage }}
    {{- if and (eq $settings.persistence.size "5Gi") (ne $size "5Gi") }}
      {{- $_ := set $settings.persistence "size" $size }}
      {{- $_ := set $ "Kept" (append $.Kept "persistence.size") }}
    {{- end }}
    {{- if and .spec.storageClassName (not $settings.persistence.storageClass) }}
      {{- $_ := set $settings.persistence "storageClass" .spec.storageClassName }}
      {{- $_ := set $ "Kept" (append $.Kept "persistence.storageClass") }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end -}}
