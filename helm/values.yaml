# Where text is expected, a number will do. But YAML reads 1.10 as 1.1 and 010 as 8, so quote a number whose zeros matter.

image:
  # Build it from the Dockerfile, and push it where your cluster can pull it.
  repository: admission
  # Default: the chart's appVersion.
  tag: ""
  # Such as sha256:0123... If it is set, it alone decides which image runs, whatever the tag.
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# Give one of content, configMap and volume. With none, an install serves a sample of one link, and an upgrade keeps what is installed.
model:
  # model: planned at start. plan: served as it is, and followed without a restart unless content needs several ConfigMaps.
  kind: model
  # The file itself: --set-file model.content=model.yaml. At most 2 MB of text, or 250 KB of gzip.
  content: ""
  # A ConfigMap of your own. It wins over content.
  configMap: ""
  # The source of any volume, such as persistentVolumeClaim: {claimName: models}. It wins over content.
  volume: {}
  # The file's key in the ConfigMap, or its path in the volume.
  key: model.yaml

upgrade:
  # What this upgrade may put back to its default, which it would otherwise keep or refuse: model, image, or the values that the
  # refusal names. Give it on the command line, and not in a values file, where it would hold for every later upgrade too.
  allowDefaults: []

# sqlite: one server with a volume. etcd: several replicas on an etcd of yours. memory: a restart forgets every lease.
store: sqlite

# Parallel or OrderedReady. Default: what the installed StatefulSet has, or else Parallel, under which a rollback replaces a stuck pod.
# It cannot change in place. If your tools only render the chart, and first installed chart 0.1.0, set OrderedReady.
podManagementPolicy: ""

# These cannot change in place either. A size with no unit is in bytes.
persistence:
  size: 5Gi
  storageClass: ""

etcd:
  replicas: 3
  endpoints: []
  # Default: /admission/NAMESPACE/RELEASE/.
  prefix: ""
  # A Secret with ca.crt and, if clientCertificate is set, tls.crt and tls.key.
  tlsSecret: ""
  clientCertificate: true
  user: ""
  # A Secret with the key password.
  passwordSecret: ""

auth:
  # A Secret with credentials.yaml, and replanner-token and viewer-token if those are used. Otherwise one is made, with random
  # tokens. Tools that only render the chart would change those at each run, so give them a Secret.
  secret: ""
  # Lets in anyone who can reach the pods.
  insecure: false

tls:
  # A Secret with tls.crt and tls.key for the name SERVICE.NAMESPACE.svc, and the ca.crt that signs them.
  secret: ""
  # Also trust client certificates that ca.crt signs.
  clientCertificates: false

service:
  type: ClusterIP
  grpcPort: 50051
  httpPort: 8080
  annotations: {}

# For a cluster whose pods have IPv6 addresses.
ipv6: false

# Any option of "admission serve" as its variable, such as ADMISSION_GRACE, and the OTEL_ variables.
env: {}
# More for the server, as in a pod's spec. Use these for variables from Secrets:
#   extraEnv: [{name: OTEL_EXPORTER_OTLP_HEADERS, valueFrom: {secretKeyRef: {name: tracing, key: headers}}}]
#   envFrom: [{secretRef: {name: tracing}}]
extraEnv: []
envFrom: []
extraVolumes: []
extraVolumeMounts: []

resources:
  requests: {cpu: 500m, memory: 512Mi}
  limits: {memory: 2Gi}

replanner:
  enabled: true
  # A bare number is seconds.
  every: 10m
  # One Deployment for each. If env.ADMISSION_DOMAIN names the server's domain, name it here too.
  domains: [default]
  resources:
    requests: {cpu: 250m, memory: 512Mi}
    limits: {memory: 3Gi}
  # As for the server, whose own are not passed on.
  env: {}
  extraEnv: []
  envFrom: []
  extraVolumes: []
  extraVolumeMounts: []

monitoring:
  # These two need the Prometheus Operator.
  serviceMonitor: false
  rules: false
  # A ConfigMap for Grafana's dashboard sidecar.
  dashboards: false
  # What your Prometheus selects monitors and rules by.
  labels: {}

networkPolicy:
  enabled: false
  # Who may connect, beside the release's own pods: controllers, operators and Prometheus. These are NetworkPolicy peers.
  from:
    - podSelector: {}

# The pods never call Kubernetes, so no token is mounted.
serviceAccount:
  create: false
  # Default: the name of the Service if create is set, and otherwise the namespace's default account.
  name: ""
  annotations: {}

# For the server and the replanner.
podLabels: {}
podAnnotations: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []

# For the server. On etcd, the default affinity prefers a node for each replica.
affinity: {}
# A constraint with no labelSelector gets that of the servers.
topologySpreadConstraints: []

# Set to null where the cluster assigns users itself.
podSecurityContext:
  runAsUser: 1654
  runAsGroup: 1654
  fsGroup: 1654
