image:
  # Build it from the Dockerfile, and push it where your cluster can pull it.
  repository: admission
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

model:
  # model: planned at start. plan: served as it is, and followed without a restart.
  kind: model
  # A ConfigMap of your own, with the file under this key. Otherwise one is made from content.
  configMap: ""
  key: model.yaml
  # Set it with --set-file model.content=model.yaml. A ConfigMap holds 1 MiB; give a larger plan to "admission apply".
  content: |
    version: 1
    pools:
      link: {capacity: 20}
    requestTypes:
      gold: {arrivalRate: 12, holdingTime: 1, reward: 3, patterns: {only: {uses: {link: 1}}}}
      bulk: {arrivalRate: 18, holdingTime: 1, reward: 1, patterns: {only: {uses: {link: 1}}}}

# sqlite: one server with a volume. etcd: several replicas on an etcd of yours. memory: a restart forgets every lease.
store: sqlite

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
# These and image.tag are text: quote a number, or use --set-string.
env: {}

resources:
  requests: {cpu: 500m, memory: 512Mi}
  limits: {memory: 2Gi}

replanner:
  enabled: true
  every: 10m
  # One Deployment for each.
  domains: [default]
  resources:
    requests: {cpu: 250m, memory: 512Mi}
    limits: {memory: 3Gi}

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

podAnnotations: {}
nodeSelector: {}
tolerations: []
# On etcd, the default prefers a node for each replica.
affinity: {}

# Set to null where the cluster assigns users itself.
podSecurityContext:
  runAsUser: 1654
  runAsGroup: 1654
  fsGroup: 1654
