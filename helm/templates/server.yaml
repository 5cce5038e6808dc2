{{- include "admission.settings" . }}
{{- $name := include "admission.name" . }}
{{- $sqlite := eq .Settings.store "sqlite" }}
{{- $etcd := eq .Settings.store "etcd" }}
{{- $any := ternary "[::]" "0.0.0.0" .Settings.ipv6 }}
{{- $scheme := include "admission.scheme" . }}
{{- $modelFile := printf "/etc/admission/model/%s" .Model.key }}
apiVersion: apps/v1
{{/* Two servers that do not share a store would overbook, and only a StatefulSet never runs two for one. */ -}}
kind: {{ ternary "Deployment" "StatefulSet" $etcd }}
metadata:
  {{- include "admission.metadata" (list . "" dict) | nindent 2 }}
spec:
  {{- if $etcd }}
  replicas: {{ .Settings.etcd.replicas }}
  minReadySeconds: 3
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  {{- else }}
  replicas: 1
  serviceName: {{ $name }}
  {{- /* Under OrderedReady, a pod that cannot start is never replaced. Under either, the old pod is gone before the new one is made. */}}
  podManagementPolicy: {{ .Settings.podManagementPolicy | default "Parallel" }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "admission.server" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "admission.server" . | nindent 8 }}
        {{- with .Settings.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      annotations:
        {{- /* The server reads a model only when it starts, and parts are joined only then. */}}
        {{- $isFollowed := and (eq .Model.kind "plan") (not .Model.isSplit) }}
        {{- $checksum := ternary "followed" (sha256sum (.Model.content | default "")) $isFollowed }}
        {{- toYaml (merge (dict "checksum/model" $checksum) .Settings.podAnnotations) | nindent 8 }}
    spec:
      {{- include "admission.pod" . | nindent 6 }}
      {{- if .Settings.affinity }}
      affinity: {{ toJson .Settings.affinity }}
      {{- else if $etcd }}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    {{- include "admission.server" . | nindent 20 }}
      {{- end }}
      {{- with .Settings.topologySpreadConstraints }}
      topologySpreadConstraints:
        {{- $servers := dict "matchLabels" (include "admission.server" $ | fromYaml) }}
        {{- range . }}
        - {{ toJson (set (deepCopy .) "labelSelector" (.labelSelector | default $servers)) }}
        {{- end }}
      {{- end }}
      {{- if .Model.isSplit }}
      initContainers:
        - name: join-model
          {{- include "admission.container" . | nindent 10 }}
          {{- /* A node may still have an older version of some part. Then the checksum fails, and the container runs again. */}}
          command: [sh, -c, 'cat "$1"/part-* > "$2" && echo "$3  $2" | sha256sum -c', join-model]
          args: [/etc/admission/model-parts, {{ quote $modelFile }}, {{ quote $checksum }}]
          resources: {{ toJson .Settings.resources }}
          volumeMounts:
            - {name: model-parts, mountPath: /etc/admission/model-parts, readOnly: true}
            - {name: model, mountPath: /etc/admission/model}
      {{- end }}
      containers:
        - name: server
          {{- include "admission.container" . | nindent 10 }}
          args:
            - serve
            - --{{ .Model.kind }}={{ $modelFile }}
            - "--grpc={{ $any }}:50051"
            - "--http={{ $any }}:8080"
            - --store={{ .Settings.store }}
            {{- if $sqlite }}
            - --data=/data/journal
            {{- end }}
            {{- if $etcd }}
            {{- with .Settings.etcd }}
            - "--advertise={{ $scheme }}://{{ ternary "[$(POD_IP)]" "$(POD_IP)" $.Settings.ipv6 }}:50051"
            - {{ printf "--etcd=%s" (join "," .endpoints) | quote }}
            - {{ printf "--etcd-prefix=%s" (.prefix | default (include "admission.defaultEtcdPrefix" $)) | quote }}
            {{- if .tlsSecret }}
            - --etcd-ca=/etc/admission/etcd-tls/ca.crt
            {{- if .clientCertificate }}
            - --etcd-cert=/etc/admission/etcd-tls/tls.crt
            - --etcd-key=/etc/admission/etcd-tls/tls.key
            {{- end }}
            {{- end }}
            {{- if .user }}
            - {{ printf "--etcd-user=%s" .user | quote }}
            - --etcd-password-file=/etc/admission/etcd-password/password
            {{- end }}
            {{- end }}
            {{- end }}
            {{- if .Settings.auth.insecure }}
            - --insecure
            {{- else }}
            - --credentials=/etc/admission/auth/credentials.yaml
            {{- end }}
            {{- if .Settings.tls.secret }}
            - --tls-cert=/etc/admission/tls/tls.crt
            - --tls-key=/etc/admission/tls/tls.key
            {{- if .Settings.tls.clientCertificates }}
            - --client-ca=/etc/admission/tls/ca.crt
            {{- end }}
            {{- end }}
          env:
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            {{- /* Long enough for the Service to stop sending calls here. A lone server has nowhere else to send them. */}}
            {{- $defaults := dict "ADMISSION_DRAIN" (ternary "5s" "1s" $etcd) }}
            {{- /* It is a variable and not a flag, because the image of release 0.1.0 would refuse the flag. */}}
            {{- $_ := set $defaults "ADMISSION_FALL_BACK_TO_STORED_PLAN" "true" }}
            {{- include "admission.env" (list .Settings $defaults) | trim | nindent 12 }}
          {{- with .Settings.envFrom }}
          envFrom: {{ toJson . }}
          {{- end }}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 8080}
          {{- /* Planning a large model at start takes minutes. */}}
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ upper $scheme }}}
            periodSeconds: 1
            failureThreshold: 900
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ upper $scheme }}}
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: {{ upper $scheme }}}
            periodSeconds: 2
            timeoutSeconds: 5
          resources: {{ toJson .Settings.resources }}
          {{- $secrets := dict }}
          {{- if not .Settings.auth.insecure }}{{ $_ := set $secrets "auth" (include "admission.authSecret" .) }}{{ end }}
          {{- with .Settings.tls.secret }}{{ $_ := set $secrets "tls" . }}{{ end }}
          {{- if and $etcd .Settings.etcd.tlsSecret }}{{ $_ := set $secrets "etcd-tls" .Settings.etcd.tlsSecret }}{{ end }}
          {{- if and $etcd .Settings.etcd.user }}
          {{- $_ := set $secrets "etcd-password" (required "etcd.user needs etcd.passwordSecret" .Settings.etcd.passwordSecret) }}
          {{- end }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: model, mountPath: /etc/admission/model, readOnly: true}
            {{- if $sqlite }}
            - {name: data, mountPath: /data}
            {{- end }}
            {{- range $volume, $_ := $secrets }}
            - {name: {{ $volume }}, mountPath: /etc/admission/{{ $volume }}, readOnly: true}
            {{- end }}
            {{- range .Settings.extraVolumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- if .Model.volume }}
        - {{ toJson (set (deepCopy .Model.volume) "name" "model") }}
        {{- else if .Model.isSplit }}
        - {name: model, emptyDir: {}}
        - name: model-parts
          projected:
            sources:
              {{- range $index, $_ := .Model.parts }}
              - configMap: {name: {{ include "admission.modelConfigMap" $ }}-{{ include "admission.partKey" $index }}}
              {{- end }}
        {{- else }}
        - {name: model, configMap: {name: {{ include "admission.modelConfigMap" . }}}}
        {{- end }}
        {{- range $volume, $secret := $secrets }}
        - {name: {{ $volume }}, secret: {secretName: {{ $secret | quote }}}}
        {{- end }}
        {{- range .Settings.extraVolumes }}
        - {{ toJson . }}
        {{- end }}
  {{- if $sqlite }}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Settings.persistence.storageClass }}
        storageClassName: {{ . | quote }}
        {{- end }}
        resources: {requests: {storage: {{ .Settings.persistence.size | quote }}}}
  {{- end }}
